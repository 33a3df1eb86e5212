//! The states of a union in which several members are still alive, and differ.

use std::collections::BTreeMap;

use super::register::{Node, Register, Signature};
use crate::{Letter, LimitError, Limits, MAX_STATES, State};

/// What a head takes besides its set, with its signature, its entry in the register and its share of the lists that
/// double as they grow.
const HEAD_BYTES: u64 = 320;

/// The sets of the members' states that one string leads to, each with its representative in the union.
pub(super) struct Heads {
    /// The first is the set of the sources, and each edge leads to a later one.
    pub(super) all: Vec<(Vec<Node>, Node)>,
}

/// The subset construction.
struct Subsets<'a> {
    register: &'a Register,
    /// The sets whose edges are still to be found, with their numbers. A set is sorted, and each of its
    /// successors has a greater first state. So no set that has left this queue comes again.
    waiting: BTreeMap<Vec<Node>, State>,
    set_count: State,
}

/// A set whose edges are known. Among their targets, a head has the number of its set.
struct Visited {
    number: State,
    set: Vec<Node>,
    signature: Signature,
}

/// Finds the heads, and registers those that differ from every other state. `held_bytes` are in use meanwhile.
pub(super) fn add(
    register: &mut Register,
    limits: &Limits,
    held_bytes: u64,
) -> Result<Heads, LimitError> {
    let visited = visit_sets(register, limits, held_bytes)?;
    let mut representatives = vec![None; visited.len()];
    let mut all = Vec::with_capacity(visited.len());
    for Visited { number, set, mut signature } in visited.into_iter().rev() {
        for (_, target) in signature.edges.iter_mut().filter(|edge| edge.1.member == Node::HEADS) {
            *target = representatives[target.state as usize].expect("an edge leads to a later set");
        }
        let representative = register.find_or_add_head(signature);
        representatives[number as usize] = Some(representative);
        all.push((set, representative));
    }
    all.reverse();
    Ok(Heads { all })
}

fn visit_sets(
    register: &Register,
    limits: &Limits,
    mut bytes: u64,
) -> Result<Vec<Visited>, LimitError> {
    let sources = (0..register.members.len() as u32).map(|member| Node { member, state: 0 });
    let has_word = |&source: &Node| register.dfa_of(source).accepting_states().next().is_some();
    let waiting = BTreeMap::from([(sources.filter(has_word).collect(), 0)]);
    let mut subsets = Subsets { register, waiting, set_count: 1 };
    let mut visited = Vec::new();
    while let Some((set, number)) = subsets.waiting.pop_first() {
        bytes += HEAD_BYTES + size_of_val(&set[..]) as u64;
        limits.check(subsets.set_count.into(), bytes)?;
        if u64::from(subsets.set_count) > MAX_STATES / 2 {
            return Err(LimitError::States(MAX_STATES));
        }
        let signature = subsets.signature_of(&set);
        visited.push(Visited { number, set, signature });
    }
    Ok(visited)
}

impl Subsets<'_> {
    fn signature_of(&mut self, set: &[Node]) -> Signature {
        let mut accepts = false;
        let mut steps: Vec<(Letter, Node)> = Vec::new();
        for &node in set {
            let dfa = self.register.dfa_of(node);
            accepts |= dfa.is_accepting(node.state);
            let edges = dfa.edges(node.state);
            steps.extend(edges.map(|edge| (edge.letter, Node { state: edge.target, ..node })));
        }
        steps.sort_unstable();
        let mut edges = Vec::new();
        for same_letter in steps.chunk_by(|a, b| a.0 == b.0) {
            let targets = same_letter.iter().map(|step| step.1).collect();
            edges.push((same_letter[0].0, self.node_of(targets)));
        }
        Signature { accepts, edges }
    }

    /// The representative that all of `set` share, or else the set as a head.
    fn node_of(&mut self, set: Vec<Node>) -> Node {
        let first = self.register.representative(set[0]);
        if set[1..].iter().all(|&node| self.register.representative(node) == first) {
            return first;
        }
        let number = *self.waiting.entry(set).or_insert(self.set_count);
        self.set_count = self.set_count.max(number + 1);
        Node { member: Node::HEADS, state: number }
    }
}
