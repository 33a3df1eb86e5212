//! Giving one read its candidates: from its seeds, or from where its mate is.

use wdfa_graph::{BasePlace, Direction, Graph, Heading, LocalAligner, LocalAlignment, Strand};

use super::candidates::{Candidate, Candidates, LOSS_MARGIN};
use super::chains::{self, Chain, MaximalMatch};
use super::seeding::{PieceSeed, is_short};
use crate::align::Read;
use crate::error::Error;
use crate::index::Index;

/// A chain of a long read must cover one in so many of its bases, within these limits. Any long read has
/// lighter chains by chance, and in its simple repeats.
const BASES_PER_COVERED_BASE: u32 = 200;
const LEAST_LONG_WEIGHTS: [u32; 2] = [19, 100];
/// A chain of a long read is not extended if another has over this many times its weight, and this much
/// more. That spares the read the repeats within it.
const WEIGHT_RATIO: u32 = 4;
const WEIGHT_SLACK: u32 = 200;
/// The extensions of one read in one round align about this many bases at most, or are this many.
const MAX_EXTENDED_BASES: u32 = 200_000;
const MIN_EXTENSIONS: u32 = 8;
/// So many of the matches near a mate are extended.
const RESCUE_MATCHES: usize = 12;
/// The least score of a candidate. Chance gives as much near a mate about once in a million times.
const MIN_CANDIDATE_SCORE: u32 = 20;

/// A chain of a short read is taken to be there by chance, unless it is so much longer than a chance match. But if an extension
/// may lose no more than this, it is so cheap that every chain is tried.
const UNLIKELY_EXCESS: u32 = 3;
const MAX_CHEAP_LOSS: u32 = 35;
/// An alignment that scores so much more than the length of a chance match deserves a full extension.
const CONVINCING_EXCESS: u32 = 7;

/// Where a read would be, if its mate were at one of its candidates.
pub(super) struct Window {
    pub(super) contig: usize,
    /// The fragment's end at the mate, heading for the read.
    pub(super) origin: Heading,
    pub(super) bases: u32,
    /// The direction in which the read runs through the text, as it was sequenced.
    pub(super) read_direction: Direction,
}

/// Adds to the candidates of one read.
pub(super) struct CandidateFinder<'a, 'b> {
    index: &'a Index,
    read: &'b Read,
    candidates: &'b mut Candidates<'a>,
    aligner: &'b mut LocalAligner,
    /// The strand of the read that the aligner has.
    loaded: Option<Strand>,
}

impl<'a, 'b> CandidateFinder<'a, 'b> {
    pub(super) fn new(
        index: &'a Index,
        read: &'b Read,
        candidates: &'b mut Candidates<'a>,
        aligner: &'b mut LocalAligner,
    ) -> Self {
        Self { index, read, candidates, aligner, loaded: None }
    }

