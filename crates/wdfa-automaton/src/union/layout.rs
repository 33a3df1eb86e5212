//! Numbering the states of a union, and copying them into one DFA.
//!
//! The heads come first, and then the members in order. Of each block, the states are kept from the first
//! that is reached up to the first that is merged. So every edge leads to a larger state.

use std::ops::Range;

use super::heads::Heads;
use super::register::{Member, Node, Register};
use super::{StateRun, Union};
use crate::builder::is_chain_edge;
use crate::nfa::JUNCTION;
use crate::storage::{huge_capacity, huge_defaults};
use crate::{Dfa, Edge, Letter, LimitError, MAX_STATES, MinDfa, Nfa, State};

/// The states of one block that the union keeps.
#[derive(Clone)]
struct Kept {
    states: Range<State>,
    /// The union's number for the first of them.
    first_number: State,
}

struct Numbering<'a> {
    register: &'a Register,
    /// By member and block.
    kept: Vec<Vec<Kept>>,
    state_count: u64,
}

/// Collects runs, and joins those that go on from the member's last.
struct Runs {
    all: Vec<StateRun>,
    /// By member, an index of `all`.
    latest: Vec<Option<usize>>,
}

pub(super) fn lay_out(register: &Register, heads: &Heads) -> Result<Union, LimitError> {
    let numbering = Numbering::new(register, heads.all[0].1)?;
    let (dfa, runs) = rayon::join(|| numbering.copy_states(), || numbering.runs(heads));
    Ok(Union { dfa, runs })
}

impl<'a> Numbering<'a> {
    fn new(register: &'a Register, source: Node) -> Result<Self, LimitError> {
        let unreached = Kept { states: State::MAX..State::MAX, first_number: 0 };
        let by_block = |member: &Member| vec![unreached.clone(); member.dfa.block_count()];
        let kept = register.members.iter().map(by_block).collect();
        let mut numbering = Self { register, kept, state_count: register.heads.len() as u64 };
        numbering.reach(source);
        for &(_, target) in register.heads.iter().flat_map(|head| &head.edges) {
            numbering.reach(target);
        }
        for member in 0..register.members.len() {
            for block in 0..numbering.kept[member].len() {
                numbering.number_block(member, block);
            }
            if numbering.state_count > MAX_STATES {
                return Err(LimitError::States(MAX_STATES));
            }
        }
        Ok(numbering)
    }

    #[inline]
    fn reach(&mut self, node: Node) {
        if node.member != Node::HEADS {
            let block = self.register.dfa_of(node).block_of(node.state);
            let states = &mut self.kept[node.member as usize][block].states;
            states.start = states.start.min(node.state);
        }
    }

    /// Numbers the kept states of a block, once all the edges into it have been followed, and follows theirs.
    fn number_block(&mut self, member: usize, block: usize) {
        let register = self.register;
        let own = &register.members[member];
        let kept = &mut self.kept[member][block];
        if kept.states.start == State::MAX {
            return;
        }
        let mut last = own.dfa.junction(block);
        while own.merged_into(last).is_some() {
            last -= 1;
        }
        kept.states.end = last + 1;
        kept.first_number = self.state_count as State;
        self.state_count += kept.states.len() as u64;
        for (_, target) in register.edges(Node { member: member as u32, state: last }) {
            self.reach(target);
        }
    }

    /// The union's number for a representative, if any string leads there.
    #[inline]
    fn number_of(&self, node: Node) -> Option<State> {
        if node.member == Node::HEADS {
            // The heads were registered from the last to the first.
            return Some(self.register.heads.len() as State - 1 - node.state);
        }
        let block = self.register.dfa_of(node).block_of(node.state);
        let Kept { states, first_number } = &self.kept[node.member as usize][block];
        states.contains(&node.state).then(|| first_number + (node.state - states.start))
    }

    /// The kept states of each block that has any, after the number of its member.
    fn all_kept(&self) -> impl Iterator<Item = (u32, &Kept)> {
        let by_member = (0..).zip(&self.kept);
        let all =
            by_member.flat_map(|(member, blocks)| blocks.iter().map(move |kept| (member, kept)));
        all.filter(|(_, kept)| !kept.states.is_empty())
    }

