//! What the mapper has made of a read, or of a pair.

use crate::align::Alignment;

/// The place of one read, if it has one.
#[derive(Clone, Debug, Default)]
pub struct Mapping<'a> {
    /// The read's alignment, which may lie wholly within an inserted allele.
    pub(crate) found: Option<Alignment<'a>>,
    pub(super) score: u32,
    pub(super) runner_up_score: u32,
    pub(super) is_rescued: bool,
}

/// The places of two mates.
#[derive(Clone, Debug)]
pub struct PairMapping<'a> {
    pub(super) mates: [Mapping<'a>; 2],
    pub(super) is_proper: bool,
}

impl<'a> Mapping<'a> {
    /// The read's alignment, unless it is unmapped. Its CIGAR has an `M`, and starts and ends with `M` or `S`.
    pub fn alignment(&self) -> Option<&Alignment<'a>> {
        self.found.as_ref().filter(|found| !found.operations().is_empty())
    }

    /// For a read that lies wholly within an inserted allele, an alignment with the place and the variant
    /// of that. It has no base on the reference, so its CIGAR is all `S`, and the read counts as unmapped.
    pub fn within_insertion(&self) -> Option<&Alignment<'a>> {
        self.found.as_ref().filter(|found| found.operations().is_empty())
    }

    /// The alignment's score, in which the index's variants are matches: SAM's `AS`. Without one it is 0.
    pub fn score(&self) -> u32 {
        self.score
    }

    /// The best score of the same part of the read at another locus: SAM's `XS`. It is 0 if the search has
    /// met none, and the search looks only for those within three mismatches of the best. In a pair it can be higher than the read's own.
    pub fn runner_up_score(&self) -> u32 {
        self.runner_up_score
    }

    /// Whether the place was found by a search near the mate, and not from a seed.
    pub(crate) fn is_rescued(&self) -> bool {
        self.is_rescued
    }
}

impl<'a> PairMapping<'a> {
    /// The first read, and the second.
    pub fn mates(&self) -> &[Mapping<'a>; 2] {
        &self.mates
    }

    /// Whether both are mapped, with the orientation and one of the [sizes](crate::InsertSizes::proper_sizes)
    /// of the run.
    pub fn is_proper(&self) -> bool {
        self.is_proper
    }
}