    /// Extends the chains of some seeds, and tells whether there was time for all that could matter.
    pub(super) fn extend_seeds(&mut self, seeds: &[PieceSeed]) -> Result<bool, Error> {
        // Most reads start with a single seed, which has nothing to be chained with or ranked against.
        if let (&[only], None) = (seeds, self.candidates.best())
            && is_short(self.read)
        {
            self.add_candidate(only, u32::MAX, false)?;
            return Ok(true);
        }
        let mut matches = self.maximal_matches(seeds)?;
        let chains = chains::chain(&mut matches);
        let Some(&Chain { weight: top_weight, .. }) = chains.first() else { return Ok(true) };
        let best_score = self.candidates.best().map_or(0, |best| best.alignment.score());
        let top_weight = top_weight.max(best_score);
        let least_weight = self.least_weight(top_weight);

        let mut extensions_left = (MAX_EXTENDED_BASES / self.read.len()).max(MIN_EXTENSIONS);
        for chain in chains.iter().take_while(|chain| chain.weight >= least_weight) {
            let members = &matches[chain.matches.clone()];
            // In a tandem repeat, a shift by one unit is in the same chain, and is a locus of its own.
            let is_long = |member: &&MaximalMatch| 3 * member.bases.len() >= members[0].bases.len();
            let mut tried: Option<i64> = None;
            for MaximalMatch { seed, .. } in members.iter().take_while(is_long) {
                if tried == Some(seed.place.diagonal()) || self.candidates.any_passes(seed) {
                    continue;
                }
                if extensions_left == 0 {
                    // What is left could hold a rival, unless it is light, or is the first chain of all,
                    // whose further matches are of the same tandem repeat.
                    let is_first_chain = chain.matches == chains[0].matches && best_score == 0;
                    let is_light = 2 * chain.weight < top_weight;
                    return Ok(is_first_chain || is_light);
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
        let places =
            self.aligner.matches_near(self.index.contigs()[contig].graph()?, origin, bases);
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
        let graph = self.index.contigs()[contig].graph()?;
        if let Some(alignment) = self.aligner.extend(graph, place, u32::MAX) {
            let alignment = self.aligner.place_gaps(graph, strand, alignment);
            self.candidates.add(Candidate::new(contig, graph, strand, alignment));
        }
        Ok(())
    }

    /// Notes whether the candidate with this number has a gap that quick extensions miss.
    pub(super) fn look_for_missed_gap(&mut self, number: usize) {
        let candidate = &self.candidates.all()[number];
        if is_short(self.read) && candidate.alignment.has_crowded_gap() {
            self.candidates.need_full_extensions = true;
        } else if candidate.alignment.may_have_missed_gap() {
            self.aligner.load(self.read.on(candidate.strand));
            self.loaded = Some(candidate.strand);
            let has_missed_gap = self.aligner.has_missed_gap(candidate.graph, &candidate.alignment);
            self.candidates.need_full_extensions |= has_missed_gap;
        }
    }

    /// The matches around the seeds that no candidate passes.
    fn maximal_matches(&mut self, seeds: &[PieceSeed]) -> Result<Vec<MaximalMatch>, Error> {
        let is_new = |seed: &PieceSeed| !self.candidates.any_passes(seed);
        let mut seeds: Vec<PieceSeed> = seeds.iter().copied().filter(is_new).collect();
        seeds.sort_unstable_by_key(chains::by_diagonal);
        let mut matches = Vec::new();
        for alike in seeds.chunk_by(|a, b| (a.strand, a.contig) == (b.strand, b.contig)) {
            self.load(alike[0].strand);
            let graph = self.index.contigs()[alike[0].contig].graph()?;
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
        let graph = self.index.contigs()[contig].graph()?;
        let Some(alignment) = self.extend(graph, place, max_loss) else { return Ok(None) };
        let mut candidate = Candidate::new(contig, graph, strand, alignment);
        candidate.is_rescued = is_rescued;
        let loss = candidate.loss();
        self.candidates.add(candidate);
        Ok(Some(loss))
    }

    /// The best alignment of the loaded strand through `place`, if it is good enough for a candidate.
    fn extend(&mut self, graph: &Graph, place: BasePlace, max_loss: u32) -> Option<LocalAlignment> {
        let least_score = MIN_CANDIDATE_SCORE.min(self.read.len());
        let is_good = |alignment: &LocalAlignment| alignment.score() >= least_score;
        if !is_short(self.read) {
            // A long read may be noisy, with gaps too close together for a quick extension.
            return self.aligner.extend(graph, place, max_loss).filter(is_good);
        }
        // A quick extension sorts out the seeds that are there by chance, even if a full one is to follow.
        let are_quick = self.candidates.full_extensions_left == 0;
        // A quick extension that misses a gap clips the rest of the read, and so can lose any amount more.
        let quick_loss = if are_quick { max_loss } else { u32::MAX };
        let quick = self.aligner.extend_quickly(graph, place, quick_loss)?;
        if are_quick && is_good(&quick) {
            return Some(quick);
        }
        let is_convincing =
            is_good(&quick) || quick.score() >= self.index.chance_len() + CONVINCING_EXCESS;
        if !is_convincing || (are_quick && self.candidates.best().is_some()) {
            return None;
        }
        self.candidates.full_extensions_left -= u32::from(!are_quick);
        let full = self.aligner.extend(graph, place, max_loss).filter(is_good)?;
        self.candidates.need_full_extensions |= are_quick;
        Some(full)
    }

    /// The least weight of a chain that is worth extending, beside a chain or score of `top_weight`.
    fn least_weight(&self, top_weight: u32) -> u32 {
        match is_short(self.read) {
            true if self.candidates.max_useful_loss() <= MAX_CHEAP_LOSS => 0,
            true => (self.index.chance_len() + UNLIKELY_EXCESS).min(self.read.len()),
            false => {
                let [least, most] = LEAST_LONG_WEIGHTS;
                let beyond_chance = (self.read.len() / BASES_PER_COVERED_BASE).clamp(least, most);
                // A short read has no such rule, since its first pieces give a rival only a light chain.
                let beside_top = top_weight.saturating_sub(WEIGHT_SLACK) / WEIGHT_RATIO;
                beyond_chance.max(beside_top)
            }
        }
    }

    fn load(&mut self, strand: Strand) {
        if self.loaded.replace(strand) != Some(strand) {
            self.aligner.load(self.read.on(strand));
        }
    }
}
