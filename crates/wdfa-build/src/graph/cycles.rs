//! From cycles of the minimum DFA to the segments of a graph.

use std::collections::HashSet;

use wdfa_automaton::{Letter, MinDfa, State};
use wdfa_check::Witness;
use wdfa_graph::NodeClasses;
use wdfa_pangenome::SequenceGraph;

use super::twins::states_on_twin_cycles;
use crate::language::Language;

impl Language {
    /// For a GFA graph, the names of the segments on the cycles of a witness. Any other language
    /// has no segments.
    ///
    /// # Panics
    /// If `dfa` is not the language's minimum DFA.
    pub fn segments_of(&self, dfa: &MinDfa, witness: &Witness) -> Vec<String> {
        let Some(graph) = self.graph() else { return Vec::new() };
        let segments = segments_of_witness(graph, dfa, witness);
        segments.into_iter().map(|segment| graph.segment(segment).name.to_owned()).collect()
    }
}

/// The segments on the witness's cycles, in order of their numbers.
pub(super) fn segments_of_witness(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    witness: &Witness,
) -> Vec<usize> {
    let classes = classes_along(dfa, witness.states().into_iter(), witness.cycle());
    segments_on_cycles(graph, dfa, classes)
}

/// The segments on every cycle that spells the same word as the witness's cycles, and on the cycles that
/// share any other word.
pub(super) fn segments_of_same_word_cycles(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    witness: &Witness,
) -> Vec<usize> {
    let comes_back = |&class: &State| dfa.run(class, witness.cycle()) == Some(class);
    let starts = (0..dfa.state_count() as State).filter(comes_back);
    let mut classes = classes_along(dfa, starts, witness.cycle());
    classes.extend(states_on_twin_cycles(dfa, 2));
    segments_on_cycles(graph, dfa, classes)
}

/// The classes on the cycles that spell `cycle` from each of `starts`.
fn classes_along(
    dfa: &MinDfa,
    starts: impl Iterator<Item = State>,
    cycle: &[Letter],
) -> Vec<State> {
    let mut classes = HashSet::new();
    for start in starts {
        let mut letters = cycle.iter();
        let next = |&class: &State| dfa.next(class, *letters.next()?);
        classes.extend(std::iter::successors(Some(start), next));
    }
    classes.into_iter().collect()
}

/// The segments on any cycle.
pub(super) fn segments_of_all_cycles(graph: &SequenceGraph, dfa: &MinDfa) -> Vec<usize> {
    segments_on_cycles(graph, dfa, wdfa_check::states_on_cycles(dfa))
}

/// The segments of those nodes that `classes` stand for and that lie on a cycle of the graph.
pub(super) fn segments_on_cycles(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    mut classes: Vec<State>,
) -> Vec<usize> {
    classes.sort_unstable();
    classes.dedup();
    let classes_before = |end: State| classes.partition_point(|&class| class < end);
    let mut pairs_by_node = vec![0; graph.sides().len()];
    for NodeClasses { node, classes: range, .. } in NodeClasses::all(graph, dfa) {
        pairs_by_node[node as usize] += classes_before(range.end) - classes_before(range.start);
    }
    // A class also stands for nodes that only start like the cycle, and lead away from it. A node of the
    // cycle has one of the classes for each of its bases.
    let has_enough = |&node: &u32| pairs_by_node[node as usize] >= graph.node_len(node);
    let nodes: Vec<u32> = (0..graph.sides().len() as u32).filter(has_enough).collect();
    let mut segments: Vec<usize> =
        graph.on_cycles(&nodes).into_iter().map(|node| graph.segment_of(node)).collect();
    segments.sort_unstable();
    segments.dedup();
    segments
}
