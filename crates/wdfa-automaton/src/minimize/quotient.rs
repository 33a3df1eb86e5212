//! The DFA whose states are the classes, numbered depth first, which lays paths out as chains.

use rayon::prelude::*;

use super::partition::Partition;
use crate::storage::{huge_capacity, huge_vec, prefetch};
use crate::{Dfa, Edge, Nfa, NfaBuilder, State};

/// How many classes ahead their edges are loaded.
const LOOK_AHEAD: usize = 16;

/// The edges between classes, each of which goes by the number of its first state.
struct Graph {
    /// Where each state's edges start, and then their end. Only first states have any.
    starts: Vec<usize>,
    edges: Vec<Edge>,
    accepting: Vec<State>,
    source: State,
}

pub(super) fn build(dfa: &Dfa, classes: Partition) -> Nfa {
    let graph = Graph::new(dfa, classes);
    let order = graph.depth_first_order();
    let mut numbers = huge_vec(0, dfa.state_count() as usize);
    for (number, &class) in (0..).zip(&order) {
        numbers[class as usize] = number;
    }
    let Graph { starts, mut edges, accepting, .. } = graph;
    edges.par_iter_mut().for_each(|edge| edge.target = numbers[edge.target as usize]);

    let mut builder = NfaBuilder { reversed: dfa.is_reversed(), ..NfaBuilder::new() };
    let source = builder.add_states(order.len());
    builder.add_source(source);
    builder.listed = huge_capacity(edges.len());
    for (number, &class) in order.iter().enumerate() {
        if let Some(&[soon, .., later]) = order.get(number + LOOK_AHEAD..number + 2 * LOOK_AHEAD) {
            prefetch(&starts, later as usize);
            prefetch(&edges, starts[soon as usize]);
        }
        // Listing every edge keeps the list sorted. The builder finds the chains all the same.
        let own = &edges[starts[class as usize]..starts[class as usize + 1]];
        builder.listed.extend(own.iter().map(|&edge| (number as State, edge)));
    }
    drop((starts, edges));
    for class in accepting {
        builder.add_accepting(numbers[class as usize]);
    }
    builder.assemble(dfa.alphabet().clone())
}

impl Graph {
    fn new(dfa: &Dfa, classes: Partition) -> Self {
        let first_of = classes.into_first_members();
        let is_first = |state: &State| first_of[*state as usize] == *state;
        let mut starts = huge_vec(0, first_of.len() + 1);
        let mut edges = huge_capacity(dfa.edge_count() as usize);
        for state in 0..first_of.len() as State {
            if is_first(&state) {
                edges.extend(dfa.edges(state));
            }
            starts[state as usize + 1] = edges.len();
        }
        edges.par_iter_mut().for_each(|edge| edge.target = first_of[edge.target as usize]);
        let accepting = dfa.accepting_states().filter(is_first).collect();
        Self { starts, edges, accepting, source: first_of[dfa.source() as usize] }
    }

    /// The classes, as a walk first meets them that tries smaller letters first.
    fn depth_first_order(&self) -> Vec<State> {
        // A bit a class stays in the cache, where a byte would not.
        let mut seen = vec![0u64; self.starts.len().div_ceil(64)];
        let bit_of = |class: State| 1 << (class % 64);
        let mut order = Vec::new();
        let mut stack = vec![self.source];
        while let Some(class) = stack.pop() {
            if seen[class as usize / 64] & bit_of(class) != 0 {
                continue;
            }
            seen[class as usize / 64] |= bit_of(class);
            order.push(class);
            let own = &self.edges[self.starts[class as usize]..self.starts[class as usize + 1]];
            let targets = own.iter().rev().map(|edge| edge.target);
            stack.extend(targets.filter(|&next| seen[next as usize / 64] & bit_of(next) == 0));
        }
        order
    }
}
