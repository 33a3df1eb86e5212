//! Hopcroft's refinement for partial DFAs.
//!
//! Every first group is a splitter, since a missing edge must be told from a present one. After
//! that only the smaller part of a split is, so an edge is read O(log n) times.

use super::partition::Partition;
use crate::{Dfa, Letter, Nfa, NfaBuilder, State};

pub(super) fn minimize(dfa: &Dfa) -> Nfa {
    let states = 0..dfa.state_count() as State;
    let mut starts = vec![0; states.len() + 2];
    for edge in states.clone().flat_map(|state| dfa.edges(state)) {
        starts[edge.target as usize + 2] += 1;
    }
    (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
    let mut incoming: Vec<(Letter, State)> = vec![(0, 0); dfa.edge_count() as usize];
    for state in states.clone() {
        for edge in dfa.edges(state) {
            incoming[starts[edge.target as usize + 1]] = (edge.letter, state);
            starts[edge.target as usize + 1] += 1;
        }
    }

    let accepting: Vec<u64> = states.map(|state| dfa.is_accepting(state).into()).collect();
    let mut classes = Partition::by_key(&accepting);
    let (mut splitter, mut edges) = (0, Vec::new());
    while splitter < classes.group_count() && classes.group_count() < accepting.len() {
        edges.clear();
        for &state in classes.members(splitter) {
            edges.extend(&incoming[starts[state as usize]..starts[state as usize + 1]]);
        }
        edges.sort_unstable_by_key(|&(letter, _): &(Letter, State)| letter);
        for same_letter in edges.chunk_by(|a, b| a.0 == b.0) {
            same_letter.iter().for_each(|&(_, origin)| classes.mark(origin));
            classes.split_marked();
        }
        splitter += 1;
    }
    quotient(dfa, &classes)
}

/// Numbers the classes depth first, which lays paths out as chains.
fn quotient(dfa: &Dfa, classes: &Partition) -> Nfa {
    let mut numbers = vec![State::MAX; classes.group_count()];
    let (mut members, mut stack) = (Vec::with_capacity(numbers.len()), vec![dfa.source()]);
    while let Some(state) = stack.pop() {
        let number = &mut numbers[classes.group_of(state) as usize];
        if *number == State::MAX {
            *number = members.len() as State;
            members.push(state);
            let first = stack.len();
            stack.extend(dfa.edges(state).map(|edge| edge.target));
            stack[first..].reverse();
        }
    }
    let mut builder = NfaBuilder { reversed: dfa.is_reversed(), ..NfaBuilder::new() };
    let source = builder.add_states(members.len());
    builder.add_source(source);
    for (number, &member) in (0..).zip(&members) {
        for edge in dfa.edges(member) {
            builder.add_edge(number, edge.letter, numbers[classes.group_of(edge.target) as usize]);
        }
        if dfa.is_accepting(member) {
            builder.add_accepting(number);
        }
    }
    builder.assemble(dfa.alphabet().clone())
}
