//! Minimising from the sinks upwards, a block at a time.
//!
//! A state that equals no earlier one has no processed parents yet, so neither can the chain state
//! before it equal any. A block therefore merges from its junction backwards until one state is
//! new, and the rest of its text is kept unread.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::{Edge, Nfa, State};

struct Classes<'a> {
    nfa: &'a Nfa,
    /// For each block, where its merged states start in `merged`, and how many there are.
    merged_spans: Vec<(u32, u32)>,
    /// The state that stands for each merged one, from the junction backwards.
    merged: Vec<State>,
}

impl Classes<'_> {
    fn representative(&self, state: State) -> State {
        let block = self.nfa.block_of(state);
        let ((start, len), back) = (self.merged_spans[block], self.nfa.junction(block) - state);
        if back < len { self.merged[(start + back) as usize] } else { state }
    }

    fn signature(&self, state: State) -> impl Iterator<Item = Edge> {
        let edges = self.nfa.edges(state);
        edges.map(|edge| Edge { target: self.representative(edge.target), ..edge })
    }

    /// The chain state with this signature, which is the only kind that the table leaves out.
    fn chain_parent(&self, signature: &[Edge], accepts: bool) -> Option<State> {
        let &[Edge { letter, target }] = signature else { return None };
        let parent = target.checked_sub(1).filter(|_| !accepts)?;
        (self.nfa.chain_letter(parent) == Some(letter)).then_some(parent)
    }
}

pub(super) fn minimize(nfa: &Nfa, postorder: &[u32]) -> Nfa {
    let merged_spans = vec![(0, 0); nfa.block_count()];
    let mut classes = Classes { nfa, merged_spans, merged: Vec::new() };
    let hasher = DefaultHashBuilder::default();
    let mut table: HashTable<(u64, State)> = HashTable::with_capacity(postorder.len());
    let (mut stretches, mut signature) = (Vec::with_capacity(postorder.len()), Vec::new());
    for block in postorder.iter().map(|&block| block as usize) {
        classes.merged_spans[block].0 = classes.merged.len() as u32;
        let first = nfa.block_start(block);
        for state in (first..=nfa.junction(block)).rev() {
            signature.clear();
            signature.extend(classes.signature(state));
            let accepts = nfa.is_accepting(state);
            let hash = hasher.hash_one((&signature, accepts));
            let same = |&(other_hash, other): &(u64, State)| {
                other_hash == hash
                    && nfa.is_accepting(other) == accepts
                    && classes.signature(other).eq(signature.iter().copied())
            };
            let parent = classes.chain_parent(&signature, accepts);
            let Some(equal) = parent.or_else(|| table.find(hash, same).map(|entry| entry.1)) else {
                table.insert_unique(hash, (hash, state), |entry| entry.0);
                stretches.push(first..state + 1);
                break;
            };
            classes.merged.push(equal);
            classes.merged_spans[block].1 += 1;
        }
    }
    drop(table);
    stretches.reverse();
    nfa.compact(&stretches, |state| classes.representative(state))
}
