//! The search for a cycle through pairs of states whose intervals overlap.

use std::collections::VecDeque;

use hashbrown::HashMap;
use wdfa_automaton::{Edge, Letter, LimitError, Limits, MinDfa, State};

use crate::components::components;
use crate::extremes::{Bound, Extremes};
use crate::roots::{Roots, Step};
use crate::visits::{Pair, Visit, Visits};

/// How many pairs may be spent on making a witness's cycle short.
const SHORTENING_PAIRS: usize = 1 << 20;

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
    /// What finding the roots has cost, in pairs.
    spent_on_roots: u64,
    stack: Vec<OpenPair>,
    /// Where to start again once the stack is empty.
    roots: Roots,
    /// The memory that is in use besides.
    other_bytes: u64,
}

struct OpenPair {
    pair: Pair,
    /// The letter that led to it.
    letter: Letter,
    /// How many of its moves have been tried.
    tried: u32,
}

impl Search {
    /// The pairs that it has visited, and as many more as its other work is worth.
    pub(crate) fn work(&self) -> u64 {
        self.visited + self.spent_on_roots
    }

    fn bytes(&self) -> u64 {
        let stack_bytes = 2 * size_of_val(&self.stack[..]) as u64;
        self.other_bytes + self.visits.bytes() + self.roots.bytes() + stack_bytes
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

    /// Of the members after this one, it overlaps those before the result.
    pub(crate) fn overlap_end(&self, member: u32) -> u32 {
        self.overlap_ends[member as usize]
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
            if low < high && high < self.overlap_end(low) {
                return Some((edge.letter, [low, high]));
            }
        }
        None
    }

    pub(crate) fn start_search(&self, limits: &Limits, other_bytes: u64) -> Search {
        Search {
            visits: Visits::new(&self.overlap_ends, limits, other_bytes),
            visited: 0,
            spent_on_roots: 0,
            stack: Vec::new(),
            roots: Roots::new(self),
            other_bytes,
        }
    }

    /// Does about as much more work as visiting this many pairs.
    pub(crate) fn go_on(
        &self,
        search: &mut Search,
        pairs: u64,
        limits: &Limits,
    ) -> Result<Outcome, LimitError> {
        let pause_at = search.work().saturating_add(pairs);
        while search.work() < pause_at {
            let (letter, pair) = match search.stack.last_mut() {
                Some(open) => {
                    let Some(found) = self.next_move(open.pair, &mut open.tried) else {
                        search.visits.set(open.pair, Visit::Closed);
                        search.stack.pop();
                        continue;
                    };
                    found
                }
                None => match search.roots.step(self) {
                    Step::Root(root) => (0, root),
                    Step::Spent(cost) => {
                        search.spent_on_roots += cost;
                        limits.check(search.spent_on_roots, search.bytes())?;
                        continue;
                    }
                    Step::Done => return Ok(Outcome::NoCycle),
                },
            };
            match search.visits.get(pair) {
                Visit::New => {
                    search.visited += 1;
                    limits.check(search.visited, search.bytes())?;
                    search.visits.set(pair, Visit::Open);
                    search.stack.push(OpenPair { pair, letter, tried: 0 });
                }
                Visit::Open => {
                    let after = search.stack.iter().skip_while(|open| open.pair != pair).skip(1);
                    let found = || after.map(|open| open.letter).chain([letter]).collect();
                    let word = self.shortest_cycle(pair).unwrap_or_else(found);
                    let states = pair.map(|member| self.states[member as usize]);
                    return Ok(Outcome::Cycle { states, word });
                }
                Visit::Closed => {}
            }
        }
        Ok(Outcome::Paused)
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
