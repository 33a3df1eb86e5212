//! The segments, links and paths of a GFA file.

use super::Link;
use crate::bases::complement;

/// A segment in a direction: twice its number, plus one if it is reversed.
pub(super) type Side = u32;

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) segments: Vec<Segment>,
    /// Between sides. Sorted, and each on both strands.
    pub(super) links: Vec<Link>,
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
    /// Indexes into `ACGNT`. There is at least one.
    pub letters: Vec<u8>,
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

pub(super) fn segment_of(side: Side) -> usize {
    side as usize / 2
}

pub(super) fn is_forward(side: Side) -> bool {
    side.is_multiple_of(2)
}

impl Graph {
    pub(super) fn side_count(&self) -> usize {
        self.segments.len() * 2
    }

    pub(super) fn letters(&self, side: Side) -> impl ExactSizeIterator<Item = u8> {
        let letters = &self.segments[segment_of(side)].letters;
        let read = move |place: usize| match is_forward(side) {
            true => letters[place],
            false => complement(letters[letters.len() - 1 - place]),
        };
        (0..letters.len()).map(read)
    }

    pub(super) fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        Link::targets(&self.links, side)
    }

    /// A side as a P line has it.
    pub(super) fn spell(&self, side: Side) -> String {
        let sign = if is_forward(side) { '+' } else { '-' };
        format!("{}{sign}", self.segments[segment_of(side)].name)
    }
}
