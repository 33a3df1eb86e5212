//! The counts of a run.

use crate::align::Alignment;
use crate::map::InsertSizes;

/// What an [`AlignmentWriter`](crate::AlignmentWriter) or a [`MappingWriter`](crate::MappingWriter) has
/// written, and what it had to change or leave out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlignmentSummary {
    /// All the reads, also those that got no record.
    pub reads: u64,
    /// The reads that are aligned.
    pub aligned: u64,
    /// The aligned reads that have no other locus as good, and so a MAPQ above 0.
    pub unique: u64,
    /// The aligned reads with a MAPQ of 20 or more.
    pub confident: u64,
    /// The aligned reads that have an end clipped.
    pub clipped: u64,
    /// The aligned reads that were found by a search near their mates.
    pub rescued: u64,
    /// The reads that a mapper has found wholly within inserted alleles. They are not among the aligned.
    pub within_insertions: u64,
    /// The pairs, each of which is two of the reads.
    pub pairs: u64,
    /// The pairs that are [proper](crate::PairMapping::is_proper).
    pub proper_pairs: u64,
    /// The pairs that were mapped while too few were known to estimate the insert sizes.
    pub pairs_with_guessed_inserts: u64,
    /// What the latest pairs were mapped with.
    pub inserts: Option<InsertSizes>,
    /// The records beyond the primary ones.
    pub secondary: u64,
    /// Reads that were taken as unaligned without a search, since their limit was refused.
    pub refused: u64,
    /// Reads whose headers show them to be second mates. Each was aligned alone.
    pub mates: u64,
    /// Contigs whose names have `_` for a character that SAM does not allow.
    pub mended_contig_names: u64,
    /// Segments with a name such as `chr1:60-120`, which readers of GAF take for an interval.
    pub interval_like_segments: u64,
    /// Reads whose names have `_` for a character that the format does not allow, or were cut to
    /// SAM's 254.
    pub mended_read_names: u64,
    /// Reads that have U, which is taken as T.
    pub rna_reads: u64,
    /// The reads of an aligner that have N or another ambiguity code, which matches nothing.
    pub ambiguous_reads: u64,
    /// Reads that have a character that is no base and no ambiguity code, which is taken as N.
    pub mended_sequences: u64,
    /// Reads whose qualities were left out, since one is no printable character.
    pub dropped_qualities: u64,
    /// Reads with SAM tags in their comments, if tags are not copied.
    pub uncopied_tags: u64,
    /// Reads whose comments have text that is no SAM tag, if tags are copied.
    pub dropped_comments: u64,
    /// Reads with a tag that was not copied, since the record has one of that name.
    pub dropped_tags: u64,
    /// Reads with a copied `RG` tag, for which the header has no `@RG` line.
    pub undeclared_read_groups: u64,
}

impl AlignmentSummary {
    /// Counts a read, with its primary alignment if it has one.
    pub(super) fn count_read(&mut self, primary: Option<&Alignment<'_>>) {
        const CONFIDENT_MAPQ: u8 = 20;
        self.reads += 1;
        if let Some(mapq) = primary.map(Alignment::mapq) {
            self.aligned += 1;
            self.unique += u64::from(mapq > 0);
            self.confident += u64::from(mapq >= CONFIDENT_MAPQ);
        }
    }

    pub(super) fn add(&mut self, more: Self) {
        self.reads += more.reads;
        self.aligned += more.aligned;
        self.unique += more.unique;
        self.confident += more.confident;
        self.clipped += more.clipped;
        self.rescued += more.rescued;
        self.within_insertions += more.within_insertions;
        self.pairs += more.pairs;
        self.proper_pairs += more.proper_pairs;
        self.pairs_with_guessed_inserts += more.pairs_with_guessed_inserts;
        self.inserts = more.inserts.or(self.inserts);
        self.secondary += more.secondary;
        self.refused += more.refused;
        self.mates += more.mates;
        self.mended_contig_names += more.mended_contig_names;
        self.interval_like_segments += more.interval_like_segments;
        self.mended_read_names += more.mended_read_names;
        self.rna_reads += more.rna_reads;
        self.ambiguous_reads += more.ambiguous_reads;
        self.mended_sequences += more.mended_sequences;
        self.dropped_qualities += more.dropped_qualities;
        self.uncopied_tags += more.uncopied_tags;
        self.dropped_comments += more.dropped_comments;
        self.dropped_tags += more.dropped_tags;
        self.undeclared_read_groups += more.undeclared_read_groups;
    }
}
