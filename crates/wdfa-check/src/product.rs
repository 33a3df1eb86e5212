//! The search for a cycle through pairs of states whose intervals overlap.

use std::collections::VecDeque;

use hashbrown::HashMap;
use wdfa_automaton::{Edge, Letter, LimitError, Limits, MinDfa, State};

use crate::components::components;
use crate::extremes::{Bound, Extremes};
use crate::short_cycles::{SharedCycle, ShortCycles};
use crate::visits::{Pair, Visit, Visits};

/// How many pairs may be spent on making a witness's cycle short.
const SHORTENING_PAIRS: usize = 1 << 20;

/// The first look for short cycles waits for this many pairs for each edge, and the least below.
const PAIRS_PER_EDGE_BEFORE_LOOK: u64 = 2;
const LEAST_PAIRS_BEFORE_LOOK: u64 = 1 << 16;
/// A look may follow this many edges for each pair so far. An edge costs far less than a pair.
const LOOK_STEPS_PER_PAIR: u64 = 4;
/// A look cannot be paused or cancelled, so there is none after this many pairs.
const MOST_PAIRS_BEFORE_LOOK: u64 = 1 << 24;

/// How a turn of the search ends.
pub(crate) enum Outcome {
    /// The word leads from the pair of states back to it, perhaps swapping them.
    Cycle {
        states: [State; 2],
        word: Vec<Letter>,
    },
    NoCycle,
    Paused,
}

/// A depth-first search through the pairs, as far as it has come.
pub(crate) struct Search {
    visits: Visits,
    visited: u64,
    stack: Vec<OpenPair>,
    /// The pair to start from once the stack is empty, if it overlaps.
    next_root: Pair,
    /// The memory that is in use besides.
    other_bytes: u64,
    short_cycles: ShortCycles,
    /// The number of pairs at which to look for them next.
    next_look: u64,
}

struct OpenPair {
    pair: Pair,
    /// The letter that led to it.
    letter: Letter,
    /// How many of its moves have been tried.
    tried: u32,
}

impl Search {
    pub(crate) fn visited(&self) -> u64 {
        self.visited
    }

    fn bytes(&self) -> u64 {
        self.other_bytes + self.visits.bytes() + 2 * size_of_val(&self.stack[..]) as u64
    }
}

