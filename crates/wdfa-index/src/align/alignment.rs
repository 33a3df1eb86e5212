//! One alignment of a read, against the linear reference or a walk of the graph.

use std::fmt;

use wdfa_graph::{Operation, Projection, Segments, Strand, Variant};

use crate::cigar::{CigarOp, ColumnCounts, Md, cigar};
use crate::index::Index;

/// Where a read lies, and how it differs from the reference there.
///
/// On the reverse strand it describes the read's reverse complement, as SAM does. On a graph, the
/// reference is what its [steps](Alignment::steps) spell, and the strand is always forward.
#[derive(Clone)]
pub struct Alignment<'a> {
    contig_name: &'a str,
    contig_number: usize,
    segments: Option<&'a Segments>,
    projection: Projection,
    distance: u32,
    mapq: u8,
    cigar: Vec<CigarOp>,
    md: String,
}

/// One segment of a graph that an [`Alignment`] passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathStep<'a> {
    /// The segment's name.
    pub segment: &'a str,
    /// Forward if the segment is read as it is written.
    pub strand: Strand,
    /// The segment's whole length, however much of it the read covers.
    pub bases: u64,
    /// The first bases of the step that are the last ones of the step before. The path spells them once.
    pub overlap: u64,
}

impl<'a> Alignment<'a> {
    pub(crate) fn new(
        index: &'a Index,
        contig_number: usize,
        segments: Option<&'a Segments>,
        projection: Projection,
        distance: u32,
        mapq: u8,
    ) -> Self {
        let contig_name = index.contigs()[contig_number].name();
        let cigar = cigar(&projection.operations, projection.clipped);
        let md = Md(&projection.operations).to_string();
        Self { contig_name, contig_number, segments, projection, distance, mapq, cigar, md }
    }

    /// The contig's name. A graph has an empty one.
    pub fn contig(&self) -> &'a str {
        self.contig_name
    }

    /// The contig's number in the index.
    pub(crate) fn contig_number(&self) -> usize {
        self.contig_number
    }

    /// Where the CIGAR starts on the contig, or along the steps, from 1. On the reverse strand that is
    /// still the leftmost base, where the read itself ends.
    pub fn start(&self) -> u64 {
        self.projection.start
    }

    /// The strand that the read is on.
    pub fn strand(&self) -> Strand {
        self.projection.strand
    }

    /// The read's differences from the reference with its [variants](Alignment::variants): SAM's `ve`.
    /// Clipped bases do not count.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    /// From an [`Aligner`](crate::Aligner), 30 for a read's primary alignment if no other locus is as good,
    /// and otherwise 0. From a [`Mapper`](crate::Mapper), 0 to 60: the Phred of the chance that the locus is wrong.
    pub fn mapq(&self) -> u8 {
        self.mapq
    }

    /// The operations against the linear reference.
    pub fn cigar(&self) -> &[CigarOp] {
        &self.cigar
    }

    /// The bases that are clipped at the CIGAR's start, and at its end.
    pub(crate) fn clipped(&self) -> [u32; 2] {
        self.projection.clipped
    }

    /// The bases of the reference, or of the steps, that the CIGAR covers.
    pub(crate) fn covered_bases(&self) -> u64 {
        ColumnCounts::of(self.operations()).target_bases()
    }

    pub(crate) fn operations(&self) -> &[Operation] {
        &self.projection.operations
    }

    /// The read's differences from the linear reference: SAM's `NM`.
    pub fn reference_distance(&self) -> u64 {
        ColumnCounts::of(self.operations()).differences()
    }

    /// The reference's bases where the read differs, as SAM's `MD` spells them.
    pub fn md(&self) -> &str {
        &self.md
    }

    /// The variants that the alignment uses, wholly or in part, from left to right.
    pub fn variants(&self) -> &[Variant] {
        &self.projection.variants
    }

    /// The segments that the alignment passes, in the direction of the read. On a reference there is none.
    pub fn steps(&self) -> impl Iterator<Item = PathStep<'a>> {
        let sides = &self.projection.sides;
        sides.iter().enumerate().filter_map(|(number, &side)| {
            let segments = self.segments?;
            Some(PathStep {
                segment: segments.name(side.segment()),
                strand: side.strand(),
                bases: segments.len_of(side.segment()).into(),
                overlap: segments.overlap_before(sides, number).into(),
            })
        })
    }
}

impl fmt::Debug for Alignment<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Alignment")
            .field("contig", &self.contig_name)
            .field("distance", &self.distance)
            .field("mapq", &self.mapq)
            .field("projection", &self.projection)
            .finish()
    }
}
