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

/// An S line: a named sequence of bases.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Segment {
    /// The name that the file gives it.
    pub name: String,
    /// The bases of its forward strand. There is at least one.
    pub bases: Vec<Base>,
}

/// Sides that follow each other along a named sequence. A route is a P line, a W line, or one
/// segment of an rGFA stable sequence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Route {
    /// The name of the sequence. For a W line, this is the sample, the haplotype and the sequence
    /// with tabs between them, which [`wdfa_io::path_name`] spells for a user.
    pub name: String,
    /// The coordinate of the route's first base on that sequence, from 0.
    pub start: u64,
    /// The sides in the order of reading. There is at least one.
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
