//! The minimum DFA of finite languages one after the other, from the minimum DFA of each.
//!
//! Let no word of L be a prefix of another. Its minimum DFA then has one accepting state, with no
//! edges, and making that the source of the minimum DFA of M gives a DFA for LM. That is minimal
//! too. Two states of the first part still differ, by the shortest word that told them apart and
//! then the shortest of M. And a state of the first part has a longer word than any of the second.

use crate::storage::huge_capacity;
use crate::{Dfa, Edge, MinDfa, Nfa, State};

/// Joins the minimum DFAs of finite languages into the minimum DFA of their concatenation.
///
/// Each part but the last must be [prefix-free](MinDfa::is_finite_and_prefix_free), and all must
/// have the same alphabet. Then the result is minimal as it stands, so a long language can be
/// minimised in parts. These conditions are not checked.
///
/// ```
/// use wdfa_automaton::{Concatenation, Limits, formats};
///
/// let part = formats::regex("a(a|b)")?.determinize(&Limits::new())?.minimize();
/// assert!(part.is_finite_and_prefix_free());
/// let mut twice = Concatenation::new(part.clone(), 0, 0);
/// twice.append(&part);
/// assert_eq!(twice.finish().state_count(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Concatenation(Nfa);

impl MinDfa {
    /// Whether the language is finite, not empty, and has no word that is a prefix of another. Only
    /// then can another language follow it in a [`Concatenation`].
    pub fn is_finite_and_prefix_free(&self) -> bool {
        // Without cycles, the last state has no edges.
        self.acyclic && self.accepting_states().eq([self.state_count() as State - 1])
    }
}

impl Concatenation {
    /// Starts with the `first` language. `states` and `junctions` are the expected sizes of the
    /// result, as [`Nfa`] counts them, and only set the capacity.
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

    /// The last state so far, which becomes the source of the next part. State `i` of that part
    /// gets the number `last_state() + i`.
    pub fn last_state(&self) -> State {
        self.0.state_count() as State - 1
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> u64 {
        self.0.heap_bytes()
    }

    /// Appends the language of `next`, which must be finite. The part before it must be
    /// prefix-free.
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

    /// The minimum DFA of all the parts, one after the other.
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