    fn copy_states(&self) -> MinDfa {
        let mut nfa = self.empty_automaton();
        for head in self.register.heads.iter().rev() {
            self.push_state(&mut nfa, head.accepts, head.edges.iter().copied());
        }
        for (member, Kept { states, .. }) in self.all_kept() {
            let last = Node { member, state: states.end - 1 };
            let dfa = self.register.dfa_of(last);
            nfa.text.extend(dfa.chain_letters(states.start..last.state));
            self.push_state(&mut nfa, dfa.is_accepting(last.state), self.register.edges(last));
        }
        // Spare capacity in a huge page would take memory.
        nfa.offsets.shrink_to_fit();
        nfa.edges.shrink_to_fit();
        nfa.rank_junctions();
        MinDfa { dfa: Dfa(nfa), acyclic: true }
    }

    /// An automaton with no state yet, and room for all.
    fn empty_automaton(&self) -> Nfa {
        let Register { members, heads, .. } = self.register;
        let blocks = heads.len() + self.kept.iter().map(Vec::len).sum::<usize>();
        let edges_of_heads: usize = heads.iter().map(|head| head.edges.len()).sum();
        let edges_of_members: usize = members.iter().map(|member| member.dfa.edges.len()).sum();
        let mut offsets = huge_capacity(blocks + 1);
        offsets.push(0);
        // All threads touch the text's memory first. That takes longer than copying into it, which one thread does.
        let mut text = huge_defaults(self.state_count as usize);
        text.clear();
        Nfa {
            alphabet: members[0].dfa.alphabet().clone(),
            sources: vec![0],
            reversed: members[0].dfa.is_reversed(),
            text,
            junction_bits: Vec::new(),
            junction_ranks: Vec::new(),
            junctions: Vec::with_capacity(blocks),
            accepting: Vec::with_capacity(blocks),
            offsets,
            // A block that loses its junction to a merge gains an edge.
            edges: huge_capacity(edges_of_heads + edges_of_members + blocks),
        }
    }

    /// Appends a state: as a part of a chain if it can be, and otherwise as a junction.
    fn push_state(
        &self,
        nfa: &mut Nfa,
        accepts: bool,
        edges: impl Iterator<Item = (Letter, Node)>,
    ) {
        let state = nfa.text.len() as State;
        let first_edge = nfa.edges.len();
        for (letter, target) in edges {
            let target = self.number_of(target).expect("the target of a kept state is kept");
            nfa.edges.push(Edge { letter, target });
        }
        match nfa.edges[first_edge..] {
            [edge] if !accepts && is_chain_edge(state, edge) => {
                nfa.edges.pop();
                nfa.text.push(edge.letter as u8);
            }
            _ => {
                nfa.text.push(JUNCTION);
                nfa.junctions.push(state);
                nfa.accepting.push(accepts);
                nfa.offsets.push(nfa.edges.len());
            }
        }
    }

    fn runs(&self, heads: &Heads) -> Vec<StateRun> {
        let mut runs = Runs { all: Vec::new(), latest: vec![None; self.kept.len()] };
        for (set, representative) in &heads.all {
            let number = self.number_of(*representative).expect("a string leads to each head");
            set.iter().for_each(|&node| runs.add(node, number, 1));
        }
        for (member, Kept { states, first_number }) in self.all_kept() {
            runs.add(Node { member, state: states.start }, *first_number, states.len() as u32);
        }
        for (member, own) in (0..).zip(&self.register.members) {
            let merged = own.merged.iter().rev().flat_map(|run| run.first..run.first + run.len);
            for node in merged.map(|state| Node { member, state }) {
                if let Some(number) = self.number_of(self.register.representative(node)) {
                    runs.add(node, number, 1);
                }
            }
        }
        runs.all
    }
}

impl Runs {
    /// Adds that `len` states of a member from `first` on have the numbers from `in_union` on.
    fn add(&mut self, first: Node, in_union: State, len: u32) {
        let latest = &mut self.latest[first.member as usize];
        if let Some(run) = latest.map(|index| &mut self.all[index])
            && (run.in_member + run.len, run.in_union + run.len) == (first.state, in_union)
        {
            run.len += len;
            return;
        }
        *latest = Some(self.all.len());
        self.all.push(StateRun { member: first.member, in_member: first.state, in_union, len });
    }
}
