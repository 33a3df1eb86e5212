//! The prefix sums over the blocks of one segment.

use std::hint::select_unpredictable;

use super::block::{self, Plane};
use crate::cpu::accelerated;
use crate::search::last_passed;

/// A directory has a slot for each block, and at least one more for the totals.
pub(super) const SLOTS: usize = 64;

/// One count, summed over the blocks before each slot. The slots past the last block hold the total.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Starts([u16; SLOTS]);

impl Starts {
    /// The last slot whose sum is at most `value`.
    #[inline(always)]
    fn find(&self, value: usize) -> usize {
        last_passed::<SLOTS>(|slot| usize::from(self.0[slot]) <= value)
    }

    /// Adds to a block's count. Every slot is written, through a mask, so that nothing branches.
    #[inline(always)]
    fn add(&mut self, block: usize, amount: i16) {
        static EMPTY_THEN_FULL: [[i16; SLOTS]; 2] = [[0; SLOTS], [-1; SLOTS]];
        let is_later = &EMPTY_THEN_FULL.as_flattened()[SLOTS - 1 - block % SLOTS..][..SLOTS];
        let mut starts = self.0;
        for slot in 0..SLOTS {
            starts[slot] = starts[slot].wrapping_add_signed(amount & is_later[slot]);
        }
        self.0 = starts;
    }

    /// Makes a new block right after `block`, which keeps `kept` of its count.
    fn split(&mut self, block: usize, kept: usize) {
        self.0.copy_within(block + 1..SLOTS - 1, block + 2);
        self.0[block + 1] = self.0[block] + kept as u16;
    }
}

/// For each block of a segment, how many digits come before it, and how many of each value.
#[derive(Clone, Debug)]
pub(super) struct Directory {
    /// The lengths, and then a column for each digit. Bits have one for their ones only, since the
    /// zeros are the rest, and a third column would add up to 0.04 bits to a bit.
    columns: Box<[Starts]>,
}

const LENGTHS: usize = 0;
/// The column of the ones, if the digits are bits.
const ONES: usize = 1;

impl Directory {
    /// The directory of empty blocks, for digits of `width` bits.
    pub(super) fn new(width: usize) -> Self {
        let columns = if width == 1 { 2 } else { 1 + (1 << width) };
        Self { columns: vec![Starts([0; SLOTS]); columns].into() }
    }

    /// The number of digits in all blocks.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.start(SLOTS - 1)
    }

    /// The number of digits before `block`.
    #[inline(always)]
    pub(super) fn start(&self, block: usize) -> usize {
        self.columns[LENGTHS].0[block].into()
    }

    /// The number of digits in `block`.
    #[inline(always)]
    pub(super) fn block_len(&self, block: usize) -> usize {
        self.start(block + 1) - self.start(block)
    }

    /// How often `digit` occurs before `block`.
    #[inline(always)]
    pub(super) fn rank(&self, digit: u8, block: usize) -> usize {
        if self.counts_bits() {
            let ones = self.columns[ONES].0[block].into();
            return select_unpredictable(digit == 1, ones, self.start(block) - ones);
        }
        self.columns[column(digit)].0[block].into()
    }

    /// The block with the digit at `offset`. For the end, that is the last slot.
    #[inline(always)]
    pub(super) fn find_offset(&self, offset: usize) -> usize {
        self.columns[LENGTHS].find(offset)
    }

    /// The block with the occurrence of `digit` that has `rank` others before it.
    #[inline(always)]
    pub(super) fn find_occurrence(&self, digit: u8, rank: usize) -> usize {
        match (self.counts_bits(), digit) {
            (true, 0) => {
                let (Starts(lengths), Starts(ones)) = (&self.columns[LENGTHS], &self.columns[ONES]);
                last_passed::<SLOTS>(|slot| usize::from(lengths[slot] - ones[slot]) <= rank)
            }
            (true, _) => self.columns[ONES].find(rank),
            (false, _) => self.columns[column(digit)].find(rank),
        }
    }

    /// Notes that `block` has `amount` more of `digit`.
    #[inline(always)]
    pub(super) fn add(&mut self, block: usize, digit: u8, amount: i16) {
        self.columns[LENGTHS].add(block, amount);
        if self.counts_bits() {
            self.columns[ONES].add(block, amount * i16::from(digit));
        } else {
            self.columns[column(digit)].add(block, amount);
        }
    }

    /// Makes a new block right after `block`, which keeps its first `len` digits. `planes` must hold
    /// just those.
    pub(super) fn split(&mut self, block: usize, planes: &[Plane], len: usize) {
        self.for_each_count(planes, len, |starts, count| starts.split(block, count));
    }

    /// Notes that the empty `block` now has the `len` digits in `planes`.
    pub(super) fn fill(&mut self, block: usize, planes: &[Plane], len: usize) {
        self.for_each_count(planes, len, |starts, count| starts.add(block, count as i16));
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.columns)
    }

    #[inline(always)]
    fn counts_bits(&self) -> bool {
        self.columns.len() == 2
    }

    /// Calls `update` with each column, and with what it counts in a block of `len` digits.
    fn for_each_count(
        &mut self,
        planes: &[Plane],
        len: usize,
        update: impl Fn(&mut Starts, usize),
    ) {
        let first_digit = u8::from(self.counts_bits());
        accelerated!(|| {
            update(&mut self.columns[LENGTHS], len);
            for (starts, digit) in self.columns[LENGTHS + 1..].iter_mut().zip(first_digit..) {
                update(starts, block::count(planes, len, digit));
            }
        });
    }
}

/// The column of a digit of two bits or more.
#[inline(always)]
fn column(digit: u8) -> usize {
    LENGTHS + 1 + usize::from(digit)
}
