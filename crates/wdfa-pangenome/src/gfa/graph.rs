//! The segments, links and paths of a GFA file.

use wdfa_graph::{Base, Side};

use super::Link;

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) segments: Vec<Segment>,
    /// Between sides. Sorted, and each on both strands.
    pub(super) links: Vec<Link<Side>>,
    /// The P and W lines. None is empty.
    pub(super) paths: Vec<Route>,
    /// One for each segment that has an rGFA stable sequence.
    pub(super) stable: Vec<Route>,
}

/// An S line. It may change.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Segment {
    pub name: String,
    /// There is at least one.
    pub bases: Vec<Base>,
}

/// Sides that follow each other on a named sequence. It may change.
#[doc(hidden)]
#[derive(Debug)]
pub struct Route {
    /// For a W line, its sample, haplotype and sequence between tabs.
    pub name: String,
    /// The coordinate of its first base, from 0.
    pub start: u64,
    pub steps: Vec<Side>,
}

impl Graph {
    pub(super) fn side_count(&self) -> usize {
        self.segments.len() * 2
    }

    pub(super) fn bases(&self, side: Side) -> impl ExactSizeIterator<Item = Base> {
        let bases = &self.segments[side.segment()].bases;
        let base_at = move |offset: usize| match side.is_forward() {
            true => bases[offset],
            false => bases[bases.len() - 1 - offset].complement(),
        };
        (0..bases.len()).map(base_at)
    }

    pub(super) fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        Link::targets(&self.links, side)
    }

    /// A side as a P line has it.
    pub(super) fn spell(&self, side: Side) -> String {
        format!("{}{}", self.segments[side.segment()].name, side.strand())
    }
}
