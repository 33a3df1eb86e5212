//! Finds the sides at which a graph's walks start and end.

use std::cmp::Reverse;

use wdfa_graph::{Side, Strand};

use super::Link;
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

/// The sides that are on walks between some terminals, while *openings* are added to those. An opening is a side
/// at which walks both start and end, as those round a circle must somewhere.
struct Coverage<'a> {
    graph: &'a GfaGraph,
    /// By the [index](Side::index) of a side.
    follows_start: Vec<bool>,
    /// A side leads to an end just if that end leads to the side on the other strand.
    follows_flipped_end: Vec<bool>,
    openings: Vec<Side>,
}

impl<'a> Coverage<'a> {
    fn new(graph: &'a GfaGraph, terminals: &Terminals) -> Self {
        let no_sides = || vec![false; graph.side_count()];
        let mut coverage = Self {
            graph,
            follows_start: no_sides(),
            follows_flipped_end: no_sides(),
            openings: Vec::new(),
        };
        coverage.add_terminals(&terminals.starts, &terminals.ends);
        coverage
    }

    fn add_terminals(&mut self, starts: &[Side], ends: &[Side]) {
        let flipped_ends: Vec<Side> = ends.iter().map(|end| end.flipped()).collect();
        self.graph.search_depth_first(starts, &mut self.follows_start, |_| {});
        self.graph.search_depth_first(&flipped_ends, &mut self.follows_flipped_end, |_| {});
    }

    /// Whether a walk passes `from` and then `to`. Those are one side, or the two of a link.
    fn has_walk(&self, Link { from, to }: Link<Side>) -> bool {
        self.follows_start[from.index()] && self.follows_flipped_end[to.flipped().index()]
    }

    /// Adds the openings that put a link, or a single side, on a walk. Either strand will do.
    fn cover(&mut self, link: Link<Side>) {
        if self.has_walk(link) || self.has_walk(link.on_other_strand()) {
            return;
        }
        for side in [link.from, link.to] {
            if !self.has_walk(Link { from: side, to: side }) {
                self.openings.push(side);
                self.add_terminals(&[side], &[side]);
            }
        }
    }
}

/// The openings that put every segment and link on a walk, beside the `terminals`. `incomplete` has a segment of
/// each connected component that needs any. The longest segments are taken first.
///
/// Paths say what the language is. So a graph with paths gets openings only for its *closed* components, which
/// have no path and no tip.
pub(super) fn openings(graph: &GfaGraph, terminals: &Terminals, incomplete: &[usize]) -> Vec<Side> {
    if incomplete.is_empty() || !graph.marked.is_empty() {
        return Vec::new();
    }
    let mut coverage = Coverage::new(graph, terminals);
    let mut seen = vec![false; graph.side_count()];
    for &segment in incomplete {
        let mut component = new_component(graph, segment, &mut seen);
        let opens_component = |side: Side| {
            coverage.follows_start[side.index()] || graph.successors(side).next().is_none()
        };
        let is_closed =
            !component.iter().any(|&side| opens_component(side) || opens_component(side.flipped()));
        if !is_closed && !graph.paths.is_empty() {
            continue;
        }
        component.sort_unstable_by_key(|&side| (Reverse(graph.bases(side).len()), side));
        component.iter().for_each(|&side| coverage.cover(Link { from: side, to: side }));
        for &from in &component {
            graph.successors(from).for_each(|to| coverage.cover(Link { from, to }));
        }
    }
    coverage.openings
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
