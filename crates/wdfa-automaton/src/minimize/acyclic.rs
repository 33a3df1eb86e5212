//! Minimising from the sinks upwards, a block at a time.
//!
//! A state that equals no earlier one has no processed parents yet, so neither can the chain state
//! before it equal any. A block therefore merges from its junction backwards until one state is
//! new, and the rest of its text is kept unread.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::storage::{huge_capacity, huge_vec, prefetch};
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

    /// The chain state with this signature, which is the only kind that the register leaves out.
    fn chain_parent(&self, signature: &[Edge], accepts: bool) -> Option<State> {
        let &[Edge { letter, target }] = signature else { return None };
        let parent = target.checked_sub(1).filter(|_| !accepts)?;
        (self.nfa.chain_letter(parent) == Some(letter)).then_some(parent)
    }
}

/// The states that have turned out to be new, by their signatures.
///
/// Equal states have the same first target. Along a genome, most blocks hold the first target of
/// only one state. So each block keeps one such state, and only the others go into a hash table, where
/// every insertion is a cache miss.
struct Register {
    /// Each state with half of its hash, which spares most comparisons of signatures.
    by_target_block: Vec<(u32, State)>,
    others: HashTable<(u64, State)>,
    hasher: DefaultHashBuilder,
}

impl Register {
    const NO_STATE: State = State::MAX;

    fn new(nfa: &Nfa) -> Self {
        Self {
            by_target_block: huge_vec((0, Self::NO_STATE), nfa.block_count()),
            others: HashTable::with_capacity(nfa.block_count()),
            hasher: DefaultHashBuilder::default(),
        }
    }

    /// The earlier state that equals `state`. If there is none, `state` is registered.
    fn find_or_add(
        &mut self,
        classes: &Classes<'_>,
        state: State,
        signature: &[Edge],
        accepts: bool,
    ) -> Option<State> {
        let is_equal = |other: State| {
            classes.nfa.is_accepting(other) == accepts
                && classes.signature(other).eq(signature.iter().copied())
        };
        let hash = self.hasher.hash_one((signature, accepts));
        let target_block = signature.first().map(|edge| classes.nfa.block_of(edge.target));
        // In a trie both lookups miss the cache, so the second is started before the first.
        prefetch(&self.by_target_block, target_block.unwrap_or_default());
        let found =
            self.others.find(hash, |&(its_hash, other)| its_hash == hash && is_equal(other));
        if let Some(&(_, equal)) = found {
            return Some(equal);
        }
        if let Some(block) = target_block {
            let (half_hash, other) = self.by_target_block[block];
            if other == Self::NO_STATE {
                self.by_target_block[block] = (hash as u32, state);
                return None;
            }
            if half_hash == hash as u32 && is_equal(other) {
                return Some(other);
            }
        }
        self.others.insert_unique(hash, (hash, state), |entry| entry.0);
        None
    }
}

pub(super) fn minimize(nfa: &Nfa, postorder: &[u32]) -> Nfa {
    let merged_spans = huge_vec((0, 0), nfa.block_count());
    let mut classes = Classes { nfa, merged_spans, merged: Vec::new() };
    let mut register = Register::new(nfa);
    let (mut stretches, mut signature) = (huge_capacity(postorder.len()), Vec::new());
    for block in postorder.iter().map(|&block| block as usize) {
        classes.merged_spans[block].0 = classes.merged.len() as u32;
        let first = nfa.block_start(block);
        for state in (first..=nfa.junction(block)).rev() {
            signature.clear();
            signature.extend(classes.signature(state));
            let accepts = nfa.is_accepting(state);
            let parent = classes.chain_parent(&signature, accepts);
            let registered = || register.find_or_add(&classes, state, &signature, accepts);
            let Some(equal) = parent.or_else(registered) else {
                stretches.push(first..state + 1);
                break;
            };
            classes.merged.push(equal);
            classes.merged_spans[block].1 += 1;
        }
    }
    drop(register);
    stretches.reverse();
    nfa.compact(&stretches, |state| classes.representative(state))
}
