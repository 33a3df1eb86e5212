//! The search for the best local alignments of reads and pairs.

use wdfa_graph::LocalAligner;

use super::choice::Choice;
use super::group::Group;
use super::inserts::{InsertSample, InsertSizes};
use super::mapping::{Mapping, PairMapping};
use super::pairing::PairChoice;
use super::state::{ReadState, candidates_of_pair};
use crate::align::{Aligner, Alignment, Read};
use crate::error::Error;
use crate::index::Index;

/// This many reads go through the rounds together. They are fewer if they would be searched for in more
/// automata than this in all, and always even, so that no pair is split.
const GROUP_READS: usize = 256;
const GROUP_SEARCHES: usize = 1 << 13;
/// Offsets have 32 bits, and a base can lose several points. A longer read is unmapped.
const MAX_READ_BASES: usize = 1 << 28;
/// The size of a pair is trusted if each read has this MAPQ by itself.
const SURE_MAPQ: u8 = 20;

/// A way to map the reads of a sequencing run to an [`Index`]. Each call works on the calling thread,
/// and batches of a few hundred reads are several times faster than single ones.
///
/// A read gets its best local alignment by score: 1 for a match, −4 for a mismatch and −6 − n for a gap of
/// n bases. An end is clipped if that gains more than 5. The index's variants cost nothing, in any
/// combination. Unlike the [`Aligner`], the mapper follows seeds, and can miss the best alignment. But it
/// maps every read that the aligner places by default.
///
/// An index of many contigs builds a [screen](Index::find_many) once enough reads have come, and from then on
/// searches only the likely contigs. That can change the MAPQ of a read, and its place in a repeat.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// use wdfa_index::CigarOp::{Aligned, Clipped};
///
/// let reference = text(">chr1\nGGCATTGACCTTTAGCGATACGTCCAGTAAGGCTATCGGAT\n")?;
/// let snp = text("chr1\t4\t.\tA\tG\n")?;
/// let genome = Loader::new().load(reference, vec![snp])?;
/// let index = Builder::new(Source::from(genome)).build()?.into_index()?;
///
/// // The read has the SNP, which is free, and ends with ten bases of an adapter.
/// let mapping = index.mapper()?.map("GCGTTGACCTTTAGCGATACGTCCAGTAAGGCAGATCGGAAG")?;
/// let alignment = mapping.alignment().expect("it is mapped");
/// assert_eq!((alignment.start(), mapping.score()), (2, 32));
/// assert_eq!(alignment.cigar(), [Aligned(32), Clipped(10)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Mapper<'a> {
    /// The default aligner, whose reads the mapper must not lose.
    exhaustive: Aligner<'a>,
}

impl Index {
    /// Starts mapping reads.
    ///
    /// # Errors
    /// As [`Index::aligner`].
    pub fn mapper(&self) -> Result<Mapper<'_>, Error> {
        Ok(Mapper { exhaustive: self.aligner()? })
    }
}

