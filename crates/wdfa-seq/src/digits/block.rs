//! A block: up to 1,024 digits, stored as one [`Plane`] for each bit of a digit.
//!
//! The functions here work on whole planes through masks. A loop that stopped at the offset would
//! do less, but its mispredicted exit costs more than the vector instructions that it saves.
//!
//! The loops over planes are bounded by [`MAX_WIDTH`], so that the compiler unrolls them. Otherwise it
//! vectorises across the planes, which is far slower than along each.

use std::hint::select_unpredictable;

use super::MAX_WIDTH;
use super::ones::{count_ones, select_one};

/// The words of a plane.
pub(super) const WORDS: usize = 16;
/// The digits that fit into a block.
pub(super) const CAPACITY: usize = WORDS * 64;
/// The digits in half of a block. Half of a plane is one cache line.
pub(super) const HALF: usize = CAPACITY / 2;
const HALF_WORDS: usize = WORDS / 2;

/// The same bit of every digit of a block, lowest bit of the first word first. The bits past the
/// block's length are zeros.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Plane(pub(super) [u64; WORDS]);

/// The digit at `offset`.
#[inline(always)]
pub(super) fn get(block: &[Plane], offset: usize) -> u8 {
    let mut digit = 0;
    for bit in 0..MAX_WIDTH {
        let Some(plane) = block.get(bit) else { break };
        digit |= ((plane.0[offset / 64] >> (offset % 64)) as u8 & 1) << bit;
    }
    digit
}

/// How often `digit` occurs in a block of `len` digits.
#[inline(always)]
pub(super) fn count(block: &[Plane], len: usize, digit: u8) -> usize {
    let matches: [u64; WORDS] = matches(block, digit, 0);
    count_ones(&matches) - padding_matches(len, digit)
}

/// How often `digit` occurs before `offset`, in a block of `len` digits that has it `total` times.
///
/// Only the half with `offset` is read: in the upper half, the occurrences from `offset` on are
/// counted and subtracted from the total.
#[inline(always)]
pub(super) fn rank(block: &[Plane], len: usize, total: usize, digit: u8, offset: usize) -> usize {
    let is_upper = offset >= HALF;
    let mut matches: [u64; HALF_WORDS] = matches(block, digit, usize::from(is_upper) * HALF_WORDS);
    let below: [u64; HALF_WORDS] = mask_below(offset % HALF);
    for index in 0..HALF_WORDS {
        matches[index] &= below[index] ^ ones_if(is_upper);
    }
    let counted = count_ones(&matches);
    let from_end = (total + padding_matches(len, digit)).wrapping_sub(counted);
    select_unpredictable(is_upper, from_end, counted)
}

/// The offset of the occurrence of `digit` that has `rank` others before it. It must exist.
#[inline(always)]
pub(super) fn select(block: &[Plane], digit: u8, rank: usize) -> usize {
    let matches: [u64; WORDS] = matches(block, digit, 0);
    select_one(&matches, rank)
}

/// Puts `digit` before the one at `offset`. The block must not be full.
#[inline(always)]
pub(super) fn insert(block: &mut [Plane], offset: usize, digit: u8) {
    let below: [u64; WORDS] = mask_below(offset);
    let up_to: [u64; WORDS] = mask_up_to(offset);
    for bit in 0..MAX_WIDTH {
        let Some(Plane(words)) = block.get_mut(bit) else { break };
        let old = *words;
        let new_bit = ones_if((digit >> bit) & 1 == 1);
        for index in 0..WORDS {
            // The first word's carry wraps around, and is zero because the block is not full.
            let carry = old[(index + WORDS - 1) % WORDS] >> 63;
            let moved = (old[index] << 1) | carry;
            let from_offset = blend(up_to[index], new_bit, moved);
            words[index] = blend(below[index], old[index], from_offset);
        }
    }
}

/// Takes out the digit at `offset`.
#[inline(always)]
pub(super) fn remove(block: &mut [Plane], offset: usize) {
    let below: [u64; WORDS] = mask_below(offset);
    for bit in 0..MAX_WIDTH {
        let Some(Plane(words)) = block.get_mut(bit) else { break };
        let old = *words;
        for index in 0..WORDS {
            let carry = if index + 1 < WORDS { old[index + 1] << 63 } else { 0 };
            let moved = (old[index] >> 1) | carry;
            words[index] = blend(below[index], old[index], moved);
        }
    }
}

/// Moves the upper half of a full block into a new block.
pub(super) fn split_off(block: &mut [Plane]) -> Vec<Plane> {
    let mut upper = vec![Plane::default(); block.len()];
    for (source, target) in block.iter_mut().zip(&mut upper) {
        target.0[..HALF_WORDS].swap_with_slice(&mut source.0[HALF_WORDS..]);
    }
    upper
}

/// `N` words from `first_word` on, with a one wherever the block has `digit`.
#[inline(always)]
fn matches<const N: usize>(block: &[Plane], digit: u8, first_word: usize) -> [u64; N] {
    let mut matches = [u64::MAX; N];
    for bit in 0..MAX_WIDTH {
        let Some(plane) = block.get(bit) else { break };
        let flip = ones_if((digit >> bit) & 1 == 0);
        let words = &plane.0[first_word..first_word + N];
        for index in 0..N {
            matches[index] &= words[index] ^ flip;
        }
    }
    matches
}

/// How many ones [`matches()`] has past the block's length, where the planes read as the digit 0.
#[inline(always)]
fn padding_matches(len: usize, digit: u8) -> usize {
    select_unpredictable(digit == 0, CAPACITY - len, 0)
}

/// `N` words whose first `offset` bits are ones.
#[inline(always)]
fn mask_below<const N: usize>(offset: usize) -> [u64; N] {
    mask(offset / 64, !(u64::MAX << (offset % 64)))
}

/// `N` words whose first `offset + 1` bits are ones.
#[inline(always)]
fn mask_up_to<const N: usize>(offset: usize) -> [u64; N] {
    mask(offset / 64, !(u64::MAX << 1 << (offset % 64)))
}

/// `N` words: `full_words` words of ones, then `partial_word`, and then zeros.
#[inline(always)]
fn mask<const N: usize>(full_words: usize, partial_word: u64) -> [u64; N] {
    /// A window on these words starts with any number of full words, and is read as vectors.
    static FULL_THEN_EMPTY: [[u64; WORDS]; 2] = [[u64::MAX; WORDS], [0; WORDS]];
    let start = WORDS - full_words % WORDS;
    let before_partial = &FULL_THEN_EMPTY.as_flattened()[start..][..N];
    let up_to_partial = &FULL_THEN_EMPTY.as_flattened()[start - 1..][..N];
    let mut mask = [0; N];
    for index in 0..N {
        mask[index] = before_partial[index] | (up_to_partial[index] & partial_word);
    }
    mask
}

/// The bits of `inside` where `mask` has ones, and those of `outside` elsewhere.
#[inline(always)]
fn blend(mask: u64, inside: u64, outside: u64) -> u64 {
    (inside & mask) | (outside & !mask)
}

#[inline(always)]
fn ones_if(condition: bool) -> u64 {
    u64::from(condition).wrapping_neg()
}
