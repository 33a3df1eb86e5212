//! The segments, links and paths of a GFA file.

use wdfa_graph::{Base, Side};

use super::Link;

/// A GFA file with all its names resolved to the numbers of segments.
#[derive(Debug, Default)]
pub(super) struct GfaGraph {
    pub(super) segments: Vec<Segment>,
    /// The links, sorted. Each is listed on both strands.
    pub(super) links: Vec<Link<Side>>,
    /// The P and W lines that have any steps.
    pub(super) paths: Vec<Route>,
    /// A route of one step for each segment that lies on an rGFA stable sequence.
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

impl GfaGraph {
    pub(super) fn side_count(&self) -> usize {
        self.segments.len() * 2
    }

    /// The bases of `side` in the order of reading.
    pub(super) fn bases(&self, side: Side) -> impl ExactSizeIterator<Item = Base> {
        let bases = &self.segments[side.segment()].bases;
        let base_at = move |offset: usize| match side.is_forward() {
            true => bases[offset],
            false => bases[bases.len() - 1 - offset].complement(),
        };
        (0..bases.len()).map(base_at)
    }

    /// The sides that a link leads to from `side`, in increasing order.
    pub(super) fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        Link::targets(&self.links, side)
    }

    /// Spells `side` as a P line does: the segment's name, and `+` or `-`.
    pub(super) fn step_name(&self, side: Side) -> String {
        format!("{}{}", self.segments[side.segment()].name, side.strand())
    }
}
