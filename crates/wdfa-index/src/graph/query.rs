//! A read or pattern, packed as the text is.

use wdfa_automaton::packed::{WORD_LETTERS, pack_codes, word_at};

use super::Direction;
use crate::bases::Base;

/// Bases in the order in which a walk reads them. It can be filled again without allocating.
#[derive(Default)]
pub(crate) struct Query {
    len: u32,
    bases: Vec<Base>,
    words: Vec<u64>,
    /// Like `words`, and nonzero at each base that is not A, C, G or T.
    uncommon: Vec<u64>,
}

/// Two bits of each base, from bit `lowest` on. Only bases other than A, C, G and T have bit 2.
#[inline(always)]
fn pack_bits(bases: &[Base; WORD_LETTERS], lowest: u32) -> u64 {
    let mut codes = *bases;
    codes.iter_mut().for_each(|code| *code = *code >> lowest & 3);
    pack_codes(codes)
}

impl Query {
    /// Takes `bases` in `direction`.
    pub(crate) fn fill(&mut self, bases: &[Base], direction: Direction) {
        self.len = bases.len() as u32;
        self.bases.clear();
        self.bases.extend_from_slice(bases);
        if direction == Direction::Backward {
            self.bases.reverse();
        }
        // A word of zeros follows the last, as in the text.
        self.bases.resize((bases.len().div_ceil(WORD_LETTERS) + 1) * WORD_LETTERS, 0);
        let (chunks, _) = self.bases.as_chunks::<WORD_LETTERS>();
        self.words.clear();
        self.words.extend(chunks.iter().map(|chunk| pack_bits(chunk, 0)));
        self.uncommon.clear();
        self.uncommon.extend(chunks.iter().map(|chunk| pack_bits(chunk, 2)));
    }

    /// Lets walks see only this many of the bases that it was filled with.
    pub(crate) fn set_len(&mut self, len: u32) {
        self.len = len;
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub(super) fn base(&self, row: u32) -> Base {
        self.bases[row as usize]
    }

    /// How many bases from `row` on are A, C, G or T, and the same as those of `word`.
    #[inline(always)]
    pub(super) fn shared_with(&self, word: u64, row: u32) -> u32 {
        let row = row as usize;
        let differences = (word_at(&self.words, row) ^ word) | word_at(&self.uncommon, row);
        differences.leading_zeros() / 2
    }
}
