//! A place in the graph together with a place in a query, as the diagonal methods move it.

use wdfa_automaton::packed::WORD_LETTERS;

use super::query::Query;
use crate::base::Base;
use crate::position::{DirectedPosition, ReadOffset};
use crate::stored::view::{Stretch, View};

/// A quick search lets a gap end only where at most one in five of so many next bases differs. Chance
/// gives that once in 2,400 places.
const LOOKAHEAD: u32 = 10;
const BASES_PER_MISMATCH: u32 = 5;
/// The most bases by which a gap grows in one move. They and the lookahead fit one word.
pub(super) const MAX_GAP_STEP: u32 = WORD_LETTERS as u32 - LOOKAHEAD;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The position to read next, unless that is the stretch's end.
    pub(super) next: DirectedPosition,
    stretch: Stretch,
    pub(super) offset: ReadOffset,
}

/// Cursors whose positions and offsets differ by the same, and that come to the same exit. The cursor
/// that has got furthest on a diagonal can do all that the others can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Diagonal(u64);

/// The lower bit of each base of a word.
const LOW_BITS: u64 = 0x5555_5555_5555_5555;

#[inline(always)]
fn low_bits_of_first(bases: u32) -> u64 {
    LOW_BITS & !u64::MAX.unbounded_shr(bases.saturating_mul(2))
}

/// The fewest bases to drop from the start of `shifted` so that it looks like `fixed`, or else the most
/// that one move can drop. Only the first `shifted_len` and `fixed_len` bases of the two words count.
#[inline(always)]
fn promising_shift(shifted: u64, shifted_len: u32, fixed: u64, fixed_len: u32) -> u32 {
    let lookahead = LOOKAHEAD.min(fixed_len);
    let known = low_bits_of_first(shifted_len);
    // All shifts are tried at once. These have a bit for each one with over 0, 1 and 2 mismatches.
    let mut over = [0; 3];
    for base in 0..lookahead {
        let fixed_base = (fixed << (2 * base) >> 62) * LOW_BITS;
        let differences = shifted ^ fixed_base;
        let mismatches = ((differences | differences >> 1) & known) << (2 * base);
        over =
            [over[0] | mismatches, over[1] | over[0] & mismatches, over[2] | over[1] & mismatches];
    }
    let allowed_mismatches = lookahead / BASES_PER_MISMATCH;
    let promising = !over[allowed_mismatches as usize] & LOW_BITS & !low_bits_of_first(1);
    (promising.leading_zeros() / 2).min(shifted_len).min(MAX_GAP_STEP)
}

impl Cursor {
    /// The cursor that reads `position` next.
    #[inline(always)]
    pub(super) fn before(view: &View<'_>, position: DirectedPosition, offset: ReadOffset) -> Self {
        Self { next: position, stretch: view.stretch_at(position), offset }
    }

    /// The cursor that has just read `position`.
    #[inline(always)]
    pub(super) fn after(view: &View<'_>, position: DirectedPosition, offset: ReadOffset) -> Self {
        Self::before(view, position, offset).past(1, 0)
    }

    #[inline(always)]
    pub(super) fn diagonal(&self) -> Diagonal {
        let shift = self.next.get().wrapping_sub(self.offset.get());
        Diagonal(u64::from(self.stretch.end.get()) << 32 | u64::from(shift))
    }

    #[inline(always)]
    pub(super) fn is_at_exit(&self) -> bool {
        self.next == self.stretch.end
    }

    /// So many positions and bases further. That must not be beyond the stretch's end.
    #[inline(always)]
    pub(super) fn past(self, positions: u32, bases: u32) -> Self {
        Self { next: self.next + positions, offset: self.offset + bases, ..self }
    }

    /// Whether the next bases match so well that a gap could end here.
    #[inline(always)]
    pub(super) fn is_promising(&self, view: &View<'_>, query: &Query) -> bool {
        if self.stretch.end - self.next < LOOKAHEAD || query.end() - self.offset < LOOKAHEAD {
            return false;
        }
        let differences = view.word_at(self.next) ^ query.word_at(self.offset);
        let mismatches = (differences | differences >> 1) & low_bits_of_first(LOOKAHEAD);
        mismatches.count_ones() <= LOOKAHEAD / BASES_PER_MISMATCH
    }

    /// The fewest positions, from 1, to delete so that the next bases match well. If there is no such
    /// number, it is as many as one move can delete. The cursor must not be at an exit.
    #[inline(always)]
    pub(super) fn promising_deletion(&self, view: &View<'_>, query: &Query) -> u32 {
        let (positions, bases) = (self.stretch.end - self.next, query.end() - self.offset);
        promising_shift(view.word_at(self.next), positions, query.word_at(self.offset), bases)
    }

    /// As [`Cursor::promising_deletion`], for the bases to insert.
    #[inline(always)]
    pub(super) fn promising_insertion(&self, view: &View<'_>, query: &Query) -> u32 {
        let (positions, bases) = (self.stretch.end - self.next, query.end() - self.offset);
        promising_shift(query.word_at(self.offset), bases, view.word_at(self.next), positions)
    }

    /// Moves on while the bases match, up to the end of the stretch or of the query. Returns the number
    /// of matches.
    #[inline(always)]
    pub(super) fn slide(&mut self, view: &View<'_>, query: &Query) -> u32 {
        let room = (self.stretch.end - self.next).min(query.end() - self.offset);
        let mut matches = 0;
        while matches < room {
            if !self.stretch.is_unknown {
                let word = view.word_at(self.next + matches);
                let shared = query.shared_with(word, self.offset + matches);
                matches = room.min(matches + shared);
                if shared == WORD_LETTERS as u32 || matches == room {
                    continue;
                }
            }
            let base = query.base(self.offset + matches);
            let are_both_n = self.stretch.is_unknown && base == Base::N;
            if !are_both_n && !view.snps(self.next + matches).any(|snp| snp == base) {
                break;
            }
            matches += 1;
        }
        self.next += matches;
        self.offset += matches;
        matches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_promising_shift_is_that_of_trying_each() {
        let base = |word: u64, number: u32| word << (2 * number) >> 62;
        let mut random: u64 = 1;
        for case in 0..20_000 {
            random = random.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(case);
            let shifted = random ^ random >> 29;
            // It is a shift of the other word, with a few bits changed.
            let fixed = shifted << (2 * (case % 25)) ^ (random & random << 7 & random << 19);
            let (shifted_len, fixed_len) = (1 + case as u32 % 41, 1 + case as u32 % 17);
            let lookahead = LOOKAHEAD.min(fixed_len);
            let is_promising = |&shift: &u32| {
                let compared = 0..lookahead.min(shifted_len - shift);
                let differs = |&number: &u32| base(shifted, shift + number) != base(fixed, number);
                compared.filter(differs).count() as u32 <= lookahead / BASES_PER_MISMATCH
            };
            let most = shifted_len.min(MAX_GAP_STEP);
            let expected = (1..most).find(is_promising).unwrap_or(most);
            assert_eq!(promising_shift(shifted, shifted_len, fixed, fixed_len), expected, "{case}");
        }
    }
}
