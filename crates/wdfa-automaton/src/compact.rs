//! Copying the states worth keeping into a new automaton, a stretch of text at a time.

use std::ops::Range;

use crate::storage::huge_vec;
use crate::{Edge, Nfa, Outline, State};

impl Nfa {
    /// Keeps the states of `stretches`, each within a block of its own, numbered in that order.
    /// Edges and sources lead to `redirect(state)`, and are dropped where that is not kept.
    pub(crate) fn compact(
        &self,
        stretches: &[Range<State>],
        redirect: impl Fn(State) -> State + Sync,
    ) -> Self {
        let starts = Outline::starts_of(stretches.iter().map(|stretch| stretch.len()));
        // For each block, the states that it keeps and the new number of the first.
        let mut placed = huge_vec((0..0, 0), self.block_count());
        for (stretch, &start) in stretches.iter().zip(&starts) {
            placed[self.block_of(stretch.start)] = (stretch.clone(), start);
        }
        let renumber = |old_state: State| {
            let state = redirect(old_state);
            let (kept, start) = &placed[self.block_of(state)];
            kept.contains(&state).then(|| start + (state - kept.start))
        };
        let outline = Outline {
            starts: &starts,
            sources: self.sources.iter().copied().filter_map(renumber).collect(),
            alphabet: self.alphabet.clone(),
            is_reversed: self.reversed,
            // A stretch that ends within a chain has one edge that was not listed before.
            expected_edges: self.edges.len() + stretches.len(),
        };
        outline.fill(|number, chain, edges| {
            let last = stretches[number].end - 1;
            chain.copy_from_slice(self.chain_letters(stretches[number].start..last));
            for Edge { letter, target } in self.edges(last) {
                edges.extend(renumber(target).map(|target| Edge { letter, target }));
            }
            self.is_accepting(last)
        })
    }
}
