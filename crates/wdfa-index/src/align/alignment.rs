//! One alignment of a read, against the linear reference or a walk of the graph.

use std::fmt::{self, Display};

use crate::graph::{Segments, Side};
use crate::{Contig, Strand};

/// Fewer than one in a thousand such reads is misplaced; `docs/performance.md` has the measurement.
const UNIQUE_MAPQ: u8 = 30;

/// Where a read lies, and how it differs from the reference there.
///
/// On the reverse strand it describes the read's reverse complement, as SAM does. On a graph, the
/// reference is what its [steps](Alignment::steps) spell, and the strand is always forward.
#[derive(Clone)]
pub struct Alignment<'a> {
    pub(super) contig: &'a Contig,
    pub(crate) contig_number: usize,
    /// For a graph.
    pub(super) segments: Option<&'a Segments>,
    pub(super) strand: Strand,
    pub(super) distance: u32,
    pub(super) is_unique: bool,
    pub(super) placement: Placement,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Placement {
    /// From 1.
    pub(super) start: u64,
    pub(super) cigar: Vec<CigarOp>,
    pub(super) differences: u64,
    pub(super) md: String,
    /// On a reference.
    pub(super) variants: Vec<Variant>,
    /// On a graph.
    pub(super) sides: Vec<Side>,
}

/// One segment of a graph that an [`Alignment`] passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathStep<'a> {
    /// Its name.
    pub segment: &'a str,
    /// Forward if it is read as it is written.
    pub strand: Strand,
    /// Its whole length.
    pub bases: u64,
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
    /// The contig's name. A graph has an empty one.
    pub fn contig(&self) -> &'a str {
        self.contig.name()
    }

    /// Where its CIGAR starts on the contig, or along its steps, from 1.
    pub fn start(&self) -> u64 {
        self.placement.start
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
        &self.placement.cigar
    }

    /// Its differences from the linear reference: SAM's `NM`.
    pub fn reference_distance(&self) -> u64 {
        self.placement.differences
    }

    /// The reference's bases where the read differs, as SAM's `MD` spells them.
    pub fn md(&self) -> &str {
        &self.placement.md
    }

    /// The variants that it uses, wholly or in part, from left to right.
    pub fn variants(&self) -> &[Variant] {
        &self.placement.variants
    }

    /// The segments that it passes, in the direction of the read. On a reference there is none.
    pub fn steps(&self) -> impl Iterator<Item = PathStep<'a>> {
        self.placement.sides.iter().filter_map(|side| {
            let segments = self.segments?;
            Some(PathStep {
                segment: segments.name(side.segment()),
                strand: if side.is_forward() { Strand::Forward } else { Strand::Reverse },
                bases: segments.len_of(side.segment()).into(),
            })
        })
    }
}

impl CigarOp {
    /// It joins the last operation if that is of its kind.
    #[inline]
    pub(super) fn append_to(self, cigar: &mut Vec<Self>) {
        match (cigar.last_mut(), self) {
            (Some(Self::Aligned(len)), Self::Aligned(more))
            | (Some(Self::Inserted(len)), Self::Inserted(more))
            | (Some(Self::Deleted(len)), Self::Deleted(more)) => *len += more,
            _ => cigar.push(self),
        }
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
            .field("placement", &self.placement)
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
