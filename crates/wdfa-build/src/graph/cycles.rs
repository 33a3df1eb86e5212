//! From cycles of the minimum DFA to the segments of a graph.

use std::collections::HashSet;

use wdfa_automaton::{Letter, MinDfa, State};
use wdfa_check::Witness;
use wdfa_graph::NodeClasses;
use wdfa_pangenome::SequenceGraph;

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
        segments.into_iter().map(|segment| graph.segments()[segment].name.clone()).collect()
    }
}

/// The segments on the witness's cycles, in order of their numbers.
pub(super) fn segments_of_witness(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    witness: &Witness,
) -> Vec<usize> {
    segments_along(graph, dfa, witness.states().into_iter(), witness.cycle())
}

/// The segments on every cycle that spells the same word as the witness's cycles.
pub(super) fn segments_of_same_word_cycles(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    witness: &Witness,
) -> Vec<usize> {
    let comes_back = |&class: &State| dfa.run(class, witness.cycle()) == Some(class);
    segments_along(graph, dfa, (0..dfa.state_count() as State).filter(comes_back), witness.cycle())
}

/// The segments on the cycles that spell `cycle` from each of `starts`.
fn segments_along(
    graph: &SequenceGraph,
    dfa: &MinDfa,
    starts: impl Iterator<Item = State>,
    cycle: &[Letter],
) -> Vec<usize> {
    let mut classes = HashSet::new();
    for start in starts {
        let mut letters = cycle.iter();
        let next = |&class: &State| dfa.next(class, *letters.next()?);
        classes.extend(std::iter::successors(Some(start), next));
    }
    segments_on_cycles(graph, dfa, classes.into_iter().collect())
}

/// The segments on any cycle.
pub(super) fn segments_of_all_cycles(graph: &SequenceGraph, dfa: &MinDfa) -> Vec<usize> {
    segments_on_cycles(graph, dfa, wdfa_check::states_on_cycles(dfa))
}

/// The segments of those nodes that `classes` stand for and that lie on a cycle of the graph.
fn segments_on_cycles(graph: &SequenceGraph, dfa: &MinDfa, mut classes: Vec<State>) -> Vec<usize> {
    classes.sort_unstable();
    let has_one_of_classes = |entry: &NodeClasses| {
        let first_candidate = classes.partition_point(|&class| class < entry.classes.start);
        classes.get(first_candidate).is_some_and(|class| entry.classes.contains(class))
    };
    let entries = super::node_classes(graph, dfa);
    let nodes: Vec<u32> =
        entries.into_iter().filter(has_one_of_classes).map(|entry| entry.node).collect();
    // A class also stands for nodes that only start like the cycle, and lead away from it.
    let mut segments: Vec<usize> =
        graph.on_cycles(&nodes).into_iter().map(|node| graph.segment_of(node)).collect();
    segments.sort_unstable();
    segments.dedup();
    segments
}
