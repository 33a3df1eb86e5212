//! One alignment of a read, against the linear reference.

use std::fmt::{self, Display};

use super::projection::Linear;
use crate::{Contig, Strand};

/// Fewer than one in a thousand such reads is misplaced; `docs/performance.md` has the measurement.
const UNIQUE_MAPQ: u8 = 30;

/// Where a read lies, and how it differs from the reference there.
///
/// On the reverse strand it describes the read's reverse complement, as SAM does.
#[derive(Clone)]
pub struct Alignment<'a> {
    pub(super) contig: &'a Contig,
    pub(crate) contig_number: usize,
    pub(super) strand: Strand,
    pub(super) distance: u32,
    pub(super) is_unique: bool,
    pub(super) linear: Linear,
}

/// One operation of a CIGAR, with its length. It displays as in SAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CigarOp {
    /// Bases of the read and of the reference, alike or not: `M`.
    Aligned(u32),
    /// Bases of the read alone: `I`.
    Inserted(u32),
    /// Bases of the reference alone: `D`.
    Deleted(u32),
}

/// A variant of the index, as a VCF record would give it. It displays as `POS:REF>ALT`.
///
/// What REF and ALT share has been stripped. If that empties one, both get the base before, or at
/// the start of the indexed region the base after.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// POS, from 1.
    pub position: u64,
    /// REF.
    pub reference: String,
    /// ALT.
    pub alternative: String,
}

impl<'a> Alignment<'a> {
    /// The contig's name.
    pub fn contig(&self) -> &'a str {
        self.contig.name()
    }

    /// Where its CIGAR starts on the contig, from 1.
    pub fn start(&self) -> u64 {
        self.linear.start
    }

    /// The strand that the read is on.
    pub fn strand(&self) -> Strand {
        self.strand
    }

    /// Its differences from the reference with its [variants](Alignment::variants): SAM's `ve`.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    /// 0 if another locus is as good, and otherwise 30.
    pub fn mapq(&self) -> u8 {
        if self.is_unique { UNIQUE_MAPQ } else { 0 }
    }

    /// Its operations against the linear reference.
    pub fn cigar(&self) -> &[CigarOp] {
        &self.linear.cigar
    }

    /// Its differences from the linear reference: SAM's `NM`.
    pub fn reference_distance(&self) -> u64 {
        self.linear.differences
    }

    /// The reference's bases where the read differs, as SAM's `MD` spells them.
    pub fn md(&self) -> &str {
        &self.linear.md
    }

    /// The variants that it uses, wholly or in part, from left to right.
    pub fn variants(&self) -> &[Variant] {
        &self.linear.variants
    }
}

impl fmt::Debug for Alignment<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Alignment")
            .field("contig", &self.contig())
            .field("strand", &self.strand)
            .field("distance", &self.distance)
            .field("mapq", &self.mapq())
            .field("linear", &self.linear)
            .finish()
    }
}

impl Display for CigarOp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aligned(len) => write!(formatter, "{len}M"),
            Self::Inserted(len) => write!(formatter, "{len}I"),
            Self::Deleted(len) => write!(formatter, "{len}D"),
        }
    }
}

impl Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}>{}", self.position, self.reference, self.alternative)
    }
}
