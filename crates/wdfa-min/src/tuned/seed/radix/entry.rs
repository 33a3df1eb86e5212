//! A suffix as one 64-bit number that sorts by its next letters.

use super::super::slots::SeedState;
use super::text::Text;

/// The letters in an entry's key.
pub(super) const KEY_LETTERS: usize = 14;
/// The key is the highest bits. Below it come the position (33 bits), the code of the letter before
/// that (2), and whether the state is irregular (1).
pub(super) const KEY_SHIFT: u32 = 64 - 2 * KEY_LETTERS as u32;
const POSITION_SHIFT: u32 = 3;
const BELOW_KEY: u64 = (1 << KEY_SHIFT) - 1;
/// No seed is as long: its paths have fewer than 2^32 states, and at most as many again on their ways from the source.
pub(super) const MAX_POSITIONS: usize = 1 << (KEY_SHIFT - POSITION_SHIFT);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    /// The key is the first letters of `letters`.
    #[inline(always)]
    pub(super) fn new(letters: u64, position: usize, code_before: u64, is_irregular: bool) -> Self {
        let state =
            (position as u64) << POSITION_SHIFT | code_before << 1 | u64::from(is_irregular);
        Self(letters & !BELOW_KEY | state)
    }

    #[inline(always)]
    pub(super) fn with_key(self, letters: u64) -> Self {
        Self(letters & !BELOW_KEY | self.0 & BELOW_KEY)
    }

    #[inline(always)]
    pub(super) fn key(self) -> u32 {
        (self.0 >> KEY_SHIFT) as u32
    }

    #[inline(always)]
    pub(super) fn position(self) -> usize {
        ((self.0 & BELOW_KEY) >> POSITION_SHIFT) as usize
    }

    #[inline(always)]
    pub(super) fn to_state(self, text: &Text) -> SeedState {
        let position = self.position();
        let is_irregular = self.0 & 1 == 1;
        // A rare letter has no code of its own, so the state after one counts as irregular.
        let onward = if is_irregular && text.letters.is_near_rare(position - 1) {
            text.letters.get(position - 1)
        } else {
            text.letters.common()[(self.0 >> 1) as usize & 3]
        };
        SeedState { position, onward, is_irregular }
    }
}
