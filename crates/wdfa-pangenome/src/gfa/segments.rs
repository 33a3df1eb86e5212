//! The names and bases of a graph's segments.

use wdfa_automaton::storage::huge_capacity;
use wdfa_graph::Base;

use crate::names::decode;

/// An S line: a named sequence of bases.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// The name that the file gives it.
    pub name: &'a str,
    /// The bases of its forward strand. There is at least one.
    pub bases: &'a [Base],
}

/// A list of segments. A chromosome has millions, with a few bases each, so all share their vectors.
#[derive(Debug)]
pub(super) struct Segments {
    names: String,
    /// Where each segment starts in `names`, and then their end.
    name_starts: Vec<usize>,
    bases: Vec<Base>,
    /// Where each segment starts in `bases`, and then their end.
    base_starts: Vec<usize>,
}

/// The names and sequences of the S lines of one block, as the file spells them.
#[derive(Default)]
pub(super) struct SegmentLines {
    names: String,
    name_ends: Vec<usize>,
    characters: Vec<u8>,
    sequence_ends: Vec<usize>,
}

impl SegmentLines {
    #[inline]
    pub(super) fn push(&mut self, name: &[u8], sequence: &[u8]) {
        match str::from_utf8(name) {
            Ok(name) => self.names.push_str(name),
            Err(_) => self.names.push_str(&decode(name)),
        }
        self.name_ends.push(self.names.len());
        self.characters.extend_from_slice(sequence);
        self.sequence_ends.push(self.characters.len());
    }

    /// The sequences, one after the other.
    pub(super) fn all_characters(&self) -> &[u8] {
        &self.characters
    }

    pub(super) fn sequences(&self) -> impl Iterator<Item = &[u8]> {
        let starts = std::iter::once(&0).chain(&self.sequence_ends);
        starts.zip(&self.sequence_ends).map(|(&start, &end)| &self.characters[start..end])
    }
}

/// Extends a vector that grows large. It moves to huge pages as it grows, since faulting in small
/// ones takes longer than the copy.
fn extend<T>(items: &mut Vec<T>, more: impl ExactSizeIterator<Item = T>) {
    const GROWTH_FACTOR: usize = 3;
    let len = items.len() + more.len();
    if len > items.capacity() {
        let mut moved = huge_capacity(GROWTH_FACTOR * len);
        moved.append(items);
        *items = moved;
    }
    items.extend(more);
}

impl Default for Segments {
    fn default() -> Self {
        Self { names: String::new(), name_starts: vec![0], bases: Vec::new(), base_starts: vec![0] }
    }
}

impl Segments {
    pub(super) fn len(&self) -> usize {
        self.base_starts.len() - 1
    }

    /// The bases of all segments together.
    pub(super) fn base_count(&self) -> u64 {
        self.bases.len() as u64
    }

    #[inline]
    pub(super) fn get(&self, segment: usize) -> Segment<'_> {
        Segment { name: self.name(segment), bases: self.bases(segment) }
    }

    #[inline]
    pub(super) fn name(&self, segment: usize) -> &str {
        &self.names[self.name_starts[segment]..self.name_starts[segment + 1]]
    }

    #[inline]
    pub(super) fn bases(&self, segment: usize) -> &[Base] {
        &self.bases[self.base_starts[segment]..self.base_starts[segment + 1]]
    }

    /// Adds the segments of some more S lines.
    pub(super) fn append(&mut self, later: &SegmentLines) {
        let names_before = self.names.len();
        self.names.push_str(&later.names);
        extend(&mut self.name_starts, later.name_ends.iter().map(|end| names_before + end));
        let bases_before = self.bases.len();
        extend(&mut self.bases, later.characters.iter().copied().map(Base::of));
        extend(&mut self.base_starts, later.sequence_ends.iter().map(|end| bases_before + end));
    }

    /// The same segments in another `order`, which lists each once.
    pub(super) fn in_order(mut self, order: impl Iterator<Item = usize> + Clone) -> Self {
        if order.clone().is_sorted() {
            self.name_starts.shrink_to_fit();
            self.bases.shrink_to_fit();
            self.base_starts.shrink_to_fit();
            return self;
        }
        let mut ordered = Self::default();
        for segment in order {
            ordered.names.push_str(self.name(segment));
            ordered.bases.extend_from_slice(self.bases(segment));
            ordered.name_starts.push(ordered.names.len());
            ordered.base_starts.push(ordered.bases.len());
        }
        ordered
    }
}
