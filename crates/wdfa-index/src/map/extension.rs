//! Giving one read its candidates: from its seeds, or from where its mate is.

use wdfa_graph::{BasePlace, Direction, Heading, LocalAligner, Strand};

use super::candidates::{Candidate, Candidates, LOSS_MARGIN};
use super::chains::{self, Chain, MaximalMatch};
use super::seeding::{MAX_SHORT_READ_BASES, PieceSeed};
use crate::align::Read;
use crate::contig::Contig;
use crate::error::Error;

/// A chain that covers less of a long read is taken to be there by chance.
const MIN_CHAIN_WEIGHT: u32 = 19;
/// A chain is not extended if another has over this many times its weight, and this much more. That
/// spares a long read the repeats within it.
const WEIGHT_RATIO: u32 = 4;
const WEIGHT_SLACK: u32 = 200;
/// The extensions of one read in one round align about this many bases at most, or are this many.
const MAX_EXTENDED_BASES: u32 = 200_000;
const MIN_EXTENSIONS: u32 = 8;
/// So many of the matches near a mate are extended.
const RESCUE_MATCHES: usize = 12;
/// The least score of a candidate. Chance gives as much near a mate about once in a million times.
const MIN_CANDIDATE_SCORE: u32 = 20;

/// Where a read would be, if its mate were at one of its candidates.
pub(super) struct Window {
    pub(super) contig: usize,
    /// The fragment's end at the mate, heading for the read.
    pub(super) origin: Heading,
    pub(super) bases: u32,
    /// The direction in which the read runs through the text, as it was sequenced.
    pub(super) read_direction: Direction,
}

/// Extends the seeds of one read.
pub(super) struct Extension<'a, 'b> {
    contigs: &'a [Contig],
    read: &'b Read,
    candidates: &'b mut Candidates<'a>,
    aligner: &'b mut LocalAligner,
    /// The strand of the read that the aligner has.
    loaded: Option<Strand>,
}

impl<'a, 'b> Extension<'a, 'b> {
    pub(super) fn new(
        contigs: &'a [Contig],
        read: &'b Read,
        candidates: &'b mut Candidates<'a>,
        aligner: &'b mut LocalAligner,
    ) -> Self {
        Self { contigs, read, candidates, aligner, loaded: None }
    }

    /// Extends the chains of some seeds, and tells whether there was time for all that could matter.
    pub(super) fn extend_seeds(&mut self, seeds: &[PieceSeed]) -> Result<bool, Error> {
        let mut matches = self.maximal_matches(seeds)?;
        let chains = chains::chain(&mut matches);
        let Some(&Chain { weight: top_weight, .. }) = chains.first() else { return Ok(true) };
        let best_score = self.candidates.best().map_or(0, |best| best.alignment.score());
        let top_weight = top_weight.max(best_score);
        let least_weight = (top_weight.saturating_sub(WEIGHT_SLACK) / WEIGHT_RATIO)
            .max(if self.is_short() { 0 } else { MIN_CHAIN_WEIGHT });

        let mut extensions_left = (MAX_EXTENDED_BASES / self.read.len()).max(MIN_EXTENSIONS);
        for chain in chains.iter().take_while(|chain| chain.weight >= least_weight) {
            let members = &matches[chain.matches.clone()];
            // In a tandem repeat, a shift by one unit is in the same chain, and is a locus of its own.
            let is_long = |member: &&MaximalMatch| 3 * member.bases.len() >= members[0].bases.len();
            let mut tried: Option<i64> = None;
            for MaximalMatch { seed, .. } in members.iter().take_while(is_long) {
                if tried == Some(seed.place.diagonal()) || self.candidates.have_seed(seed) {
                    continue;
                }
                if extensions_left == 0 {
                    let is_top_chain = chain.matches == chains[0].matches && best_score == 0;
                    return Ok(is_top_chain || 2 * chain.weight < top_weight);
                }
                extensions_left -= 1;
                tried = Some(seed.place.diagonal());
                self.add_candidate(*seed, self.candidates.max_useful_loss(), false)?;
            }
        }
        Ok(true)
    }

