//! The states of all the members, and finding the one that reads the same words as another.
//!
//! Without cycles, two states read the same words just if they have the same *signature*: both accept or
//! neither does, and their edges have the same letters and lead to the same representatives.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use rayon::prelude::*;

use crate::{Letter, MinDfa, State};

/// A state of a member, or a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    /// The member's number, or [`Node::HEADS`].
    pub(super) member: u32,
    pub(super) state: State,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub(super) accepts: bool,
    /// By letter.
    pub(super) edges: Vec<(Letter, Node)>,
}

/// Consecutive states of a member, which as many consecutive states of a later member represent.
pub(super) struct MergedRun {
    pub(super) first: State,
    pub(super) len: u32,
    pub(super) first_representative: Node,
}

/// One of the DFAs.
pub(super) struct Member {
    pub(super) dfa: MinDfa,
    /// The target of each junction's first edge with that junction, sorted.
    junctions_by_target: Vec<(State, State)>,
    /// From the last state to the first.
    pub(super) merged: Vec<MergedRun>,
}

pub(super) struct Register {
    pub(super) members: Vec<Member>,
    /// The signatures of the heads that represent themselves.
    pub(super) heads: Vec<Signature>,
    /// The representatives that have no edge, or have one that leaves their member, each after the hash of its
    /// signature. Any other is found from the target of its first edge.
    table: HashTable<(u64, Node)>,
    hasher: DefaultHashBuilder,
}

impl Node {
    /// The heads count as the states of a member with this number.
    pub(super) const HEADS: u32 = u32::MAX;
}

impl Member {
    fn new(dfa: MinDfa) -> Self {
        let with_first_target =
            |block| Some((dfa.block_edges(block).first()?.target, dfa.junction(block)));
        let mut junctions_by_target: Vec<_> =
            (0..dfa.block_count()).filter_map(with_first_target).collect();
        // The junctions are nearly in this order already, which the stable sort makes use of.
        junctions_by_target.sort();
        Self { dfa, junctions_by_target, merged: Vec::new() }
    }

    /// No state before this one has been merged.
    fn least_merged(&self) -> State {
        self.merged.last().map_or(State::MAX, |run| run.first)
    }

    /// The state of another member that represents `state`, if there is one.
    #[inline]
    pub(super) fn merged_into(&self, state: State) -> Option<Node> {
        if state < self.least_merged() {
            return None;
        }
        let run = &self.merged[self.merged.partition_point(|run| run.first > state)];
        let offset = state - run.first;
        let Node { member, state } = run.first_representative;
        (offset < run.len).then(|| Node { member, state: state + offset })
    }

    /// Notes the representative of a state that comes before all the merged ones.
    fn merge(&mut self, state: State, representative: Node) {
        let next = Node { state: representative.state + 1, ..representative };
        let len = match self
            .merged
            .pop_if(|run| (run.first, run.first_representative) == (state + 1, next))
        {
            Some(run) => run.len + 1,
            None => 1,
        };
        self.merged.push(MergedRun { first: state, len, first_representative: representative });
    }

    /// The states whose first edge leads to `target`.
    fn parents(&self, target: State) -> impl Iterator<Item = State> {
        let in_chain =
            target.checked_sub(1).filter(|&state| self.dfa.chain_letter(state).is_some());
        let junctions = std::iter::once(target).flat_map(|target| {
            let first = self.junctions_by_target.partition_point(|entry| entry.0 < target);
            self.junctions_by_target[first..].iter().take_while(move |entry| entry.0 == target)
        });
        in_chain.into_iter().chain(junctions.map(|entry| entry.1))
    }
}

impl Register {
    pub(super) fn new(members: Vec<MinDfa>) -> Self {
        Self {
            members: members.into_par_iter().map(Member::new).collect(),
            heads: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    pub(super) fn heap_bytes(&self) -> u64 {
        let bytes = |member: &Member| {
            member.dfa.heap_bytes() + size_of_val(&member.junctions_by_target[..]) as u64
        };
        self.members.iter().map(bytes).sum()
    }

    pub(super) fn dfa_of(&self, node: Node) -> &MinDfa {
        &self.members[node.member as usize].dfa
    }

    /// The representative of a member's state.
    #[inline]
    pub(super) fn representative(&self, node: Node) -> Node {
        self.members[node.member as usize].merged_into(node.state).unwrap_or(node)
    }

    /// The edges of a member's state, as its signature has them.
    #[inline]
    pub(super) fn edges(&self, node: Node) -> impl Iterator<Item = (Letter, Node)> {
        let edges = self.dfa_of(node).edges(node.state);
        edges.map(move |edge| {
            (edge.letter, self.representative(Node { state: edge.target, ..node }))
        })
    }

    /// Merges each member into the later ones, so that an edge between two members leads forwards.
    pub(super) fn merge_tails(&mut self) {
        let mut signature = Signature::default();
        for member in (0..self.members.len()).rev() {
            for block in (0..self.members[member].dfa.block_count()).rev() {
                let least_merged = self.members[member].least_merged();
                let edges = self.members[member].dfa.block_edges(block);
                if edges.is_empty() || edges.iter().any(|edge| edge.target >= least_merged) {
                    self.merge_block(member, block, &mut signature);
                }
            }
        }
    }

    /// Merges a block from its junction backwards. Once a state is new, so are those that lead up to it.
    fn merge_block(&mut self, member: usize, block: usize, signature: &mut Signature) {
        let dfa = &self.members[member].dfa;
        for state in (dfa.block_start(block)..=dfa.junction(block)).rev() {
            let node = Node { member: member as u32, state };
            signature.accepts = self.dfa_of(node).is_accepting(state);
            signature.edges.clear();
            signature.edges.extend(self.edges(node));
            match self.find(signature).filter(|&equal| equal != node) {
                Some(equal) => self.members[member].merge(state, equal),
                None => return self.add_to_table(signature, node),
            }
        }
    }

    /// The representative of a head with `signature`. If there is none yet, the head becomes one.
    pub(super) fn find_or_add_head(&mut self, signature: Signature) -> Node {
        if let Some(equal) = self.find(&signature) {
            return equal;
        }
        let node = Node { member: Node::HEADS, state: self.heads.len() as State };
        self.add_to_table(&signature, node);
        self.heads.push(signature);
        node
    }

    fn add_to_table(&mut self, signature: &Signature, node: Node) {
        let hash = self.hasher.hash_one(signature);
        self.table.insert_unique(hash, (hash, node), |entry| entry.0);
    }

    /// The representative that has `signature`.
    fn find(&self, signature: &Signature) -> Option<Node> {
        let first_target = signature.edges.first().map(|edge| edge.1);
        if let Some(Node { member, state }) = first_target.filter(|node| node.member != Node::HEADS)
        {
            let parents = self.members[member as usize].parents(state);
            let mut parents = parents.map(|state| Node { member, state });
            if let Some(equal) = parents.find(|&parent| self.has_signature(parent, signature)) {
                return Some(equal);
            }
        }
        let hash = self.hasher.hash_one(signature);
        let is_equal = |&(other_hash, node): &(u64, Node)| {
            other_hash == hash && self.has_signature(node, signature)
        };
        self.table.find(hash, is_equal).map(|entry| entry.1)
    }

    fn has_signature(&self, node: Node, signature: &Signature) -> bool {
        if node.member == Node::HEADS {
            return self.heads[node.state as usize] == *signature;
        }
        self.dfa_of(node).is_accepting(node.state) == signature.accepts
            && self.edges(node).eq(signature.edges.iter().copied())
    }
}
