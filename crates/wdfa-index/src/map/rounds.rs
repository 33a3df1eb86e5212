//! The rounds of the search, and the pieces that each cuts.

use crate::seeds::pieces::Rarity;

/// Even in a small index, shorter pieces would bring chance seeds and hardly a further read.
const MIN_SHORT_PIECE: u32 = 11;

/// One pass over the reads that are not settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Round {
    /// Two pieces that are absent or rare. They settle most pairs, and no single read.
    Two,
    /// Four such pieces, which settle a read that has one mismatch, or that has them all intact.
    Four,
    /// All such pieces.
    Rest,
    /// For a read of a repeat or with many errors, shorter pieces that may have some more places.
    Short,
    /// For a read of a repeat, pieces that may have many more places.
    Frequent,
}

impl Round {
    pub(super) const FOR_PAIRS: &[Self] =
        &[Self::Two, Self::Four, Self::Rest, Self::Short, Self::Frequent];
    pub(super) const FOR_SINGLE_READS: &[Self] = Self::FOR_PAIRS.split_at(1).1;

    /// The number of pieces that a short read has after the round, if that is not all.
    pub(super) fn pieces(self) -> Option<u32> {
        match self {
            Self::Two => Some(2),
            Self::Four => Some(4),
            _ => None,
        }
    }

    /// How rare the pieces must be, if the round cuts the read anew. A string of `chance_len` bases
    /// is in the index about once.
    pub(super) fn new_rarity(self, chance_len: u32) -> Option<Rarity> {
        match self {
            Self::Two | Self::Four | Self::Rest => None,
            Self::Short => Some(Rarity {
                least_len: Some(chance_len.max(MIN_SHORT_PIECE)),
                states: 16,
                states_at_end: 16,
            }),
            Self::Frequent => Some(Rarity { least_len: None, states: 64, states_at_end: u64::MAX }),
        }
    }
}
