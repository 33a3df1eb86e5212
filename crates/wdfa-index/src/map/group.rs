//! Some reads or pairs, round by round, until each is settled.

use wdfa_graph::{BasePlace, LocalAligner, MISMATCH_LOSS};

use super::choice::Choice;
use super::finder::CandidateFinder;
use super::inserts::{InsertSizes, Mate};
use super::pairing::{PairChoice, UNPAIRED_LOSS, rescue_origins};
use super::rounds::Round;
use super::seeding::{self, Selection};
use super::state::{ReadState, candidates_of_pair};
use crate::align::{Aligner, Read};
use crate::error::Error;
use crate::screen::Screening;

/// The search for some reads.
pub(super) struct Group<'a> {
    /// For the reads that the seeds do not place.
    pub(super) exhaustive: Aligner<'a>,
    pub(super) screening: Screening<'a>,
    /// With these, each read with an even number is the mate of the next.
    pub(super) inserts: Option<InsertSizes>,
    pub(super) aligner: LocalAligner,
}

impl<'a> Group<'a> {
    /// The candidates of each read.
    ///
    /// Short reads are extended quickly at first. If a read's chosen locus has a gap that such an extension
    /// can miss, a rival may have the same. So the read or its pair is searched again with full extensions.
    pub(super) fn search<'b>(&mut self, reads: &'b [Read]) -> Result<Vec<ReadState<'a, 'b>>, Error>
    where
        'a: 'b,
    {
        let mut states: Vec<_> =
            reads.iter().map(|read| ReadState::new(read, &self.screening)).collect();
        self.run_rounds(&mut states)?;
        self.look_for_missed_gaps(&mut states);

        let units = states.chunks_mut(if self.inserts.is_some() { 2 } else { 1 });
        let has_missed_gap = |unit: &&mut [ReadState<'a, 'b>]| {
            unit.iter().any(|state| state.candidates.need_full_extensions)
        };
        let misled: Vec<&mut ReadState<'a, 'b>> = units.filter(has_missed_gap).flatten().collect();
        let in_full = |state: &&mut ReadState<'a, 'b>| {
            ReadState::new(state.read, &self.screening).with_full_extensions()
        };
        let mut second_tries: Vec<_> = misled.iter().map(in_full).collect();
        self.run_rounds(&mut second_tries)?;
        misled.into_iter().zip(second_tries).for_each(|(state, again)| *state = again);

        self.search_exhaustively(&mut states)?;
        Ok(states)
    }

    fn finder<'c>(&'c mut self, state: &'c mut ReadState<'a, '_>) -> CandidateFinder<'a, 'c> {
        let index = self.exhaustive.index();
        CandidateFinder::new(index, state.read, &mut state.candidates, &mut self.aligner)
    }

    fn run_rounds<'b>(&mut self, states: &mut [ReadState<'a, 'b>]) -> Result<(), Error>
    where
        'a: 'b,
    {
        for &round in
            if self.inserts.is_some() { Round::FOR_PAIRS } else { Round::FOR_SINGLE_READS }
        {
            self.run_round(round, states)?;
            self.settle(round, states)?;
        }
        Ok(())
    }

    fn run_round<'b>(&mut self, round: Round, states: &mut [ReadState<'a, 'b>]) -> Result<(), Error>
    where
        'a: 'b,
    {
        let index = self.exhaustive.index();
        let mut active: Vec<_> = states.iter_mut().filter(|state| state.wants(round)).collect();
        let mut seedings: Vec<_> = active.iter_mut().map(|state| &mut state.seeding).collect();
        seeding::cut(round, index, &self.screening, &mut seedings);

        let without_candidate = active.iter_mut().filter(|state| state.candidates.best().is_none());
        self.follow_pieces(Selection::Lead, without_candidate.map(|state| &mut **state).collect())?;
        for ReadState { candidates, seeding, .. } in &mut active {
            let Some(best) = candidates.best() else { continue };
            let contig = &index.contigs()[best.contig];
            // Where joined contigs start or end alike, even a single state has several places.
            if !contig.may_share_states(best.locus)? {
                let is_known = |bases| best.alignment.is_exact(bases);
                seeding.skip_known_pieces(&contig.automaton, best.strand, is_known);
            }
        }
        let selection = if round.pieces().is_some() { Selection::Cheap } else { Selection::All };
        self.follow_pieces(selection, active.iter_mut().map(|state| &mut **state).collect())?;
        for state in active.into_iter().filter(|state| !state.has_skipped_seeds) {
            state.candidates.note_pieces(state.read, &state.seeding);
        }
        Ok(())
    }

    /// Locates some pieces of each read, and extends their seeds.
    fn follow_pieces(
        &mut self,
        selection: Selection,
        mut states: Vec<&mut ReadState<'a, '_>>,
    ) -> Result<(), Error> {
        let index = self.exhaustive.index();
        let mut seedings: Vec<_> = states.iter_mut().map(|state| &mut state.seeding).collect();
        seeding::locate(selection, index, &mut seedings)?;
        for ReadState { read, candidates, seeding, has_skipped_seeds, .. } in states {
            let mut finder = CandidateFinder::new(index, read, candidates, &mut self.aligner);
            *has_skipped_seeds |= !finder.extend_seeds(seeding.new_seeds())?;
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
                // After the first round, only the pair's own verdict counts, since no rescue has been tried.
                let may_settle_alone = round != Round::Two;
                for state in mates {
                    state.is_settled =
                        is_pair_settled || (may_settle_alone && state.is_sure_alone());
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
        let is_settled = PairChoice::new(candidates_of_pair(mates), inserts).is_settled();
        // Two more pieces cost less than a search near the mate.
        if is_settled || round == Round::Two {
            return Ok(is_settled);
        }
        for mate in Mate::BOTH {
            for number in rescue_origins(candidates_of_pair(mates), mate, inserts) {
                let origin = mates[mate].candidates.get_mut(number);
                origin.has_sought_mate = true;
                let window = inserts.window_from(mate, origin);
                self.finder(&mut mates[mate.other()]).rescue(&window, UNPAIRED_LOSS)?;
            }
        }
        Ok(PairChoice::new(candidates_of_pair(mates), inserts).is_settled())
    }

    /// Checks the quick extension of each chosen candidate against a full one.
    fn look_for_missed_gaps(&mut self, states: &mut [ReadState<'a, '_>]) {
        let choices: Vec<Option<Choice>> = match &self.inserts {
            None => states.iter().map(ReadState::choice).collect(),
            Some(inserts) => {
                let choose = |mates| PairChoice::new(candidates_of_pair(mates), inserts).mates;
                states.as_chunks().0.iter().flat_map(choose).collect()
            }
        };
        for (state, choice) in states.iter_mut().zip(choices) {
            if let Some(choice) = choice {
                self.finder(state).look_for_missed_gap(choice.candidate);
            }
        }
    }

    /// Gives the exhaustive aligner the reads that it may place better, so that none of its reads is lost.
    fn search_exhaustively(&mut self, states: &mut [ReadState<'a, '_>]) -> Result<(), Error> {
        for state in states.iter_mut().filter(|state| state.may_gain_from_aligner()) {
            let starts = self.exhaustive.best_starts(&self.screening, state.read)?;
            for start in &starts {
                let place = BasePlace::new(0, start.position);
                self.finder(state).add_from_start(start.contig, start.strand, place)?;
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