impl<'a> Mapper<'a> {
    /// The mapping of one read.
    ///
    /// # Errors
    /// Only if the index is damaged.
    pub fn map(&self, read: impl AsRef<[u8]>) -> Result<Mapping<'a>, Error> {
        Ok(self.map_many(&[read.as_ref()])?.pop().unwrap_or_default())
    }

    /// The mapping of each read, taken alone.
    ///
    /// # Errors
    /// Only if the index is damaged.
    pub fn map_many(&self, reads: &[&[u8]]) -> Result<Vec<Mapping<'a>>, Error> {
        let mut mappings = Vec::with_capacity(reads.len());
        self.search(reads, None, |states, aligner| {
            for state in states {
                let choice = state.choice().filter(|_| state.is_mapped_alone());
                mappings.push(self.mapping_of(state, choice, aligner));
            }
        })?;
        Ok(mappings)
    }

    /// Estimates what the fragments of a run are like, from some of its pairs. A thousand are plenty. If
    /// fewer than 20 are sure of their place, the result is the default.
    ///
    /// # Errors
    /// Only if the index is damaged.
    pub fn insert_sizes(&self, pairs: &[[&[u8]; 2]]) -> Result<InsertSizes, Error> {
        Ok(self.sample_inserts(pairs)?.estimate())
    }

    /// The mappings of each pair. A mate settles which copy of a repeat a read is from, and a read that
    /// has no seed is looked for near its mate.
    ///
    /// # Errors
    /// Only if the index is damaged.
    pub fn map_pairs(
        &self,
        pairs: &[[&[u8]; 2]],
        inserts: &InsertSizes,
    ) -> Result<Vec<PairMapping<'a>>, Error> {
        let mut mappings = Vec::with_capacity(pairs.len());
        self.search(pairs.as_flattened(), Some(*inserts), |states, aligner| {
            let mut states = states.into_iter();
            while let Some(mates) = states.next().zip(states.next()) {
                mappings.push(self.pair_mapping_of(mates.into(), inserts, aligner));
            }
        })?;
        Ok(mappings)
    }

    pub(crate) fn index(&self) -> &'a Index {
        self.exhaustive.index()
    }

    pub(crate) fn sample_inserts(&self, pairs: &[[&[u8]; 2]]) -> Result<InsertSample, Error> {
        let mut sample = InsertSample::default();
        self.search(pairs.as_flattened(), None, |states, _| {
            for mates in states.as_chunks::<2>().0 {
                let sure_candidates = mates.each_ref().map(|state| {
                    let choice = state.choice().filter(|choice| choice.mapq() >= SURE_MAPQ)?;
                    state.is_mapped_alone().then(|| &state.candidates.all()[choice.candidate])
                });
                if let [Some(first), Some(second)] = sure_candidates {
                    sample.add([first, second]);
                }
            }
        })?;
        Ok(sample)
    }

    /// Gives `finish` the candidates of the reads, a group at a time.
    fn search(
        &self,
        reads: &[&[u8]],
        inserts: Option<InsertSizes>,
        mut finish: impl FnMut(Vec<ReadState<'a, '_>>, &mut LocalAligner),
    ) -> Result<(), Error> {
        let screening = self.index().screening(2 * reads.len());
        let group_reads = (GROUP_SEARCHES / screening.others.len().max(1))
            .clamp(1, GROUP_READS)
            .next_multiple_of(2);
        let exhaustive = self.exhaustive;
        let mut group = Group { exhaustive, screening, inserts, aligner: LocalAligner::default() };
        for letters in reads.chunks(group_reads) {
            let to_read = |&letters: &&[u8]| {
                exhaustive.read_of(if letters.len() <= MAX_READ_BASES { letters } else { &[] })
            };
            let reads: Vec<Read> = letters.iter().map(to_read).collect();
            finish(group.search(&reads)?, &mut group.aligner);
        }
        Ok(())
    }

    fn pair_mapping_of(
        &self,
        mates: [ReadState<'a, '_>; 2],
        inserts: &InsertSizes,
        aligner: &mut LocalAligner,
    ) -> PairMapping<'a> {
        let choice = PairChoice::new(candidates_of_pair(&mates), inserts);
        let is_proper = choice.is_proper && mates.iter().any(ReadState::is_mapped_alone);
        let mut choices = choice.mates.into_iter();
        let mates = mates.map(|state| {
            let choice = choices.next().flatten().filter(|_| is_proper || state.is_mapped_alone());
            self.mapping_of(state, choice, aligner)
        });
        let is_proper = is_proper && mates.iter().all(|mate| mate.alignment().is_some());
        PairMapping { mates, is_proper }
    }

    fn mapping_of(
        &self,
        ReadState { read, candidates, .. }: ReadState<'a, '_>,
        choice: Option<Choice>,
        aligner: &mut LocalAligner,
    ) -> Mapping<'a> {
        let Some(choice) = choice else { return Mapping::default() };
        let runner_up_score = candidates.runner_up_score(choice.candidate);
        let chosen = candidates.into_candidate(choice.candidate);
        let (graph, strand) = (chosen.graph, chosen.strand);
        let bases = read.on(strand);
        let mut local = chosen.alignment;
        if local.has_gaps_to_place(graph.layout()) {
            aligner.load(bases);
            local = aligner.place_gaps(graph, strand, local);
        }
        let projection = graph.project_local(&local, bases, strand);
        let segments = graph.layout().segments();
        let distance = local.trace().distance();
        let alignment = Alignment::new(
            self.index(),
            chosen.contig,
            segments,
            projection,
            distance,
            choice.mapq(),
        );
        Mapping {
            found: Some(alignment),
            score: local.score(),
            runner_up_score,
            is_rescued: chosen.is_rescued,
        }
    }
}
