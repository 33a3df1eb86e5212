//! Some reads or pairs, round by round, until each is settled.

use wdfa_graph::{BasePlace, LocalAligner, MISMATCH_LOSS};

use super::candidates::Candidates;
use super::choice::Choice;
use super::extension::Extension;
use super::inserts::InsertSizes;
use super::pairing::{Mate, PairChoice, UNPAIRED_LOSS, rescue_origins};
use super::seeding::{self, Pieces, Round, Seeding};
use crate::align::{Aligner, Read};
use crate::error::Error;
use crate::screen::Screening;

/// A read with a lower score is unmapped, as in bwa mem, unless it is in a proper pair or within the
/// aligner's limit.
const MIN_SCORE: u32 = 30;
/// A read that has more bases clipped may have a better alignment there, and needs all its pieces.
const MAX_UNSEARCHED_BASES: u32 = 60;

/// What is known of one read.
pub(super) struct ReadState<'a, 'b> {
    pub(super) read: &'b Read,
    pub(super) candidates: Candidates<'a>,
    seeding: Seeding<'b>,
    /// Whether the read needs no further round.
    is_settled: bool,
    /// Whether some seeds were too many to extend, so that the pieces prove nothing more.
    has_skipped_seeds: bool,
    /// Whether the exhaustive aligner has been asked, and has placed the read.
    is_aligned_exhaustively: bool,
}

/// The search for some reads.
pub(super) struct Group<'a> {
    /// For the reads that get no candidate.
    pub(super) exhaustive: Aligner<'a>,
    pub(super) screening: Screening<'a>,
    /// With these, each read with an even number is the mate of the next.
    pub(super) inserts: Option<InsertSizes>,
    pub(super) aligner: LocalAligner,
}

impl ReadState<'_, '_> {
    pub(super) fn choice(&self) -> Option<Choice> {
        Choice::of_read(self.read, &self.candidates)
    }

    /// Whether the best candidate is good enough by itself.
    pub(super) fn is_mapped_alone(&self) -> bool {
        self.candidates.best().is_some_and(|best| {
            let is_whole = best.alignment.aligned().len() == self.read.len() as usize;
            let is_within_limit = is_whole && best.alignment.trace().distance() <= self.read.limit;
            best.alignment.score() >= MIN_SCORE || is_within_limit || self.is_aligned_exhaustively
        })
    }

    fn wants(&self, round: Round) -> bool {
        // The last round is costly, and seldom finds one locus that stands out from several equal ones.
        let is_hopeless =
            || round == Round::Frequent && self.choice().is_some_and(|own| own.is_ambiguous());
        !self.is_settled && self.seeding.gains_from(round) && !is_hopeless()
    }

    fn may_have_unsearched_part(&self) -> bool {
        let aligned = self.candidates.best().map_or(0, |best| best.alignment.aligned().len());
        self.read.len() - aligned as u32 > MAX_UNSEARCHED_BASES
    }

    /// Whether a further round could hardly change the read's own choice.
    fn is_sure_alone(&self) -> bool {
        self.choice().is_some_and(|choice| choice.is_settled())
    }
}

pub(super) fn as_mates<'a>(states: &'a [ReadState<'_, '_>; 2]) -> [Mate<'a>; 2] {
    states.each_ref().map(|state| (state.read, &state.candidates))
}

