//! A graph as `wdfa-graph` reads it, to store it in an index.

use wdfa_graph::{Base, Direction, NamedRoute, SegmentGraph, Side};

use super::SequenceGraph;
use super::graph::Route;

impl SegmentGraph for SequenceGraph {
    fn segment_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.segments().map(|segment| segment.name)
    }

    #[inline]
    fn segment_bases(&self, segment: usize) -> &[Base] {
        self.graph.segments.bases(segment)
    }

    fn node_sides(&self) -> &[Side] {
        self.sides()
    }

    fn node_skips(&self) -> &[u32] {
        &self.kept.skips
    }

    fn overlap(&self, from: Side, to: Side) -> u32 {
        self.graph.overlap(from, to)
    }

    fn node_links(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.kept.links.iter().map(|link| (link.from, link.to))
    }

    fn entrances(&self, direction: Direction) -> &[u32] {
        self.kept.first_nodes(direction)
    }

    fn named_routes(&self) -> impl Iterator<Item = NamedRoute<'_>> {
        self.routes().map(Route::as_named)
    }

    fn copied_step(&self, segment: usize) -> Option<&str> {
        self.graph.copied_steps.get(&segment).map(String::as_str)
    }
}
