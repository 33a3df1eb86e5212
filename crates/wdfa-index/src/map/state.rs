//! What is known of one read during the search, and what more it needs.

use super::candidates::Candidates;
use super::choice::Choice;
use super::pairing::ReadCandidates;
use super::rounds::Round;
use super::seeding::{Seeding, is_short};
use crate::align::Read;
use crate::screen::Screening;

/// A read with a lower score is unmapped, as in bwa mem, unless it is in a proper pair or within the
/// aligner's limit.
const MIN_SCORE: u32 = 30;
/// A read that has more bases clipped may have a better alignment there, and needs all its pieces.
const MAX_UNSEARCHED_BASES: u32 = 60;

/// A read that needs full extensions gets so many. They go to its heaviest chains.
const FULL_EXTENSIONS: u32 = 6;

pub(super) struct ReadState<'a, 'b> {
    pub(super) read: &'b Read,
    pub(super) candidates: Candidates<'a>,
    pub(super) seeding: Seeding<'b>,
    /// Whether the read needs no further round.
    pub(super) is_settled: bool,
    /// Whether some seeds were too many to extend, so that the pieces prove nothing more.
    pub(super) has_skipped_seeds: bool,
    /// Whether the exhaustive aligner has been asked, and has placed the read.
    pub(super) is_aligned_exhaustively: bool,
}

pub(super) fn candidates_of_pair<'a>(mates: &'a [ReadState<'_, '_>; 2]) -> [ReadCandidates<'a>; 2] {
    mates.each_ref().map(|state| (state.read, &state.candidates))
}

impl<'b> ReadState<'_, 'b> {
    pub(super) fn new(read: &'b Read, screening: &Screening<'b>) -> Self {
        Self {
            read,
            candidates: Candidates::default(),
            seeding: Seeding::new(read, screening),
            is_settled: read.len() == 0,
            has_skipped_seeds: false,
            is_aligned_exhaustively: false,
        }
    }

    pub(super) fn with_full_extensions(mut self) -> Self {
        self.candidates.full_extensions_left = FULL_EXTENSIONS;
        self
    }

    /// The choice for the read alone.
    pub(super) fn choice(&self) -> Option<Choice> {
        Choice::of_read(self.read, &self.candidates)
    }

    /// Whether the best candidate is good enough without a mate.
    pub(super) fn is_mapped_alone(&self) -> bool {
        self.candidates.best().is_some_and(|best| {
            let is_whole = self.clipped_bases() == 0;
            let is_within_limit = is_whole && best.alignment.trace().distance() <= self.read.limit;
            best.alignment.score() >= MIN_SCORE || is_within_limit || self.is_aligned_exhaustively
        })
    }

    /// Whether a further round could hardly change the read's own choice.
    pub(super) fn is_sure_alone(&self) -> bool {
        self.choice().is_some_and(|choice| choice.is_settled())
    }

    pub(super) fn may_have_unsearched_part(&self) -> bool {
        self.clipped_bases() > MAX_UNSEARCHED_BASES
    }

    /// Whether the read takes part in a round.
    pub(super) fn wants(&self, round: Round) -> bool {
        if self.is_settled || self.read.len() == 0 {
            return false;
        }
        match round {
            Round::Two | Round::Four => !self.seeding.has_all_pieces(),
            Round::Rest => true,
            Round::Short => {
                let has_few_seeds = self.choice().is_none_or(|choice| choice.is_doubtful());
                self.is_repetitive() || (has_few_seeds && is_short(self.read))
            }
            Round::Frequent => {
                // The round is costly, and seldom finds one locus that stands out from several equal ones.
                let is_ambiguous = self.choice().is_some_and(|choice| choice.is_ambiguous());
                let is_hopeless = is_ambiguous && !self.may_have_unsearched_part();
                self.is_repetitive() && !is_hopeless
            }
        }
    }

    /// Whether the exhaustive aligner may place the read where the seeds have not: if it is unmapped, or if
    /// it is short and clipped within a repeat, where the seeds can all lie at the edge. Most such reads are proved by
    /// their absent pieces to be beyond the aligner's limit.
    pub(super) fn may_gain_from_aligner(&self) -> bool {
        let is_clipped = |(strand, bases)| {
            self.candidates.best().is_some_and(|best| !best.aligns_middle_of(strand, bases))
        };
        let may_be_at_edge = is_short(self.read)
            && self.clipped_bases() > 0
            && self.seeding.repeats().any(is_clipped);
        let is_wanted = may_be_at_edge || !self.is_mapped_alone();
        is_wanted && self.seeding.absent_pieces() <= self.read.limit
    }

    /// Whether repeats keep the read from having enough seeds. Every long read has some, so there they must
    /// be much of it.
    fn is_repetitive(&self) -> bool {
        let in_repeats: usize = self.seeding.repeats().map(|(_, bases)| bases.len()).sum();
        // Both strands count, so this is half of a long read.
        let least = if is_short(self.read) { 1 } else { self.read.len() as usize };
        in_repeats >= least
    }

    /// The bases that the best candidate leaves out. Without one, those are all.
    fn clipped_bases(&self) -> u32 {
        let aligned = self.candidates.best().map_or(0, |best| best.alignment.aligned().len());
        self.read.len() - aligned as u32
    }
}
