//! From the evidence of a run to the extra states of each segment.

use std::cmp::Reverse;

use wdfa_automaton::{Crowd, MinDfa, State};
use wdfa_graph::NodeClasses;
use wdfa_pangenome::SequenceGraph;

use crate::evidence::{Evidence, Subsets};
use crate::numbering::Numbering;

/// One segment's extra states.
#[derive(Clone, Copy)]
pub(crate) struct SegmentGrowth {
    pub(crate) segment: usize,
    pub(crate) extra_states: u64,
    /// The segment's class that has the most copies, if the engine has made any.
    pub(crate) worst_class: Option<State>,
}

/// Lists the segments that have extra states, worst first. A class that stands for several segments
/// counts for each. Returns `None` if the states cannot be traced to segments.
pub(crate) fn growth_by_segment(
    graph: &SequenceGraph,
    evidence: &Evidence<'_>,
) -> Option<Vec<SegmentGrowth>> {
    let no_growth = |segment| SegmentGrowth { segment, extra_states: 0, worst_class: None };
    // Most builds have no evidence, and are spared a table with an entry for each segment.
    let table_len = if matches!(evidence, Evidence::None) { 0 } else { graph.segments().len() };
    let mut growths: Vec<SegmentGrowth> = (0..table_len).map(no_growth).collect();
    match evidence {
        Evidence::None => {}
        Evidence::Subsets(all) => add_sets(graph, &all[0], &mut growths)?,
        Evidence::Classes(dfa) => {
            for_each_class(graph, dfa, |segment, _| growths[segment].extra_states += 1);
            // Even without growth, a base has one class on each strand.
            for (growth, segment) in growths.iter_mut().zip(graph.segments()) {
                let usual_classes = 2 * segment.bases.len() as u64;
                growth.extra_states = growth.extra_states.saturating_sub(usual_classes);
            }
        }
        Evidence::Copies { minimum, copies } => {
            let copies_of = |class: State| copies[class as usize];
            for_each_class(graph, &minimum.dfa, |segment, class| {
                let growth = &mut growths[segment];
                growth.extra_states += u64::from(copies_of(class).saturating_sub(1));
                if growth.worst_class.is_none_or(|worst| copies_of(class) > copies_of(worst)) {
                    growth.worst_class = Some(class);
                }
            });
        }
    }
    growths.retain(|growth| growth.extra_states > 0);
    growths.sort_by_key(|growth| Reverse(growth.extra_states));
    Some(growths)
}

/// Charges the sets of a subset construction to the segments of their input states.
fn add_sets(graph: &SequenceGraph, subsets: &Subsets, growths: &mut [SegmentGrowth]) -> Option<()> {
    let numbering = Numbering::new(graph.state_count().max(1), subsets.is_mirrored);
    let mut crowds: Vec<Crowd> = subsets.overgrowth.crowds.clone();
    crowds.iter_mut().for_each(|crowd| crowd.state = numbering.as_read(crowd.state));
    crowds.sort_unstable_by_key(|crowd| crowd.state);
    let nodes = graph.nodes_of_states(crowds.iter().map(|crowd| crowd.state))?;
    for (crowd, node) in crowds.iter().zip(nodes) {
        growths[graph.segment_of(node)].extra_states += crowd.sets;
    }
    Some(())
}

/// Calls `report` once for each pair of a segment and a class that stands for it.
fn for_each_class(graph: &SequenceGraph, dfa: &MinDfa, mut report: impl FnMut(usize, State)) {
    let segment = |entry: &NodeClasses| graph.segment_of(entry.node);
    let mut entries = NodeClasses::all(graph, dfa);
    entries.sort_unstable_by_key(|entry| (segment(entry), entry.classes.start));
    for segment_entries in entries.chunk_by(|a, b| segment(a) == segment(b)) {
        let mut first_unreported = 0;
        for entry in segment_entries {
            let new_classes = entry.classes.start.max(first_unreported)..entry.classes.end;
            new_classes.for_each(|class| report(segment(entry), class));
            first_unreported = entry.classes.end.max(first_unreported);
        }
    }
}
