//! The states that a subset construction has reached, with their edges, and the DFA that they make.

use crate::storage::{huge_capacity, huge_vec};
use crate::{Edge, Nfa, Outline, State};

/// The first reached state of a block that has none.
const UNREACHED: State = State::MAX;

/// The DFA so far. Its states are numbered as those of the NFA, and the kernels follow them.
///
/// Each [piece](crate::pieces) of the result is the reached part of a block of the NFA, or a kernel.
/// Only the last state of a piece is ever expanded, since a chain stays as it is.
pub(super) struct Reached<'a> {
    nfa: &'a Nfa,
    /// For each block, the first of its states that has been reached.
    first_states: Vec<State>,
    /// For each piece, the number of its expansion.
    expansions: Vec<u32>,
    /// For each expansion, whether its state accepts.
    accepting: Vec<bool>,
    /// Where each expansion's edges start in `edges`, and then their end.
    offsets: Vec<usize>,
    edges: Vec<Edge>,
}

impl<'a> Reached<'a> {
    pub(super) fn new(nfa: &'a Nfa) -> Self {
        let mut offsets = huge_capacity(nfa.block_count() + 1);
        offsets.push(0);
        Self {
            nfa,
            first_states: huge_vec(UNREACHED, nfa.block_count()),
            expansions: huge_vec(0, nfa.block_count()),
            accepting: Vec::with_capacity(nfa.block_count()),
            offsets,
            edges: huge_capacity(nfa.edges.len()),
        }
    }

    /// The edges of the states that have been expanded.
    pub(super) fn edge_count(&self) -> u64 {
        self.edges.len() as u64
    }

    /// Notes that a state of the NFA is a kernel by itself. Returns its piece, if that is new.
    #[inline]
    pub(super) fn add_state(&mut self, state: State) -> Option<usize> {
        let block = self.nfa.block_of(state);
        let first_before = self.first_states[block];
        self.first_states[block] = first_before.min(state);
        (first_before == UNREACHED).then_some(block)
    }

    /// Notes a new kernel of several states, and returns its piece.
    pub(super) fn add_kernel(&mut self) -> usize {
        self.expansions.push(0);
        self.expansions.len() - 1
    }

    /// Adds an edge to the state that is being expanded.
    #[inline]
    pub(super) fn add_edge(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    /// Gives the edges since the last call to the last state of `piece`.
    #[inline]
    pub(super) fn end_expansion(&mut self, piece: usize, accepts: bool) {
        self.expansions[piece] = self.accepting.len() as u32;
        self.accepting.push(accepts);
        self.offsets.push(self.edges.len());
    }

    /// The reached states alone, in the same order. Every piece must have been expanded.
    pub(super) fn into_automaton(self, source: State) -> Nfa {
        let nfa = self.nfa;
        let reached_in = |block: usize| self.first_states[block]..nfa.junction(block) + 1;
        let block_sizes = (0..nfa.block_count()).map(|block| reached_in(block).len());
        let kernel_sizes = std::iter::repeat_n(1, self.expansions.len() - nfa.block_count());
        let starts = Outline::starts_of(block_sizes.chain(kernel_sizes));

        let renumber = |state: State| match (state as usize).checked_sub(nfa.text.len()) {
            Some(kernel) => starts[nfa.block_count() + kernel],
            None => {
                let block = nfa.block_of(state);
                starts[block] + (state - self.first_states[block])
            }
        };
        let outline = Outline {
            starts: &starts,
            sources: vec![renumber(source)],
            alphabet: nfa.alphabet.clone(),
            is_reversed: nfa.reversed,
            expected_edges: self.edges.len(),
        };
        outline.fill(|piece, chain, edges| {
            if let Some(&first) = self.first_states.get(piece) {
                chain.copy_from_slice(nfa.chain_letters(first..nfa.junction(piece)));
            }
            let expansion = self.expansions[piece] as usize;
            let own = &self.edges[self.offsets[expansion]..self.offsets[expansion + 1]];
            edges.extend(own.iter().map(|&edge| Edge { target: renumber(edge.target), ..edge }));
            self.accepting[expansion]
        })
    }
}