    /// Looks for the read near its mate. An alignment there may lose `spare_loss` more than elsewhere.
    pub(super) fn rescue(&mut self, window: &Window, spare_loss: u32) -> Result<(), Error> {
        let Window { contig, origin, bases, read_direction } = *window;
        let is_forward = read_direction == Direction::Forward;
        let strand = if is_forward { Strand::Forward } else { Strand::Reverse };
        self.load(strand);
        let places = self.aligner.matches_near(self.contigs[contig].graph()?, origin, bases);
        let mut max_loss = self.candidates.max_useful_loss().saturating_add(spare_loss);
        for &place in places.iter().take(RESCUE_MATCHES) {
            let seed = PieceSeed { strand, contig, place };
            let loss = match self.candidates.loss_at(&seed) {
                Some(loss) => Some(loss),
                None => self.add_candidate(seed, max_loss, true)?,
            };
            max_loss = loss.map_or(max_loss, |loss| max_loss.min(loss + LOSS_MARGIN));
        }
        Ok(())
    }

    /// Adds the best alignment that starts with the pair `place`, whatever its score.
    pub(super) fn add_from_start(
        &mut self,
        contig: usize,
        strand: Strand,
        place: BasePlace,
    ) -> Result<(), Error> {
        self.load(strand);
        let graph = self.contigs[contig].graph()?;
        if let Some(alignment) = self.aligner.extend(graph, place, u32::MAX) {
            let alignment = self.aligner.place_gaps(graph, self.read.on(strand), strand, alignment);
            self.candidates.add(Candidate::new(contig, graph, strand, alignment));
        }
        Ok(())
    }

    /// Extends the candidate with this number again in full, if it is from a quick extension.
    pub(super) fn improve(&mut self, number: usize) {
        let known = &self.candidates.all()[number];
        let Candidate { contig, graph, strand, is_rescued, has_sought_mate, .. } = *known;
        self.loaded = None;
        if let Some(better) = self.aligner.improve(graph, self.read.on(strand), &known.alignment) {
            let mut candidate = Candidate::new(contig, graph, strand, better);
            candidate.is_rescued = is_rescued;
            candidate.has_sought_mate = has_sought_mate;
            self.candidates.add(candidate);
        }
    }

    /// The matches around the seeds that no candidate passes.
    fn maximal_matches(&mut self, seeds: &[PieceSeed]) -> Result<Vec<MaximalMatch>, Error> {
        let is_new = |seed: &PieceSeed| !self.candidates.have_seed(seed);
        let mut seeds: Vec<PieceSeed> = seeds.iter().copied().filter(is_new).collect();
        seeds.sort_unstable_by_key(chains::by_diagonal);
        let mut matches = Vec::new();
        for alike in seeds.chunk_by(|a, b| (a.strand, a.contig) == (b.strand, b.contig)) {
            self.load(alike[0].strand);
            let graph = self.contigs[alike[0].contig].graph()?;
            chains::add_matches(self.aligner, graph, alike, &mut matches);
        }
        Ok(matches)
    }

    /// Adds the best alignment through a seed and returns its loss, if it is good enough.
    fn add_candidate(
        &mut self,
        PieceSeed { strand, contig, place }: PieceSeed,
        max_loss: u32,
        is_rescued: bool,
    ) -> Result<Option<u32>, Error> {
        self.load(strand);
        let graph = self.contigs[contig].graph()?;
        // A long read may be noisy, with gaps too close together for a quick extension.
        let alignment = match self.is_short() {
            true => self.aligner.extend_quickly(graph, place, max_loss),
            false => self.aligner.extend(graph, place, max_loss),
        };
        let Some(mut alignment) = alignment else { return Ok(None) };
        let least_score = MIN_CANDIDATE_SCORE.min(self.read.len());
        if alignment.score() < least_score && self.candidates.best().is_none() {
            let improved = self.aligner.improve(graph, self.read.on(strand), &alignment);
            alignment = improved.unwrap_or(alignment);
        }
        if alignment.score() < least_score {
            return Ok(None);
        }
        let mut candidate = Candidate::new(contig, graph, strand, alignment);
        candidate.is_rescued = is_rescued;
        let loss = candidate.loss();
        self.candidates.add(candidate);
        Ok(Some(loss))
    }

    fn is_short(&self) -> bool {
        self.read.len() <= MAX_SHORT_READ_BASES
    }

    fn load(&mut self, strand: Strand) {
        if self.loaded.replace(strand) != Some(strand) {
            self.aligner.load(self.read.on(strand));
        }
    }
}
