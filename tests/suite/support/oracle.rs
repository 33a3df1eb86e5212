//! Automata the slow and obvious way, with no code of the product.

use std::collections::{BTreeMap, BTreeSet};

use wdfa_automaton::{EPSILON, Nfa};

/// A DFA whose source is state 0. Edges are keyed by label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plain {
    pub edges: Vec<BTreeMap<u32, usize>>,
    pub accepting: Vec<bool>,
}

impl Plain {
    /// Explores from `start`, numbering states in the order that they are met.
    fn explore<S: Ord + Clone>(start: S, step: impl Fn(&S) -> (bool, BTreeMap<u32, S>)) -> Self {
        let (mut states, mut numbers) = (vec![start.clone()], BTreeMap::from([(start, 0)]));
        let mut plain = Self { edges: Vec::new(), accepting: Vec::new() };
        while let Some(state) = states.get(plain.edges.len()) {
            let (accepts, moves) = step(state);
            let number = |(label, target): (u32, S)| {
                let fresh = || {
                    states.push(target.clone());
                    states.len() - 1
                };
                (label, *numbers.entry(target.clone()).or_insert_with(fresh))
            };
            plain.edges.push(moves.into_iter().map(number).collect());
            plain.accepting.push(accepts);
        }
        plain
    }

    /// The minimum DFA, numbered so that equal languages give equal values.
    pub fn language_of(nfa: &Nfa) -> Self {
        let subsets =
            Self::explore(nfa.sources().iter().copied().collect(), |kernel: &BTreeSet<u32>| {
                let (mut closed, mut stack) =
                    (kernel.clone(), Vec::from_iter(kernel.iter().copied()));
                let mut moves: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
                while let Some(state) = stack.pop() {
                    for edge in nfa.edges(state) {
                        if edge.letter != EPSILON {
                            moves
                                .entry(nfa.alphabet().labels()[edge.letter as usize])
                                .or_default()
                                .insert(edge.target);
                        } else if closed.insert(edge.target) {
                            stack.push(edge.target);
                        }
                    }
                }
                (closed.iter().any(|&state| nfa.is_accepting(state)), moves)
            });
        subsets.minimized()
    }

    /// The automaton state for state.
    pub fn copy_of(nfa: &Nfa) -> Self {
        let states = 0..nfa.state_count() as u32;
        let edges = |state| {
            nfa.edges(state)
                .map(|edge| (nfa.alphabet().labels()[edge.letter as usize], edge.target as usize))
                .collect()
        };
        Self {
            edges: states.clone().map(edges).collect(),
            accepting: states.map(|state| nfa.is_accepting(state)).collect(),
        }
    }

    fn minimized(mut self) -> Self {
        let mut live = self.accepting.clone();
        loop {
            let live_before = live.clone();
            for state in (0..live.len()).rev() {
                live[state] |= self.edges[state].values().any(|&to| live[to]);
            }
            if live == live_before {
                break;
            }
        }
        self.edges.iter_mut().for_each(|edges| edges.retain(|_, to| live[*to]));
        let mut groups: Vec<usize> = self.accepting.iter().map(|&accepts| accepts.into()).collect();
        loop {
            let mut first_with = BTreeMap::new();
            let refine = |state: usize| {
                let moves: Vec<_> =
                    self.edges[state].iter().map(|(&label, &to)| (label, groups[to])).collect();
                *first_with.entry((groups[state], moves)).or_insert(state)
            };
            let refined: Vec<usize> = (0..groups.len()).map(refine).collect();
            if refined == groups {
                break;
            }
            groups = refined;
        }
        Self::explore(0, |&state: &usize| {
            (
                self.accepting[state],
                self.edges[state].iter().map(|(&label, &to)| (label, groups[to])).collect(),
            )
        })
    }

    pub fn sizes(&self) -> (u64, u64) {
        (self.edges.len() as u64, self.edges.iter().map(|edges| edges.len() as u64).sum())
    }

    /// The minimum Wheeler DFA of a minimum DFA, unless it has more than `max_states`.
    ///
    /// The states are the runs of equal class and last letter among the sorted prefixes. Appending
    /// each letter to the list so far gives the list for prefixes that are one letter longer.
    pub fn wheeler(&self, max_states: usize) -> Option<Self> {
        let labels: BTreeSet<u32> =
            self.edges.iter().flat_map(|edges| edges.keys().copied()).collect();
        let mut states = vec![(None, 0)];
        while states.len() <= max_states {
            let (mut next, mut edges) = (vec![(None, 0)], vec![BTreeMap::new(); states.len()]);
            for &label in &labels {
                for (origin, &(_, class)) in states.iter().enumerate() {
                    if let Some(&target) = self.edges[class].get(&label) {
                        next.extend(
                            Some((Some(label), target)).filter(|state| next.last() != Some(state)),
                        );
                        edges[origin].insert(label, next.len() - 1);
                    }
                }
            }
            if next == states {
                return Some(Self {
                    edges,
                    accepting: states.iter().map(|state| self.accepting[state.1]).collect(),
                });
            }
            states = next;
        }
        None
    }
}