impl<'a> Group<'a> {
    /// The candidates of each read.
    pub(super) fn search<'b>(&mut self, reads: &'b [Read]) -> Result<Vec<ReadState<'a, 'b>>, Error>
    where
        'a: 'b,
    {
        let new_state = |read| ReadState {
            read,
            candidates: Candidates::default(),
            seeding: Seeding::new(read, &self.screening),
            is_settled: false,
            has_skipped_seeds: false,
            is_aligned_exhaustively: false,
        };
        let mut states: Vec<ReadState<'a, 'b>> = reads.iter().map(new_state).collect();
        let is_of_use = |&round: &Round| round != Round::Two || self.inserts.is_some();
        let rounds: Vec<Round> = Round::ALL.into_iter().filter(is_of_use).collect();
        for round in rounds {
            self.run_round(round, &mut states)?;
            self.settle(round, &mut states)?;
        }
        self.improve_chosen(&mut states);
        self.search_unmapped(&mut states)?;
        Ok(states)
    }

    fn extension<'c>(&'c mut self, state: &'c mut ReadState<'a, '_>) -> Extension<'a, 'c> {
        let contigs = self.exhaustive.index().contigs();
        Extension::new(contigs, state.read, &mut state.candidates, &mut self.aligner)
    }

    fn run_round<'b>(&mut self, round: Round, states: &mut [ReadState<'a, 'b>]) -> Result<(), Error>
    where
        'a: 'b,
    {
        let index = self.exhaustive.index();
        let takes_part = |state: &&mut ReadState<'a, 'b>| state.wants(round);
        let mut active: Vec<_> = states.iter_mut().filter(takes_part).collect();
        let mut seedings: Vec<_> = active.iter_mut().map(|state| &mut state.seeding).collect();
        seeding::cut(round, index, &self.screening, &mut seedings);

        let without_candidate = active.iter_mut().filter(|state| state.candidates.best().is_none());
        self.follow_pieces(Pieces::Lead, without_candidate.map(|state| &mut **state).collect())?;
        for ReadState { candidates, seeding, .. } in &mut active {
            if let Some(best) = candidates.best() {
                let automaton = &index.contigs()[best.contig].automaton;
                let is_known = |bases| best.alignment.is_exact(bases);
                seeding.skip_known_pieces(automaton, best.strand, is_known);
            }
        }
        let which = if round.pieces().is_some() { Pieces::Cheap } else { Pieces::All };
        self.follow_pieces(which, active.iter_mut().map(|state| &mut **state).collect())?;
        for state in active.into_iter().filter(|state| !state.has_skipped_seeds) {
            state.candidates.note_pieces(&state.seeding);
        }
        Ok(())
    }

    /// Locates some pieces of each read, and extends their seeds.
    fn follow_pieces(
        &mut self,
        which: Pieces,
        mut states: Vec<&mut ReadState<'a, '_>>,
    ) -> Result<(), Error> {
        let index = self.exhaustive.index();
        let mut seedings: Vec<_> = states.iter_mut().map(|state| &mut state.seeding).collect();
        seeding::locate(which, index, &mut seedings)?;
        for ReadState { read, candidates, seeding, has_skipped_seeds, .. } in states {
            let mut extension =
                Extension::new(index.contigs(), read, candidates, &mut self.aligner);
            *has_skipped_seeds |= !extension.extend_seeds(seeding.new_seeds())?;
        }
        Ok(())
    }

    /// Decides which reads need another round.
    fn settle(&mut self, round: Round, states: &mut [ReadState<'a, '_>]) -> Result<(), Error> {
        let is_open = |state: &ReadState<'_, '_>| !state.is_settled;
        if let Some(inserts) = self.inserts {
            let (pairs, _) = states.as_chunks_mut();
            for mates in pairs.iter_mut().filter(|mates| mates.iter().any(is_open)) {
                let is_pair_settled = self.settle_pair(round, mates, &inserts)?;
                for state in mates {
                    let is_left_to_mate = round != Round::Two && state.is_sure_alone();
                    state.is_settled = is_pair_settled || is_left_to_mate;
                }
            }
        } else {
            for state in states.iter_mut().filter(|state| is_open(state)) {
                state.is_settled = state.is_sure_alone();
            }
        }
        if round.pieces().is_some() {
            for state in states {
                state.is_settled &= !state.may_have_unsearched_part();
            }
        }
        Ok(())
    }

    /// Looks for each mate near the other's candidates where that could matter, and tells whether the
    /// pair is settled then.
    fn settle_pair(
        &mut self,
        round: Round,
        mates: &mut [ReadState<'a, '_>; 2],
        inserts: &InsertSizes,
    ) -> Result<bool, Error> {
        let is_settled = PairChoice::new(as_mates(mates), inserts).is_settled();
        // Two more pieces cost less than a search near the mate.
        if is_settled || round == Round::Two {
            return Ok(is_settled);
        }
        for mate in [0, 1] {
            for number in rescue_origins(as_mates(mates), mate, inserts) {
                let origin = mates[mate].candidates.get_mut(number);
                origin.has_sought_mate = true;
                let window = inserts.window_from(mate, origin);
                self.extension(&mut mates[1 - mate]).rescue(&window, UNPAIRED_LOSS)?;
            }
        }
        Ok(PairChoice::new(as_mates(mates), inserts).is_settled())
    }

    /// Quick extensions are enough to rank the loci. The one that is written must miss no gap.
    fn improve_chosen(&mut self, states: &mut [ReadState<'a, '_>]) {
        let choices: Vec<Option<Choice>> = match &self.inserts {
            None => states.iter().map(ReadState::choice).collect(),
            Some(inserts) => {
                let choose = |mates| PairChoice::new(as_mates(mates), inserts).mates;
                states.as_chunks().0.iter().flat_map(choose).collect()
            }
        };
        for (state, choice) in states.iter_mut().zip(choices) {
            if let Some(choice) = choice {
                self.extension(state).improve(choice.candidate);
            }
        }
    }

    /// Gives the reads that are still unmapped to the exhaustive aligner, so that none is lost that it
    /// would place. Most are proved by their absent pieces to be beyond its limit.
    fn search_unmapped(&mut self, states: &mut [ReadState<'a, '_>]) -> Result<(), Error> {
        let may_align = |state: &&mut ReadState<'a, '_>| {
            !state.is_mapped_alone() && state.seeding.absent_pieces() <= state.read.limit
        };
        for state in states.iter_mut().filter(may_align) {
            let starts = self.exhaustive.best_starts(&self.screening, state.read)?;
            for start in &starts {
                let place = BasePlace::new(0, start.position);
                self.extension(state).add_from_start(start.contig, start.strand, place)?;
            }
            // The aligner has ruled out other loci that are as good, or else has found one.
            if let Some(best) = state.candidates.best().filter(|_| !starts.is_empty()) {
                state.is_aligned_exhaustively = true;
                state.candidates.note_least_unseen_loss(best.loss() + MISMATCH_LOSS);
            }
        }
        Ok(())
    }
}
