//! Aligning reads with differences, and missing nothing.
//!
//! A read is looked for at distance 0, then at 1, and so on; each of these is a *level*. One strand
//! of it in one contig is a *track*. At each level the automaton proposes places for every track,
//! and a walk on the stored graph confirms them. `docs/algorithm.md` says why none is missed.
//!
//! | file | job |
//! |---|---|
//! | [`levels`] | takes a group of reads through the levels |
//! | [`pieces`] | proposes places from rare pieces of a read, which is enough for most |
//! | [`finder`] | gathers the hits of one read at a level, and reports them |
//! | [`filter`] | proposes places for a read that has too few such pieces |
//! | [`confirm`] | turns a place into a hit |
//! | [`loci`] | keeps one hit for each locus |
//! | [`projection`], [`trail`] | write a hit against the linear reference, or against segments |
//! | [`effort`] | tells in advance which searches would take too long |

mod alignment;
mod confirm;
mod effort;
mod filter;
mod finder;
mod levels;
mod loci;
mod pieces;
mod projection;
mod read;
mod trail;

use std::collections::HashSet;

pub use alignment::{Alignment, CigarOp, PathStep, Variant};
use confirm::{Confirmer, Target};
use effort::Effort;
use read::Read;

use crate::graph::Segments;
use crate::{Error, Index, Strand};

/// This many reads go through the levels together, so that their cache misses overlap.
const GROUP_READS: usize = 64;
/// Unless it is told otherwise, a read may have an edit for each this many bases.
const BASES_PER_EDIT: usize = 25;

/// A way to align reads to an [`Index`]. Each call works on the calling thread, and batches of a
/// hundred reads are several times faster than single ones.
///
/// A read's *distance* is the fewest differences between the whole of it, on either strand, and a
/// substring of a word. So the index's variants cost nothing. N matches nothing, not even N. Every
/// read within the limit is aligned, at its distance, and no other is. Nothing is clipped.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Aligner<'a> {
    index: &'a Index,
    /// If the index is of a graph.
    segments: Option<&'a Segments>,
    limit: Option<u32>,
    has_gaps: bool,
    wants_all_loci: bool,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(index: &'a Index) -> Result<Self, Error> {
        let mut segments = None;
        if index.has_graph() {
            segments = Some(&index.nodes()?.segments);
        } else if let Some(contig) = index.contigs().iter().find(|own| !own.has_reference()) {
            return Err(Error::NoReference { contig: contig.name().to_owned() });
        }
        Ok(Self { index, segments, limit: None, has_gaps: true, wants_all_loci: false })
    }

    /// Allows this many substitutions, insertions and deletions in all.
    pub fn edits(self, limit: u32) -> Self {
        Self { limit: Some(limit), has_gaps: true, ..self }
    }

    /// Allows this many substitutions, and no insertion or deletion.
    pub fn mismatches(self, limit: u32) -> Self {
        Self { limit: Some(limit), has_gaps: false, ..self }
    }

    /// Reports each locus within the limit, and not just a best one. Two alignments are at one
    /// locus if their starts, or their ends, are no further apart than the limit. On a graph, that is
    /// measured along segments and links, in either direction.
    pub fn all_loci(self, wants_all_loci: bool) -> Self {
        Self { wants_all_loci, ..self }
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
        self.check_effort(reads.iter().map(|read| read.len()), 0)?;
        let screening = self.index.screening(2 * reads.len());
        let mut confirmer = Confirmer::default();
        let mut all = Vec::with_capacity(reads.len());
        for group in reads.chunks(GROUP_READS) {
            let to_read = |letters: &&[u8]| Read::new(letters, self.limit_for(letters.len()));
            let group: Vec<Read> = group.iter().map(to_read).collect();
            all.extend(levels::align(self, &screening, &group, &mut confirmer)?);
        }
        Ok(all)
    }

    pub(crate) fn index(&self) -> &'a Index {
        self.index
    }

    pub(crate) fn segments(&self) -> Option<&'a Segments> {
        self.segments
    }

    pub(crate) fn wants_all_loci(&self) -> bool {
        self.wants_all_loci
    }

    fn target(&self, contig: usize, strand: Strand) -> Result<Target<'a>, Error> {
        Ok(Target { contig, graph: self.index.contigs()[contig].open_graph()?, strand })
    }

    fn limit_for(&self, read_len: usize) -> u32 {
        let usual = (read_len + BASES_PER_EDIT / 2) / BASES_PER_EDIT;
        self.limit.unwrap_or(usual.try_into().unwrap_or(u32::MAX))
    }

    /// Refuses the first read that could take too long. They are numbered from `first_number`.
    pub(crate) fn check_effort(
        &self,
        read_lens: impl Iterator<Item = usize>,
        first_number: u64,
    ) -> Result<(), Error> {
        let effort = Effort::new(self);
        let mut accepted = HashSet::new();
        for (read, read_len) in (first_number..).zip(read_lens) {
            let differences = self.limit_for(read_len);
            if accepted.insert(read_len) && !effort.allows(read_len, differences) {
                let most = effort.most_allowed(read_len, differences);
                return Err(Error::TooManyDifferences { read, read_len, differences, most });
            }
        }
        Ok(())
    }
}
