//! The scores of a local alignment, which are those of bwa mem.
//!
//! A match scores 1, a mismatch −4, an N of the read −1, and a gap of n bases −6 − n. Each end that is clipped costs 5
//! when alignments are compared. The search works with the *loss* instead: how much less than a
//! perfect match of the whole read an alignment scores. A match then costs nothing and every other
//! column something, so the cheapest alignments can be tried first.

use crate::base::Base;

/// The loss of a mismatch: the match that is missed, and a penalty of 4. No gap or clip loses less.
pub const MISMATCH_LOSS: u32 = 5;
/// The loss of pairing an N of the read: the match that is missed, and a penalty of 1.
pub(crate) const UNCALLED_LOSS: u32 = 2;
/// The loss of a gap, beyond that of its bases.
pub(crate) const GAP_LOSS: u32 = 6;
/// The loss of an inserted base: the match that is missed, and a penalty of 1.
pub(crate) const INSERTED_BASE_LOSS: u32 = 2;
pub(crate) const DELETED_BASE_LOSS: u32 = 1;
/// The loss of a clipped end, beyond the matches that it misses.
pub(crate) const CLIP_LOSS: u32 = 5;

/// The loss of pairing a base of the read with a position that does not match it.
#[inline(always)]
pub(crate) fn loss_of_mismatch(base: Base) -> u32 {
    if base.is_known() { MISMATCH_LOSS } else { UNCALLED_LOSS }
}

/// The loss of leaving this many bases at one end of a read unaligned.
#[inline(always)]
pub(crate) fn loss_of_clipping(bases: u32) -> u32 {
    if bases == 0 { 0 } else { CLIP_LOSS + bases }
}
