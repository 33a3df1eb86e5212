//! A read as the aligner holds it.

use wdfa_graph::{Base, Strand};

/// From this limit on, a walk costs so much that a read's seeds are extended [together](super::joint).
pub(super) const LEAST_JOINT_LIMIT: u32 = 16;

pub(crate) struct Read {
    /// The read, and then its reverse complement.
    both_strands: Vec<Base>,
    /// The most differences that the read may have.
    pub(crate) limit: u32,
}

impl Read {
    pub(crate) fn new(characters: &[u8], limit: u32) -> Self {
        let bases = characters.iter().map(|&character| Base::of_read(character));
        let mut both_strands = Vec::with_capacity(2 * characters.len());
        both_strands.extend(bases.clone());
        both_strands.extend(bases.rev().map(Base::complement));
        Self { both_strands, limit }
    }

    pub(crate) fn len(&self) -> u32 {
        (self.both_strands.len() / 2) as u32
    }

    /// The greatest distance to search at. No read is further from the reference than its length.
    pub(super) fn last_level(&self) -> u32 {
        self.limit.min(self.len())
    }

    pub(super) fn is_extended_jointly(&self) -> bool {
        self.last_level() >= LEAST_JOINT_LIMIT
    }

    pub(crate) fn on(&self, strand: Strand) -> &[Base] {
        let (forward, reverse) = self.both_strands.split_at(self.len() as usize);
        if strand == Strand::Forward { forward } else { reverse }
    }

    /// A number below `choices`, from a hash of the bases. It picks among equal loci, so that the
    /// reads of a repeat spread over its copies, the same way in every run.
    pub(crate) fn pick_among(&self, choices: usize) -> usize {
        const ODD_MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        if choices == 1 {
            return 0;
        }
        let mix = |hash: u64, base: &Base| {
            (hash.rotate_left(5) ^ u64::from(base.code())).wrapping_mul(ODD_MIXER)
        };
        let hash = self.on(Strand::Forward).iter().fold(1, mix);
        (hash >> 32) as usize % choices
    }
}
