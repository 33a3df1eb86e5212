//! Ranking the infimum and supremum of the strings that reach each state, in O(m log n).
//!
//! Each state has a *node* for either bound. A node's string is its letter, after the least (or
//! greatest) string among its parents.

mod refiner;

use refiner::Refiner;
use wdfa_automaton::{Dfa, Letter, LimitError, Limits, State};

/// The most states or edges for which nodes and links have 32-bit numbers.
const MAX_SIZE: u64 = i32::MAX as u64;
/// The memory peaks while the two bounds of each state are ranked. Each bound has a node (24 bytes),
/// a place in the order (4), a letter (8), and at most a group (16) and its share of the bands (8).
const BYTES_PER_STATE: u64 = 120;
/// An edge is a link for each bound (8 bytes each), and later an edge between pairs (16 as it grows).
const BYTES_PER_EDGE: u64 = 32;

/// One end of a state's interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Infimum,
    Supremum,
}

fn node(state: State, bound: Bound) -> usize {
    state as usize * 2 + bound as usize
}

pub(crate) struct Extremes {
    ranks: Vec<u32>,
    /// The last letter of each node's string and the state before it, unless the string is empty.
    steps: Vec<Option<(Letter, State)>>,
}

impl Extremes {
    pub(crate) fn peak_bytes(dfa: &Dfa) -> u64 {
        dfa.heap_bytes() + dfa.state_count() * BYTES_PER_STATE + dfa.edge_count() * BYTES_PER_EDGE
    }

    pub(crate) fn within(dfa: &Dfa, limits: &Limits) -> Result<Self, LimitError> {
        if dfa.state_count().max(dfa.edge_count()) > MAX_SIZE {
            return Err(LimitError::States(MAX_SIZE));
        }
        limits.check(0, Self::peak_bytes(dfa))?;
        Ok(Self::new(dfa))
    }

    fn new(dfa: &Dfa) -> Self {
        let letters = last_letters(dfa);
        let refiner = Refiner::run(dfa, &letters);
        let mut steps = vec![None; letters.len()];
        for (parent, child) in refiner.live_links() {
            steps[child] = letters[child].map(|letter| (letter, (parent / 2) as State));
        }
        Self { ranks: refiner.ranks(), steps }
    }

    /// Equal strings have equal ranks.
    pub(crate) fn rank(&self, state: State, bound: Bound) -> u32 {
        self.ranks[node(state, bound)]
    }

    /// The most states whose intervals all overlap. The intervals are open, but for that of a state with
    /// just one string, which is a point.
    pub(crate) fn width(&self) -> u64 {
        #[derive(Clone, Copy, Default)]
        struct Events {
            closing: u32,
            points: u32,
            opening: u32,
        }
        let mut by_rank =
            vec![Events::default(); self.ranks.iter().max().map_or(0, |&most| most as usize + 1)];
        for &[infimum, supremum] in self.ranks.as_chunks().0 {
            if infimum == supremum {
                by_rank[infimum as usize].points += 1;
            } else {
                by_rank[infimum as usize].opening += 1;
                by_rank[supremum as usize].closing += 1;
            }
        }
        let mut open = 0;
        let mut most = 0;
        for Events { closing, points, opening } in by_rank {
            open -= closing;
            most = most.max(open + points.max(opening));
            open += opening;
        }
        most.into()
    }

    pub(crate) fn step_back(&self, state: State, bound: Bound) -> Option<(Letter, State)> {
        self.steps[node(state, bound)]
    }
}

fn last_letters(dfa: &Dfa) -> Vec<Option<Letter>> {
    let mut letters: Vec<Option<Letter>> = vec![None; dfa.state_count() as usize * 2];
    for edge in (0..dfa.state_count() as State).flat_map(|state| dfa.edges(state)) {
        let least = &mut letters[node(edge.target, Bound::Infimum)];
        *least = Some(least.map_or(edge.letter, |letter| letter.min(edge.letter)));
        let greatest = &mut letters[node(edge.target, Bound::Supremum)];
        *greatest = Some(edge.letter).max(*greatest);
    }
    letters[node(dfa.source(), Bound::Infimum)] = None;
    letters
}
