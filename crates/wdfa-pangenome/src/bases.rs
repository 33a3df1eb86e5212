//! The bases of a reference, at two bits each.
//!
//! The packed text holds each base as its [letter](Base::letter), so that a stretch of it can be
//! unpacked straight into an automaton.

use std::ops::Range;

use wdfa_automaton::packed::{PackedText, Packer};
use wdfa_graph::Base;

/// The letters that take two bits. Runs of N are listed apart.
const COMMON_LETTERS: [u8; 4] =
    [Base::A.letter(), Base::C.letter(), Base::G.letter(), Base::T.letter()];

/// A sequence of bases. Positions count from 0.
#[derive(Clone, Debug, Hash)]
pub(crate) struct PackedBases(PackedText);

/// Packs bases that arrive in parts, such as the lines of a FASTA file.
pub(crate) struct BasePacker(Packer);

impl PackedBases {
    pub(crate) fn empty() -> Self {
        BasePacker::new().finish()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> Base {
        Base::of_letter(self.0.get(position))
    }

    /// Copies the bases in `range` into a sequence of their own.
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        Self(self.0.slice(range))
    }

    /// Unpacks the bases in `range`.
    pub(crate) fn unpack(&self, range: Range<usize>) -> Vec<Base> {
        self.0.unpack(range).into_iter().map(Base::of_letter).collect()
    }

    /// The bases as the letters of an automaton.
    pub(crate) fn letters(&self) -> &PackedText {
        &self.0
    }

    pub(crate) fn heap_bytes(&self) -> u64 {
        self.0.heap_bytes()
    }
}

impl BasePacker {
    pub(crate) fn new() -> Self {
        Self(Packer::new(COMMON_LETTERS))
    }

    /// The number of bases added so far.
    pub(crate) fn base_count(&self) -> usize {
        self.0.letter_count()
    }

    /// Appends `bases`.
    pub(crate) fn extend(&mut self, bases: &[Base]) {
        self.0.extend(bases.iter().copied().map(Base::letter));
    }

    /// Appends the base of each character, as [`Base::of`] reads it.
    #[inline]
    pub(crate) fn extend_from_characters(&mut self, characters: &[u8]) {
        // The packer holds the letters of each call at a byte each, so they come in parts that fit the cache.
        for part in characters.chunks(1 << 14) {
            self.0.extend(part.iter().copied().map(Base::letter_of));
        }
    }

    pub(crate) fn finish(self) -> PackedBases {
        PackedBases(self.0.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_is_packed_as_its_base() {
        let characters: Vec<u8> = (0..=u8::MAX).collect();
        let mut packer = BasePacker::new();
        packer.extend_from_characters(&characters);
        let expected: Vec<Base> = characters.iter().copied().map(Base::of).collect();
        assert_eq!(packer.finish().unpack(0..characters.len()), expected);
    }
}
