//! From what a step has counted to the extra states of each segment.

use std::cmp::Reverse;

use wdfa_automaton::{Crowd, MinDfa, State};
use wdfa_index::Meeting;
use wdfa_pangenome::SequenceGraph;

use crate::evidence::{Evidence, Numbering, Subsets};

/// One segment's extra states.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    pub(crate) segment: usize,
    pub(crate) extra_states: u64,
    /// The state of the minimum DFA that has most of them, if the engine has made any.
    pub(crate) worst_class: Option<State>,
}

/// The segments that have extra states, worst first. A class that stands for several segments counts
/// for each. There is no answer if the states cannot be traced to segments.
pub(crate) fn loads(graph: &SequenceGraph, evidence: &Evidence<'_>) -> Option<Vec<Load>> {
    let unloaded = |segment| Load { segment, extra_states: 0, worst_class: None };
    let mut loads: Vec<Load> = (0..graph.segments().len()).map(unloaded).collect();
    match evidence {
        Evidence::None => {}
        Evidence::Subsets(all) => add_sets(graph, &all[0], &mut loads)?,
        Evidence::Classes(dfa) => {
            each_class(graph, dfa, |segment, _| loads[segment].extra_states += 1);
            // A base has a class on each strand without any growth.
            for (load, segment) in loads.iter_mut().zip(graph.segments()) {
                load.extra_states =
                    load.extra_states.saturating_sub(2 * segment.bases.len() as u64);
            }
        }
        Evidence::Copies { minimum, copies } => {
            let copies_of = |class: State| copies[class as usize];
            each_class(graph, &minimum.dfa, |segment, class| {
                let load = &mut loads[segment];
                load.extra_states += u64::from(copies_of(class).saturating_sub(1));
                if load.worst_class.is_none_or(|worst| copies_of(class) > copies_of(worst)) {
                    load.worst_class = Some(class);
                }
            });
        }
    }
    loads.retain(|load| load.extra_states > 0);
    loads.sort_by_key(|load| Reverse(load.extra_states));
    Some(loads)
}

fn add_sets(graph: &SequenceGraph, subsets: &Subsets, loads: &mut [Load]) -> Option<()> {
    let numbering = Numbering::new(graph.state_count().max(1), subsets.is_mirrored);
    let mut crowds: Vec<Crowd> = subsets.overgrowth.crowds.clone();
    crowds.iter_mut().for_each(|crowd| crowd.state = numbering.as_read(crowd.state));
    crowds.sort_unstable_by_key(|crowd| crowd.state);
    let nodes = graph.nodes_of_states(crowds.iter().map(|crowd| crowd.state))?;
    for (crowd, node) in crowds.iter().zip(nodes) {
        loads[graph.segment_of(node)].extra_states += crowd.sets;
    }
    Some(())
}

/// Reports each segment with each class that stands for it, once.
fn each_class(graph: &SequenceGraph, dfa: &MinDfa, mut report: impl FnMut(usize, State)) {
    let segment = |meeting: &Meeting| graph.segment_of(meeting.node);
    let mut meetings = super::meetings(graph, dfa);
    meetings.sort_unstable_by_key(|meeting| (segment(meeting), meeting.classes.start));
    for own_meetings in meetings.chunk_by(|a, b| segment(a) == segment(b)) {
        let mut first_unreported = 0;
        for meeting in own_meetings {
            let new_classes = meeting.classes.start.max(first_unreported)..meeting.classes.end;
            new_classes.for_each(|class| report(segment(meeting), class));
            first_unreported = meeting.classes.end.max(first_unreported);
        }
    }
}
