//! Finds the sides at which a graph's walks start and end.

use wdfa_graph::{Side, Strand};
use wdfa_io::Cause;

use super::graph::GfaGraph;

/// The sides that walks start with, and those that they end with.
#[derive(Default)]
pub(super) struct Terminals {
    pub(super) starts: Vec<Side>,
    pub(super) ends: Vec<Side>,
}

/// The first and the last steps of the paths, or the tips if the graph has no paths.
pub(super) fn of(graph: &GfaGraph) -> Result<Terminals, Cause> {
    let mut terminals = Terminals::default();
    for path in &graph.paths {
        terminals.starts.extend(path.steps.first());
        terminals.ends.extend(path.steps.last());
    }
    if graph.paths.is_empty() {
        add_tips(graph, &mut terminals);
    }
    if terminals.starts.is_empty() || terminals.ends.is_empty() {
        return Err(Cause::Invalid(
            "it has no paths and no tips to walk between; add a P line".into(),
        ));
    }
    Ok(terminals)
}

/// Adds the *tips* of each connected component: the sides that no link enters as starts, and the
/// sides that no link leaves as ends.
fn add_tips(graph: &GfaGraph, terminals: &mut Terminals) {
    let mut seen = vec![false; graph.side_count()];
    for segment in 0..graph.segments.len() {
        let first = Side::new(segment, Strand::Forward);
        if seen[first.index()] || seen[first.flipped().index()] {
            continue;
        }
        let mut component = connected(graph, first, &mut seen);
        let has_inversion = seen[first.flipped().index()];
        // A tip is a start on one strand and an end on the other, so one strand must be chosen:
        // the one that reads most segments forwards.
        let reverse_count = component.iter().filter(|side| !side.is_forward()).count();
        if 2 * reverse_count > component.len() {
            component.iter_mut().for_each(|side| *side = side.flipped());
        }
        for (tips, are_starts) in [(&mut terminals.starts, true), (&mut terminals.ends, false)] {
            let outwards = |side: Side| if are_starts { side.flipped() } else { side };
            let is_tip = |&side: &Side| graph.successors(outwards(side)).next().is_none();
            let mut component_tips: Vec<Side> = component.iter().copied().filter(is_tip).collect();
            // An inversion joins the strands. Then only the tips' own directions tell them apart.
            if has_inversion && component_tips.iter().copied().any(Side::is_forward) {
                component_tips.retain(|&side| side.is_forward());
            }
            tips.append(&mut component_tips);
        }
    }
}

/// The sides that links join to `first`, with or against their direction. They are marked as
/// `seen`.
fn connected(graph: &GfaGraph, first: Side, seen: &mut [bool]) -> Vec<Side> {
    let mut component = Vec::new();
    let mut stack = vec![first];
    while let Some(side) = stack.pop() {
        if seen[side.index()] {
            continue;
        }
        seen[side.index()] = true;
        component.push(side);
        let predecessors = graph.successors(side.flipped()).map(Side::flipped);
        stack.extend(graph.successors(side));
        stack.extend(predecessors);
    }
    component
}
