//! A read as the aligner holds it.

use crate::Strand;
use crate::bases::{Base, NO_BASE, base_or, complement};

pub(super) const STRANDS: [Strand; 2] = [Strand::Forward, Strand::Reverse];

pub(super) struct Read {
    /// The read, and then its reverse complement.
    both_strands: Vec<Base>,
    /// The differences that it may have.
    pub(super) limit: u32,
}

/// One strand of a read, in the order in which an automaton reads it.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub(super) bases: &'a [Base],
    pub(super) is_reversed: bool,
}

impl Read {
    pub(super) fn new(letters: &[u8], limit: u32) -> Self {
        let bases = letters.iter().map(|&letter| base_or(letter, NO_BASE));
        let mut both_strands = Vec::with_capacity(2 * letters.len());
        both_strands.extend(bases.clone());
        both_strands.extend(bases.rev().map(complement));
        Self { both_strands, limit }
    }

    pub(super) fn len(&self) -> u32 {
        (self.both_strands.len() / 2) as u32
    }

    /// No read is further from the reference than its own length.
    pub(super) fn last_level(&self) -> u32 {
        self.limit.min(self.len())
    }

    pub(super) fn on(&self, strand: Strand) -> &[Base] {
        let (forward, reverse) = self.both_strands.split_at(self.len() as usize);
        if strand == Strand::Forward { forward } else { reverse }
    }

    /// A number below `choices` that depends on the bases alone. It picks among equal loci, so that
    /// the reads of a repeat spread over its copies, the same way in every run.
    pub(super) fn lot(&self, choices: usize) -> usize {
        const ODD_MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        if choices == 1 {
            return 0;
        }
        let mix = |hash: u64, &base: &Base| {
            (hash.rotate_left(5) ^ u64::from(base)).wrapping_mul(ODD_MIXER)
        };
        (self.on(Strand::Forward).iter().fold(1, mix) >> 32) as usize % choices
    }
}

impl Rows<'_> {
    #[inline(always)]
    pub(super) fn len(&self) -> u32 {
        self.bases.len() as u32
    }

    #[inline(always)]
    pub(super) fn base(&self, row: u32) -> Base {
        let index = if self.is_reversed { self.len() - 1 - row } else { row };
        self.bases[index as usize]
    }
}
