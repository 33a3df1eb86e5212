//! The exhaustive search for a read within a limit.

use wdfa_graph::{Extender, Strand, TextPosition};

use super::alignment::Alignment;
use super::candidates::{Candidate, Candidates, sort_distinct};
use super::effort::{Effort, Refusal};
use super::levels;
use super::read::Read;
use super::report::Reporter;
use super::settings::{Limit, Settings};
use crate::error::Error;
use crate::index::Index;
use crate::screen::Screening;

/// This many reads go through the levels together, so that their cache misses overlap.
const GROUP_READS: usize = 64;
/// The edits that a read may have for each of its bases, unless the aligner is told otherwise.
const DEFAULT_EDIT_RATE: f64 = 0.04;

/// A way to align reads to an [`Index`]. Each call works on the calling thread, and batches of a
/// hundred reads are several times faster than single ones.
///
/// A read's *distance* is the fewest differences between the whole of it, on either strand, and a
/// substring of a word. So the index's variants cost nothing. N matches nothing, not even N. Every
/// read within the limit is aligned, at its distance, and no other is. Nothing is clipped. Of the
/// alignments at that distance, one with the fewest gaps is given, each as far left as it goes.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// use wdfa_index::CigarOp::{Aligned, Deleted};
///
/// let reference = text(">chr1\nGGCATTGACCTTTAGCGATACGT\n")?;
/// let snp = text("chr1\t4\t.\tA\tG\n")?;
/// let genome = Loader::new().load(reference, vec![snp])?;
/// let index = Builder::new(Source::from(genome)).build()?.into_index()?;
///
/// // The read has the SNP, which is free, and has lost a T.
/// let alignment = &index.aligner()?.edits(2).align("GCGTTGACCTTAGCGATAC")?[0];
/// assert_eq!((alignment.start(), alignment.distance()), (2, 1));
/// assert_eq!(alignment.cigar(), [Aligned(9), Deleted(1), Aligned(10)]);
/// assert_eq!(alignment.variants()[0].to_string(), "4:A>G");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Aligner<'a> {
    settings: Settings<'a>,
}

/// Where an alignment of a whole read starts, in the text's forward direction.
pub(crate) struct Start {
    /// The contig's number in the index.
    pub(crate) contig: usize,
    pub(crate) strand: Strand,
    pub(crate) position: TextPosition,
}

impl Index {
    /// Starts aligning reads, within 4% of their length in edits unless it is told otherwise.
    ///
    /// # Errors
    /// [`Error::NoReference`] if a contig lacks its stored reference, and the index is not of a
    /// stored graph either.
    pub fn aligner(&self) -> Result<Aligner<'_>, Error> {
        self.check_has_stored_graphs()?;
        let limit = Limit::of_rate(DEFAULT_EDIT_RATE);
        Ok(Aligner {
            settings: Settings { index: self, limit, has_gaps: true, wants_all_loci: false },
        })
    }
}

impl<'a> Aligner<'a> {
    /// Allows this many substitutions, insertions and deletions in all.
    pub fn edits(self, limit: u32) -> Self {
        self.with_limit(Limit::Count(limit), true)
    }

    /// Allows this many substitutions, and no insertion or deletion.
    pub fn mismatches(self, limit: u32) -> Self {
        self.with_limit(Limit::Count(limit), false)
    }

    /// Allows each read its length times `rate` in [edits](Aligner::edits), rounded to the nearest. A
    /// rate that is negative or not a number counts as 0.
    pub fn edit_rate(self, rate: f64) -> Self {
        self.with_limit(Limit::of_rate(rate), true)
    }

    /// As [`Aligner::edit_rate`], for [mismatches](Aligner::mismatches).
    pub fn mismatch_rate(self, rate: f64) -> Self {
        self.with_limit(Limit::of_rate(rate), false)
    }

    fn with_limit(self, limit: Limit, has_gaps: bool) -> Self {
        Self { settings: Settings { limit, has_gaps, ..self.settings } }
    }

