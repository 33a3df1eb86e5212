//! Finds the sides at which a graph's walks start and end.

use std::cmp::Reverse;

use wdfa_graph::{Side, Strand};

use super::graph::GfaGraph;

/// The sides that walks start with, and those that they end with.
#[derive(Default)]
pub(super) struct Terminals {
    pub(super) starts: Vec<Side>,
    pub(super) ends: Vec<Side>,
}

/// The first and the last steps of the paths and the marked segments, or the tips if the graph has neither.
pub(super) fn of(graph: &GfaGraph) -> Terminals {
    let mut terminals = Terminals::default();
    for path in &graph.paths {
        terminals.starts.extend(path.steps.first());
        terminals.ends.extend(path.steps.last());
    }
    for &(side, mark) in &graph.marked {
        terminals.starts.extend(mark.starts_walks.then_some(side));
        terminals.ends.extend(mark.ends_walks.then_some(side));
    }
    if graph.paths.is_empty() && graph.marked.is_empty() {
        add_tips(graph, &mut terminals);
    }
    terminals
}

/// The *openings* of the connected components that have no segment that `is_used`. An opening is a side at
/// which walks both start and end, as those round a circle must somewhere.
///
/// A graph with paths gets them only for its closed components, which have no tip. Each segment of such a
/// component is then on a walk between openings.
pub(super) fn openings(graph: &GfaGraph, is_used: &[bool]) -> Vec<Side> {
    let mut openings = Vec::new();
    if !is_used.contains(&false) || !graph.marked.is_empty() {
        return openings;
    }
    let mut seen = vec![false; graph.side_count()];
    let mut follows_opening = vec![false; graph.side_count()];
    // A side leads to an opening just if that leads to the side on the other strand.
    let mut follows_flipped_opening = follows_opening.clone();
    for segment in (0..is_used.len()).filter(|&segment| !is_used[segment]) {
        let mut component = new_component(graph, segment, &mut seen);
        let is_dead_end = |side: Side| graph.successors(side).next().is_none();
        let has_tip =
            component.iter().any(|&side| is_dead_end(side) || is_dead_end(side.flipped()));
        if component.iter().any(|side| is_used[side.segment()])
            || (has_tip && !graph.paths.is_empty())
        {
            continue;
        }
        component.sort_unstable_by_key(|&side| (Reverse(graph.bases(side).len()), side));
        for side in component {
            let is_on_walk = |own: Side| {
                follows_opening[own.index()] && follows_flipped_opening[own.flipped().index()]
            };
            if !is_on_walk(side) && !is_on_walk(side.flipped()) {
                openings.push(side);
                graph.search_depth_first(&[side], &mut follows_opening, |_| {});
                graph.search_depth_first(&[side.flipped()], &mut follows_flipped_opening, |_| {});
            }
        }
    }
    openings
}

/// Adds the *tips* of each connected component: the sides that no link enters as starts, and the
/// sides that no link leaves as ends.
fn add_tips(graph: &GfaGraph, terminals: &mut Terminals) {
    let mut seen = vec![false; graph.side_count()];
    for segment in 0..graph.segments.len() {
        let component = new_component(graph, segment, &mut seen);
        let has_inversion =
            Strand::BOTH.iter().all(|&strand| seen[Side::new(segment, strand).index()]);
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

/// The sides that links join to `segment`, with or against their direction, unless it has been `seen`. They
/// are marked as that.
fn new_component(graph: &GfaGraph, segment: usize, seen: &mut [bool]) -> Vec<Side> {
    let first = Side::new(segment, Strand::Forward);
    let mut component = Vec::new();
    if seen[first.index()] || seen[first.flipped().index()] {
        return component;
    }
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
    // A tip is a start on one strand and an end on the other, so one strand must be chosen:
    // the one that reads most segments forwards.
    let reverse_count = component.iter().filter(|side| !side.is_forward()).count();
    if 2 * reverse_count > component.len() {
        component.iter_mut().for_each(|side| *side = side.flipped());
    }
    component
}
