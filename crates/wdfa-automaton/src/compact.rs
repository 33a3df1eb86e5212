//! Copying the states worth keeping into a new automaton, a stretch of text at a time.

use std::ops::Range;

use crate::nfa::JUNCTION;
use crate::{Nfa, NfaBuilder, State};

impl Nfa {
    /// Keeps the states of `stretches`, each within a block of its own, numbered in that order.
    /// Edges and sources lead to `redirect(state)`, and are dropped where that is not kept.
    pub(crate) fn compact(
        &self,
        stretches: &[Range<State>],
        redirect: impl Fn(State) -> State,
    ) -> Self {
        let mut builder =
            NfaBuilder::with_capacity(stretches.iter().map(|stretch| stretch.len()).sum());
        builder.reversed = self.reversed;
        let mut placed = vec![(0..0, 0); self.block_count()];
        for stretch in stretches {
            placed[self.block_of(stretch.start)] = (stretch.clone(), builder.text.len() as State);
            builder.text.extend(&self.text[stretch.start as usize..stretch.end as usize - 1]);
            builder.text.push(JUNCTION);
        }
        let renumber = |state: State| {
            let (kept, start) = &placed[self.block_of(state)];
            kept.contains(&state).then(|| start + (state - kept.start))
        };
        let mut end = 0;
        for stretch in stretches {
            end += stretch.len() as State;
            for edge in self.edges(stretch.end - 1) {
                if let Some(target) = renumber(redirect(edge.target)) {
                    builder.add_edge(end - 1, edge.letter, target);
                }
            }
            if self.is_accepting(stretch.end - 1) {
                builder.add_accepting(end - 1);
            }
        }
        builder.sources.extend(self.sources.iter().filter_map(|&state| renumber(redirect(state))));
        builder.assemble(self.alphabet.clone())
    }
}
