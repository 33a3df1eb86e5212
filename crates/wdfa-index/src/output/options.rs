//! What is asked of the records.

use super::read_group::ReadGroup;

/// Choices for an [`AlignmentWriter`](crate::AlignmentWriter) or a [`MappingWriter`](crate::MappingWriter).
/// By default they write SAM or GAF with a record for every read, and a refused limit ends the run.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OutputOptions {
    pub(super) writes_bam: bool,
    pub(super) read_group: Option<ReadGroup>,
    pub(super) copies_tags: bool,
    pub(super) skips_unaligned: bool,
    pub(super) keeps_going: bool,
}

impl OutputOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes BAM in place of SAM, compressed on all the threads of the current rayon pool.
    pub fn bam(self, writes_bam: bool) -> Self {
        Self { writes_bam, ..self }
    }

    /// Gives each record this group's `RG` tag, and puts its line in the header if the format has one.
    pub fn read_group(self, read_group: ReadGroup) -> Self {
        Self { read_group: Some(read_group), ..self }
    }

    /// Copies the SAM tags in each read's comment, such as `CB:Z:ACGT`, to its records.
    pub fn copy_tags(self, copies_tags: bool) -> Self {
        Self { copies_tags, ..self }
    }

    /// Writes no record for a read that is unaligned, unless its mate is mapped.
    pub fn aligned_only(self, skips_unaligned: bool) -> Self {
        Self { skips_unaligned, ..self }
    }

    /// Takes a read whose limit is [refused](crate::Error::TooManyDifferences) as unaligned, with that
    /// limit in the tag `vk`.
    pub fn keep_going(self, keeps_going: bool) -> Self {
        Self { keeps_going, ..self }
    }
}
