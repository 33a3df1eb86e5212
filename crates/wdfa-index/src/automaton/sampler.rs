//! Choosing and storing the locate samples.

use std::num::NonZeroU32;
use std::ops::Range;

use rayon::prelude::*;
use sux::bits::BitFieldVec;
use wdfa_automaton::storage::share;
use wdfa_automaton::{
    ClassFilter, ClassSample, LimitError, MAX_STATES, MinDfa, Positions, Record, StateRun,
};

use super::owners;
use super::samples::{HEAD, MARKS, VALUES};

/// One position in this many is sampled, unless the user says otherwise.
pub const DEFAULT_SAMPLE_RATE: NonZeroU32 = NonZeroU32::new(32).unwrap();

/// Decides which states remember their position, and stores that in a [`Record`].
///
/// A state is left out only if its first edge leads to the next class and position, so its position
/// is that of the next sample along first edges, less the steps, which are fewer than the rate.
/// The samples take a bit a state, and log n bits each.
#[derive(Clone, Debug)]
pub struct Sampler {
    rate: NonZeroU32,
    positions: Positions,
    region: Option<Range<u64>>,
    classes: ClassFilter,
}

impl Sampler {
    /// For a language with no coordinates, where a hit is a state of the minimum DFA.
    pub fn of_classes(dfa: &MinDfa, rate: NonZeroU32) -> Self {
        Self::new(dfa, Positions::identity(dfa.state_count()), None, rate)
    }

    /// For a pangenome over the bases `region` of its contig, whose states have `positions`.
    pub fn of_region(
        dfa: &MinDfa,
        positions: Positions,
        region: Range<u64>,
        rate: NonZeroU32,
    ) -> Self {
        Self::new(dfa, positions, Some(region), rate)
    }

    /// The classes whose states the engine must report.
    pub fn classes(&self) -> &ClassFilter {
        &self.classes
    }

    /// Stores the engine's report with the automaton that it built.
    pub fn attach(&self, sample: ClassSample, record: &mut Record) {
        let (marks, mut values) = sample.into_parts();
        values
            .par_iter_mut()
            .with_min_len(1 << 14)
            .for_each(|value| *value = self.positions.get(*value));
        let width = values.iter().max().map_or(1, |largest| largest.max(&1).ilog2() + 1);
        let mut packed = BitFieldVec::<Vec<u64>>::with_capacity(width as usize, values.len());
        packed.extend(values.into_iter().map(u64::from));
        let Range { start, end } = self.region.clone().unwrap_or_default();
        let head = [self.rate.get().into(), width.into(), self.region.is_some().into(), start, end];
        record.attach_shared(HEAD, share::<u64>(head.into()));
        record.attach_shared(MARKS, share(marks));
        record.attach_shared(VALUES, share(packed.into_raw_parts().0));
    }

    /// As [`Sampler::attach`], for a [sampler of the classes](Sampler::of_classes) of a
    /// [`Union`](wdfa_automaton::Union) of contigs, which has these `runs`. The record must get a member for each
    /// contig.
    ///
    /// # Errors
    /// If the contigs share so many classes that the format cannot list them.
    pub fn attach_joined(
        &self,
        sample: ClassSample,
        runs: &[StateRun],
        record: &mut Record,
    ) -> Result<(), LimitError> {
        owners::attach(runs, record).ok_or(LimitError::States(MAX_STATES))?;
        self.attach(sample, record);
        Ok(())
    }

    fn new(
        dfa: &MinDfa,
        positions: Positions,
        region: Option<Range<u64>>,
        rate: NonZeroU32,
    ) -> Self {
        let mut classes = ClassFilter::new(dfa.state_count(), Some(rate));
        for (states, _) in positions.runs() {
            classes.insert(states.end - 1);
        }
        for state in (0..dfa.block_count()).map(|block| dfa.junction(block)) {
            if dfa.edges(state).next().is_none_or(|edge| edge.target != state + 1) {
                classes.insert(state);
            }
        }
        Self { rate, positions, region, classes }
    }
}
