//! A segment of a GFA graph, read on one strand.

use bytemuck::{Pod, Zeroable};

use crate::strand::Strand;

/// A segment of a graph, on one of its strands. Sides sort by segment, the forward one first.
///
/// ```
/// use wdfa_graph::{Side, Strand};
///
/// let side = Side::new(7, Strand::Forward).flipped();
/// assert_eq!((side.segment(), side.strand(), side.index()), (7, Strand::Reverse, 15));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Side(u32);

impl Side {
    /// The side of the segment with this number, which counts from 0 and must be below 2^31.
    #[inline]
    pub fn new(segment: usize, strand: Strand) -> Self {
        Self(2 * segment as u32 + u32::from(strand == Strand::Reverse))
    }

    /// The segment's number, from 0.
    #[inline]
    pub fn segment(self) -> usize {
        self.index() / 2
    }

    /// Forward if the segment is read as it is written.
    #[inline]
    pub fn strand(self) -> Strand {
        if self.is_forward() { Strand::Forward } else { Strand::Reverse }
    }

    /// Whether the segment is read as it is written.
    #[inline]
    pub fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The same segment on the other strand.
    #[inline]
    #[must_use]
    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The `bases` of the segment as it is written, without the first `skip` that this side reads.
    ///
    /// # Panics
    /// If there are fewer.
    #[inline]
    pub fn without_first<T>(self, skip: usize, bases: &[T]) -> &[T] {
        if self.is_forward() { &bases[skip..] } else { &bases[..bases.len() - skip] }
    }

    /// The side's place in a table with two entries for each segment, the forward one first.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
