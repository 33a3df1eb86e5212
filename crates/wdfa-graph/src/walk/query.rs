//! A read or pattern, packed as the text is.

use wdfa_automaton::packed::{WORD_LETTERS, pack_codes, word_at};

use crate::base::Base;
use crate::position::{DirectedPosition, ReadOffset};
use crate::stored::view::View;
use crate::strand::Direction;

/// Bases in the order in which a walk reads them. A query can be filled again without allocating.
#[derive(Debug, Default)]
pub(super) struct Query {
    end: ReadOffset,
    bases: Vec<Base>,
    words: Vec<u64>,
    /// Laid out as `words`, and nonzero at each base that is not A, C, G or T.
    unknown: Vec<u64>,
}

/// Two bits of each base's code, from bit `lowest` on. Only unknown bases have bit 2.
#[inline(always)]
fn pack_bits(bases: &[Base; WORD_LETTERS], lowest: u32) -> u64 {
    let mut codes: [u8; WORD_LETTERS] = bytemuck::cast(*bases);
    codes.iter_mut().for_each(|code| *code = *code >> lowest & 3);
    pack_codes(codes)
}

impl Query {
    /// Takes `bases` in `direction`.
    pub(super) fn fill(&mut self, bases: &[Base], direction: Direction) {
        self.end = ReadOffset::new(bases.len() as u32);
        self.bases.clear();
        self.bases.extend_from_slice(bases);
        if direction == Direction::Backward {
            self.bases.reverse();
        }
        // A word of zeros follows the last, as in the text.
        let word_count = bases.len().div_ceil(WORD_LETTERS) + 1;
        self.bases.resize(word_count * WORD_LETTERS, Base::A);
        let (chunks, _) = self.bases.as_chunks::<WORD_LETTERS>();
        self.words.clear();
        self.words.extend(chunks.iter().map(|chunk| pack_bits(chunk, 0)));
        self.unknown.clear();
        // Most reads have no unknown base, and one sweep without branches tells that.
        let greatest = bases.iter().fold(0, |greatest, base| base.code().max(greatest));
        if greatest < Base::N.code() {
            self.unknown.resize(word_count, 0);
        } else {
            self.unknown.extend(chunks.iter().map(|chunk| pack_bits(chunk, 2)));
        }
    }

    /// The offset at which a walk has read the whole query.
    #[inline(always)]
    pub(super) fn end(&self) -> ReadOffset {
        self.end
    }

    /// Makes walks finish at `end`, which must lie within the bases that the query was filled with.
    pub(super) fn set_end(&mut self, end: ReadOffset) {
        self.end = end;
    }

    #[inline(always)]
    pub(super) fn base(&self, offset: ReadOffset) -> Base {
        self.bases[offset.get() as usize]
    }

    /// The 32 bases from `offset` on. An unknown base reads as some other.
    #[inline(always)]
    pub(super) fn word_at(&self, offset: ReadOffset) -> u64 {
        word_at(&self.words, offset.get() as usize)
    }

    /// How many bases from `offset` on match the bare text from `position` on, up to `room`. That ignores
    /// SNPs and exits, and takes an N of the text for T.
    #[inline(always)]
    pub(super) fn shared_with_text(
        &self,
        view: &View<'_>,
        position: DirectedPosition,
        offset: ReadOffset,
        room: u32,
    ) -> u32 {
        let mut matches = 0;
        while matches < room {
            let shared = self.shared_with(view.word_at(position + matches), offset + matches);
            matches = room.min(matches + shared);
            if shared < WORD_LETTERS as u32 {
                break;
            }
        }
        matches
    }

    /// How many bases from `offset` on are A, C, G or T, and the same as those of `word`.
    #[inline(always)]
    pub(super) fn shared_with(&self, word: u64, offset: ReadOffset) -> u32 {
        let index = offset.get() as usize;
        let differences = (word_at(&self.words, index) ^ word) | word_at(&self.unknown, index);
        differences.leading_zeros() / 2
    }
}