    /// Reports each locus within the limit, and not just a best one.
    ///
    /// Two alignments are at one locus if their starts, or their ends, are no further apart than the
    /// limit. On a graph, that is measured along segments and links, in either direction. Two that
    /// are further apart are at different loci, unless a chain of other alignments within the limit
    /// joins them. Then they may count as one.
    pub fn all_loci(self, wants_all_loci: bool) -> Self {
        Self { settings: Settings { wants_all_loci, ..self.settings } }
    }

    /// The alignments of one read: none, or the primary one and then any others by distance.
    ///
    /// # Errors
    /// As [`Aligner::align_many`].
    pub fn align(&self, read: impl AsRef<[u8]>) -> Result<Vec<Alignment<'a>>, Error> {
        Ok(self.align_many(&[read.as_ref()])?.pop().unwrap_or_default())
    }

    /// The alignments of each read. They depend on no other read. An empty read has none.
    ///
    /// # Errors
    /// [`Error::TooManyDifferences`] if the limit is too high for a read's length, before any work
    /// is done. Otherwise only if the index is damaged.
    pub fn align_many(&self, reads: &[&[u8]]) -> Result<Vec<Vec<Alignment<'a>>>, Error> {
        for (number, refusal) in (0..).zip(self.refusals(reads)) {
            if let Some(refusal) = refusal {
                return Err(refusal.into_error(number));
            }
        }
        self.align_accepted(reads)
    }

    /// For each read, why it is refused, if its search could take too long.
    pub(crate) fn refusals(&self, reads: &[&[u8]]) -> Vec<Option<Refusal>> {
        let mut effort = Effort::new(&self.settings);
        reads.iter().map(|read| effort.refusal(read.len())).collect()
    }

    /// The alignments of reads that are not [refused](Aligner::refusals).
    pub(crate) fn align_accepted(&self, reads: &[&[u8]]) -> Result<Vec<Vec<Alignment<'a>>>, Error> {
        let settings = &self.settings;
        let screening = settings.index.screening(2 * reads.len());
        let extender = &mut Extender::default();
        let mut all = Vec::with_capacity(reads.len());
        for group in reads.chunks(GROUP_READS) {
            let group: Vec<Read> = group.iter().map(|letters| self.read_of(letters)).collect();
            let group_hits = levels::find_hits(settings, &screening, &group, extender)?;
            for (read, mut hits) in group.iter().zip(group_hits) {
                sort_distinct(&mut hits);
                let candidates = Candidates::of(&hits, settings.index.contigs(), read)?;
                all.push(Reporter { settings, read, extender }.report(candidates)?);
            }
        }
        Ok(all)
    }

    /// The starts of a read at its best locus, and at another if that is as good. A read that is refused
    /// has none.
    pub(crate) fn best_starts(
        &self,
        screening: &Screening<'_>,
        read: &Read,
    ) -> Result<Vec<Start>, Error> {
        let settings = &self.settings;
        if Effort::new(settings).refusal(read.len() as usize).is_some() {
            return Ok(Vec::new());
        }
        let reads = std::slice::from_ref(read);
        let mut hits =
            levels::find_hits(settings, screening, reads, &mut Extender::default())?.concat();
        sort_distinct(&mut hits);
        let candidates = Candidates::of(&hits, settings.index.contigs(), read)?;
        let to_start = |Candidate { hit, .. }: &Candidate| Start {
            contig: hit.contig,
            strand: hit.strand,
            position: hit.extension.first(),
        };
        Ok(candidates.best().into_iter().chain(candidates.runner_up()).map(to_start).collect())
    }

    pub(crate) fn read_of(&self, letters: &[u8]) -> Read {
        Read::new(letters, self.settings.limit.for_len(letters.len()))
    }

    pub(crate) fn index(&self) -> &'a Index {
        self.settings.index
    }

    pub(crate) fn wants_all_loci(&self) -> bool {
        self.settings.wants_all_loci
    }
}
