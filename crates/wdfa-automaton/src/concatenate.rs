//! The minimum DFA of finite languages one after the other, from the minimum DFA of each.
//!
//! Let no word of L be a prefix of another. Its minimum DFA then has one accepting state, with no
//! edges, and making that the source of the minimum DFA of M gives a DFA for LM. That is minimal
//! too. Two states of the first part still differ, by the shortest word that told them apart and
//! then the shortest of M. And a state of the first part has a longer word than any of the second.
#![allow(missing_docs)]

use crate::storage::huge_capacity;
use crate::{Dfa, Edge, MinDfa, Nfa, State};

/// The languages so far.
#[derive(Debug)]
pub struct Concatenation(Nfa);

impl MinDfa {
    /// Whether another language can follow this one in a [`Concatenation`].
    #[doc(hidden)]
    pub fn is_finite_and_prefix_free(&self) -> bool {
        // Without cycles, the last state has no edges.
        self.acyclic && self.accepting_states().eq([self.state_count() as State - 1])
    }
}

impl Concatenation {
    /// The numbers only set the capacity.
    pub fn new(first: MinDfa, states: usize, junctions: usize) -> Self {
        let mut nfa = Nfa::from(first);
        if states > 2 * nfa.text.len() {
            move_to_huge_pages(&mut nfa.text, states);
            move_to_huge_pages(&mut nfa.offsets, junctions);
            move_to_huge_pages(&mut nfa.edges, 2 * junctions);
        }
        nfa.junctions.reserve(junctions);
        nfa.accepting.reserve(junctions);
        Self(nfa)
    }

    /// The state that the next language's source will be.
    pub fn last_state(&self) -> State {
        self.0.state_count() as State - 1
    }

    pub fn heap_bytes(&self) -> u64 {
        self.0.heap_bytes()
    }

    /// `next` must be finite, over the same alphabet, and the last part so far prefix-free.
    pub fn append(&mut self, next: &MinDfa) {
        let shift = self.last_state();
        let nfa = &mut self.0;
        nfa.text.pop();
        nfa.junctions.pop();
        nfa.accepting.pop();
        nfa.offsets.pop();

        let edges_before = nfa.edges.len();
        nfa.text.extend(&next.text);
        nfa.junctions.extend(next.junctions.iter().map(|state| state + shift));
        nfa.accepting.extend(&next.accepting);
        nfa.offsets.extend(next.offsets[1..].iter().map(|offset| offset + edges_before));
        nfa.edges
            .extend(next.edges.iter().map(|&edge| Edge { target: edge.target + shift, ..edge }));
    }

    pub fn finish(self) -> MinDfa {
        let mut nfa = self.0;
        // Spare capacity in a huge page would take memory.
        nfa.text.shrink_to_fit();
        nfa.offsets.shrink_to_fit();
        nfa.edges.shrink_to_fit();
        nfa.rank_junctions();
        MinDfa { dfa: Dfa(nfa), acyclic: true }
    }
}

/// The engine reads at random, and a vector takes that advice only before it is written.
fn move_to_huge_pages<T>(items: &mut Vec<T>, capacity: usize) {
    let mut moved = huge_capacity(capacity);
    moved.append(items);
    *items = moved;
}
