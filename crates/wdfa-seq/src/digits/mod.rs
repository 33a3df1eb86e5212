//! A dynamic string of digits of 1 to 7 bits: a [`BitVector`](crate::BitVector), or one level of
//! [`Symbols`](crate::Symbols).
//!
//! | layer | holds | counts in |
//! |---|---|---|
//! | [`CountTree`] | the segments, as its leaves | 64 bits |
//! | [`Segment`] | up to 63 blocks | 16 bits |
//! | [`block`] | up to 1,024 digits | popcounts |
//!
//! The leaves of a plain B-tree are half empty after a split. Here a segment allocates only the
//! blocks that it uses, and packs them anew when they are under 90% full. The wide counters of the
//! tree cost little, since there is one set for tens of thousands of digits.

mod block;
mod directory;
mod ones;
mod packed;
mod segment;

pub(crate) use packed::Packed;
use segment::{Cursor, PACKED_BLOCK_LEN, Segment};

use crate::capacity;
use crate::count_tree::{CountTree, LENGTH, MINUS_ONE};

/// The most bits in a digit. Wider digits would give `Symbols` fewer levels, but each further bit
/// doubles the counters.
pub(crate) const MAX_WIDTH: usize = 7;
/// The length of the segments of a new string, which can grow by a quarter before they split.
const NEW_SEGMENT_LEN: usize = 48 * PACKED_BLOCK_LEN;
/// All segments are merged and cut anew when their average length falls below this.
///
/// That bounds the share of their directories in the space. It takes a number of removals in
/// proportion to the length to get here from [`NEW_SEGMENT_LEN`], and those pay for the merge.
const MIN_AVERAGE_SEGMENT_LEN: usize = 29 * PACKED_BLOCK_LEN;

/// A place in [`Digits`]. It is valid until the string changes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    segment: usize,
    cursor: Cursor,
}

/// The methods that are always inlined are meant to run within [`accelerated`](crate::cpu::accelerated).
#[derive(Clone, Debug)]
pub(crate) struct Digits {
    /// Counts the length and each digit.
    tree: CountTree,
    /// By their numbers as leaves of the tree, which are not their order in the string.
    segments: Vec<Segment>,
    /// The bits of a digit.
    width: usize,
}

impl Digits {
    /// The string `packed`, built in linear time.
    pub(crate) fn new(packed: &Packed) -> Self {
        let width = packed.width();
        let segment_count = packed.len().div_ceil(NEW_SEGMENT_LEN as u64).max(1) as usize;
        let mut tree = CountTree::new(1 + (1 << width));
        let mut segments = Vec::with_capacity(segment_count);
        for index in 0..segment_count {
            let start = index as u64 * NEW_SEGMENT_LEN as u64;
            let len = (packed.len() - start).min(NEW_SEGMENT_LEN as u64);
            let segment = Segment::new(packed, start, len as usize);
            tree.fill_last(&counts(&segment, width), index + 1 < segment_count);
            segments.push(segment);
        }
        Self { tree, segments, width }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u64 {
        self.tree.total(LENGTH)
    }

    /// How often `digit` occurs.
    #[inline(always)]
    pub(crate) fn count(&self, digit: u8) -> u64 {
        self.tree.total(column(digit))
    }

    /// The place of `position`, which may be the end.
    #[inline(always)]
    pub(crate) fn locate(&self, position: u64) -> Place {
        self.locate_and_sum(position, LENGTH).0
    }

    /// The place of `position`, which may be the end, and how often `digit` occurs before it.
    #[inline(always)]
    pub(crate) fn locate_and_rank(&self, digit: u8, position: u64) -> (Place, u64) {
        let (place, before_segment) = self.locate_and_sum(position, column(digit));
        let in_segment = self.segments[place.segment].rank(digit, place.cursor);
        (place, before_segment + in_segment as u64)
    }

    /// The digit at `place`, which must not be the end.
    #[inline(always)]
    pub(crate) fn get(&self, place: Place) -> u8 {
        self.segments[place.segment].get(place.cursor)
    }

    /// How often `digit` occurs before `place`.
    #[inline(always)]
    pub(crate) fn rank(&self, digit: u8, place: Place) -> u64 {
        let in_segment = self.segments[place.segment].rank(digit, place.cursor);
        self.tree.before(place.segment, column(digit)) + in_segment as u64
    }

    /// The position of the occurrence of `digit` that has `rank` others before it. It must exist.
    #[inline(always)]
    pub(crate) fn select(&self, digit: u8, rank: u64) -> u64 {
        let found = self.tree.find_and_sum(column(digit), rank, LENGTH);
        let segment = &self.segments[found.leaf];
        segment.prefetch(found.offset, found.count);
        found.before + segment.select(digit, found.offset as usize) as u64
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, Place { segment, cursor }: Place, digit: u8) {
        self.segments[segment].insert(cursor, digit);
        self.tree.add(segment, [(LENGTH, 1), (column(digit), 1)]);
        if self.segments[segment].len() == segment::MAX_LEN {
            self.split(segment);
        }
    }

    /// Takes out the digit at `place`, which must not be the end, and returns it.
    #[inline(always)]
    pub(crate) fn remove(&mut self, Place { segment, cursor }: Place) -> u8 {
        let digit = self.segments[segment].remove(cursor);
        self.tree.add(segment, [(LENGTH, MINUS_ONE), (column(digit), MINUS_ONE)]);
        // The last segment of a new string may be short, so one is left out of the average.
        let other_segments = self.segments.len() as u64 - 1;
        if self.len() < other_segments * MIN_AVERAGE_SEGMENT_LEN as u64 {
            self.merge_segments();
        }
        digit
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let in_segments: usize = self.segments.iter().map(Segment::heap_bytes).sum();
        self.tree.heap_bytes() + capacity::bytes(&self.segments) + in_segments
    }

    /// The place of `position`, and the sum of the tree's `column` over the segments before it.
    #[inline(always)]
    fn locate_and_sum(&self, position: u64, column: usize) -> (Place, u64) {
        assert!(position <= self.len(), "position {position} is past the end, {}", self.len());
        let found = self.tree.find_and_sum(LENGTH, position, column);
        let segment = &self.segments[found.leaf];
        segment.prefetch(found.offset, found.count);
        let cursor = segment.locate(found.offset as usize);
        (Place { segment: found.leaf, cursor }, found.before)
    }

    #[cold]
    fn split(&mut self, segment: usize) {
        let upper = self.segments[segment].split_off();
        capacity::push(&mut self.segments, upper);
        self.tree.split(segment, &counts(&self.segments[segment], self.width));
    }

    #[cold]
    fn merge_segments(&mut self) {
        let mut packed = Packed::with_capacity(self.width, self.len());
        while packed.len() < self.len() {
            let (segment, _) = self.tree.find(LENGTH, packed.len());
            self.segments[segment].append_to(&mut packed);
        }
        // The new segments can reuse the memory of the old ones.
        self.segments.clear();
        *self = Self::new(&packed);
    }
}

/// The tree's column for `digit`.
#[inline(always)]
fn column(digit: u8) -> usize {
    LENGTH + 1 + usize::from(digit)
}

/// What `segment` adds to each column of the tree.
fn counts(segment: &Segment, width: usize) -> Vec<u64> {
    let mut counts = vec![segment.len() as u64];
    counts.extend((0..1 << width).map(|digit| segment.count(digit) as u64));
    counts
}