/// The states on cycles, called *members* and numbered by infimum, with the edges on cycles.
pub(crate) struct Product {
    states: Vec<State>,
    /// For each member, the first one whose infimum is not below its supremum.
    overlap_ends: Vec<u32>,
    edge_starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Product {
    pub(crate) fn new(dfa: &MinDfa, extremes: &Extremes) -> Self {
        let components = &components(dfa);
        let cyclic_edges = |state: State| {
            let edges = dfa.edges(state);
            edges.filter(move |edge| components[edge.target as usize] == components[state as usize])
        };
        let on_cycles =
            (0..dfa.state_count() as State).filter(|&state| cyclic_edges(state).next().is_some());
        let mut sorted: Vec<(u32, State)> =
            on_cycles.map(|state| (extremes.rank(state, Bound::Infimum), state)).collect();
        sorted.sort_unstable();
        let mut members = vec![0; components.len()];
        (0..).zip(&sorted).for_each(|(member, &(_, state))| members[state as usize] = member);
        let mut edge_starts = vec![0];
        let mut edges = Vec::new();
        let mut overlap_ends = Vec::new();
        for &(_, state) in &sorted {
            edges.extend(
                cyclic_edges(state)
                    .map(|edge| Edge { target: members[edge.target as usize], ..edge }),
            );
            edge_starts.push(edges.len() as u32);
            let supremum = extremes.rank(state, Bound::Supremum);
            overlap_ends.push(sorted.partition_point(|other| other.0 < supremum) as u32);
        }
        Self {
            states: sorted.iter().map(|entry| entry.1).collect(),
            overlap_ends,
            edge_starts,
            edges,
        }
    }

    pub(crate) fn member_count(&self) -> u32 {
        self.states.len() as u32
    }

    pub(crate) fn overlaps(&self, [low, high]: Pair) -> bool {
        low < high && high < self.overlap_ends[low as usize]
    }

    pub(crate) fn edges_of(&self, member: u32) -> &[Edge] {
        &self.edges[self.edge_starts[member as usize] as usize
            ..self.edge_starts[member as usize + 1] as usize]
    }

    /// The first move of `pair` that stays in the product, from its `tried`-th letter on.
    fn next_move(&self, pair: Pair, tried: &mut u32) -> Option<(Letter, Pair)> {
        let mut lists = pair.map(|member| self.edges_of(member));
        lists.sort_by_key(|list| list.len());
        while let Some(edge) = lists[0].get(*tried as usize) {
            *tried += 1;
            let Ok(at) = lists[1].binary_search_by_key(&edge.letter, |other| other.letter) else {
                continue;
            };
            let (low, high) =
                (edge.target.min(lists[1][at].target), edge.target.max(lists[1][at].target));
            if self.overlaps([low, high]) {
                return Some((edge.letter, [low, high]));
            }
        }
        None
    }

    pub(crate) fn start_search(&self, limits: &Limits, other_bytes: u64) -> Search {
        let pairs_before_look = PAIRS_PER_EDGE_BEFORE_LOOK * self.edges.len() as u64;
        Search {
            visits: Visits::new(&self.overlap_ends, limits, other_bytes),
            visited: 0,
            stack: Vec::new(),
            next_root: [0, 1],
            other_bytes,
            short_cycles: ShortCycles::default(),
            next_look: pairs_before_look.max(LEAST_PAIRS_BEFORE_LOOK),
        }
    }

    fn take_root(&self, next_root: &mut Pair) -> Option<Pair> {
        loop {
            let [low, high] = *next_root;
            if high < *self.overlap_ends.get(low as usize)? {
                *next_root = [low, high + 1];
                return Some([low, high]);
            }
            *next_root = [low + 1, low + 2];
        }
    }

    /// Visits up to this many more pairs.
    pub(crate) fn go_on(
        &self,
        search: &mut Search,
        pairs: u64,
        limits: &Limits,
    ) -> Result<Outcome, LimitError> {
        let pause_at = search.visited.saturating_add(pairs);
        while search.visited < pause_at {
            let (letter, pair) = match search.stack.last_mut() {
                Some(open) => {
                    let Some(found) = self.next_move(open.pair, &mut open.tried) else {
                        search.visits.set(open.pair, Visit::Closed);
                        search.stack.pop();
                        continue;
                    };
                    found
                }
                None => match self.take_root(&mut search.next_root) {
                    Some(root) => (0, root),
                    None => return Ok(Outcome::NoCycle),
                },
            };
            match search.visits.get(pair) {
                Visit::New => {
                    search.visited += 1;
                    limits.check(search.visited, search.bytes())?;
                    search.visits.set(pair, Visit::Open);
                    search.stack.push(OpenPair { pair, letter, tried: 0 });
                    if search.visited == search.next_look
                        && let Some(cycle) = self.look_for_short_cycle(search)
                    {
                        return Ok(self.outcome_of(cycle.pair, cycle.word));
                    }
                }
                Visit::Open => {
                    let after = search.stack.iter().skip_while(|open| open.pair != pair).skip(1);
                    let word = after.map(|open| open.letter).chain([letter]).collect();
                    return Ok(self.outcome_of(pair, word));
                }
                Visit::Closed => {}
            }
        }
        Ok(Outcome::Paused)
    }

    /// Looks are tied to the count of pairs, so that the witness does not depend on the turns.
    fn look_for_short_cycle(&self, search: &mut Search) -> Option<SharedCycle> {
        if search.visited > MOST_PAIRS_BEFORE_LOOK {
            return None;
        }
        search.next_look *= 2;
        search.short_cycles.look(self, LOOK_STEPS_PER_PAIR * search.visited)
    }

    /// `word` leads from `pair` back to it, but a shorter one may too.
    fn outcome_of(&self, pair: Pair, word: Vec<Letter>) -> Outcome {
        Outcome::Cycle {
            states: pair.map(|member| self.states[member as usize]),
            word: self.shortest_cycle(pair).unwrap_or(word),
        }
    }

    fn shortest_cycle(&self, start: Pair) -> Option<Vec<Letter>> {
        let mut arrivals: HashMap<Pair, (Pair, Letter)> = HashMap::new();
        let mut queue = VecDeque::from([start]);
        while !arrivals.contains_key(&start) {
            let pair = queue.pop_front().filter(|_| arrivals.len() < SHORTENING_PAIRS)?;
            let mut tried = 0;
            while let Some((letter, next)) = self.next_move(pair, &mut tried) {
                if arrivals.try_insert(next, (pair, letter)).is_ok() {
                    queue.push_back(next);
                }
            }
        }
        let back = |&(pair, _): &(Pair, Letter)| (pair != start).then(|| arrivals[&pair]);
        let mut word: Vec<Letter> =
            std::iter::successors(Some(arrivals[&start]), back).map(|step| step.1).collect();
        word.reverse();
        Some(word)
    }
}
