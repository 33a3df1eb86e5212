//! Ranking the infimum and supremum of the strings that reach each state, in O(m log n).
//!
//! Each state has a *node* for either bound. A node's string is its letter, after the least (or
//! greatest) string among its parents.

mod refiner;

use refiner::Refiner;
use wdfa_automaton::{Letter, MinDfa, State};

/// The most states or edges for which nodes and links have 32-bit numbers.
pub(crate) const MAX_SIZE: u64 = i32::MAX as u64;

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
    pub(crate) fn new(dfa: &MinDfa) -> Self {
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

    pub(crate) fn step_back(&self, state: State, bound: Bound) -> Option<(Letter, State)> {
        self.steps[node(state, bound)]
    }
}

fn last_letters(dfa: &MinDfa) -> Vec<Option<Letter>> {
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
