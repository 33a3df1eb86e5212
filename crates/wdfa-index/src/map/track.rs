//! The pieces of one strand of a read in one automaton.

use std::ops::Range;

use wdfa_graph::{ReadOffset, Strand};

use crate::seeds::DirectedRead;
use crate::seeds::pieces::{Cutter, Rarity};

/// A piece that needs so many more bases than usual to get rare is in a repeat.
const EXCESS_IN_REPEAT: u32 = 3;

pub(super) struct Track<'a> {
    pub(super) strand: Strand,
    pub(super) cutter: Cutter<'a>,
    /// The pieces that have been located only in part, or not yet. One with strays counts for each part.
    pub(super) unlocated_pieces: u32,
}

impl<'a> Track<'a> {
    pub(super) fn new(strand: Strand, read: DirectedRead<'a>, rarity: Rarity) -> Self {
        let cutter = Cutter::new(read, rarity).listing_piece_ends(true);
        Self { strand, cutter, unlocated_pieces: 0 }
    }

    /// The bases of the strand that the automaton reads between two offsets.
    pub(super) fn bases_of(&self, offsets: Range<ReadOffset>) -> Range<u32> {
        self.cutter.read().bases_between(offsets)
    }

    /// How many of the pieces that are absent or located pass `is_counted`, at least. That gets their bases.
    pub(super) fn followed_pieces(&self, is_counted: impl Fn(Range<u32>) -> bool) -> u32 {
        let counted = self.pieces().filter(|bases| is_counted(bases.clone())).count() as u32;
        counted.saturating_sub(self.unlocated_pieces)
    }

    /// The bases of each piece that is in a repeat, and of a rest that was too frequent to be a piece.
    pub(super) fn repeats(&self) -> impl Iterator<Item = Range<u32>> {
        let last_end = self.cutter.piece_ends().last().copied().unwrap_or_default();
        let rest = self.bases_of(last_end..self.cutter.offset());
        let least_len = self.cutter.read().rare_len() + EXCESS_IN_REPEAT;
        self.pieces().chain([rest]).filter(move |bases| bases.end - bases.start >= least_len)
    }

    fn pieces(&self) -> impl Iterator<Item = Range<u32>> {
        let ends = self.cutter.piece_ends().iter().copied();
        let starts = std::iter::once(ReadOffset::new(0)).chain(ends.clone());
        starts.zip(ends).map(|(start, end)| self.bases_of(start..end))
    }
}
