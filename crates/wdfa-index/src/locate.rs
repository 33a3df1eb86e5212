//! From states to the values of their samples.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use multiversion::multiversion;
use sux::bits::{BitFieldVec, BitVec};
use sux::rank_sel::Rank9;
use sux::traits::Rank;
use sux::traits::value_traits::slices::SliceByValue;
use wdfa_automaton::storage::{Words, prefetch};
use wdfa_automaton::{Record, Span};

use crate::sampler::{HEAD, MARKS, VALUES};
use crate::{Contig, Error, Matches};

/// Of one pattern's states, this many are located before it is asked whether more are needed.
pub(crate) const STATES_PER_TURN: usize = 64;
/// This many states go on in step, so that their cache misses overlap.
const LANES: usize = 128;

#[derive(Debug)]
pub(crate) struct Samples {
    rate: u64,
    region: Option<Range<u64>>,
    marks: BitVec<Words>,
    /// Built at the first locate, so that counting alone never pays for it.
    ranked_marks: OnceLock<Rank9<BitVec<Words>>>,
    values: BitFieldVec<Words>,
}

/// One state to locate.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    pub(crate) contig: &'a Contig,
    pub(crate) state: Span,
}

/// A probe on its way along first edges to a sampled state.
struct Lane<'a> {
    contig: &'a Contig,
    samples: &'a Samples,
    probe: usize,
    /// Where it is, once that has been worked out from `next`.
    state: usize,
    next: Span,
    steps: u64,
}

impl Samples {
    pub(crate) fn read(record: &Record) -> Result<Option<Self>, Error> {
        record
            .attachment(HEAD)
            .map(|_| Self::parse(record).ok_or(Error::DamagedSamples))
            .transpose()
    }

    fn parse(record: &Record) -> Option<Self> {
        let words = |tag| Words::new(record.shared_attachment(tag)?);
        let &[rate, width @ 1..=32, has_region, start, end] =
            words(HEAD)?.as_ref().first_chunk()?
        else {
            return None;
        };
        let values = words(VALUES)?;
        let capacity = values.as_ref().len() * 64 / width as usize;
        (start <= end && end < u64::MAX).then_some(Self {
            rate,
            region: (has_region != 0).then_some(start..end),
            marks: words(MARKS)?.into_bits(record.automaton().state_count())?,
            ranked_marks: OnceLock::new(),
            values: BitFieldVec::wrap(values, width as usize, capacity),
        })
    }
}

/// The sample value of each probe's state.
pub(crate) fn values_of(probes: &[Probe<'_>]) -> Result<Vec<u32>, Error> {
    let mut values = vec![0; probes.len()];
    for (probes, values) in probes.chunks(LANES).zip(values.chunks_mut(LANES)) {
        let mut lanes = Vec::with_capacity(probes.len());
        for (probe, &Probe { contig, state }) in probes.iter().enumerate() {
            let samples = contig.samples.as_ref().ok_or(Error::NoSamples)?;
            contig.automaton().prefetch(state);
            lanes.push(Lane { contig, samples, probe, state: 0, next: state, steps: 0 });
        }
        walk_to_samples(lanes, values).ok_or(Error::DamagedSamples)?;
    }
    Ok(values)
}

#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn walk_to_samples<'a>(mut lanes: Vec<Lane<'a>>, values: &mut [u32]) -> Option<()> {
    let mut arrived = Vec::with_capacity(lanes.len());
    while !lanes.is_empty() {
        for lane in &mut lanes {
            let automaton = lane.contig.automaton();
            if lane.next.is_empty() || lane.steps >= lane.samples.rate.min(automaton.state_count())
            {
                return None;
            }
            lane.state = automaton.states(lane.next).start as usize;
            prefetch(lane.samples.marks.as_ref(), lane.state / 64);
            lane.next = automaton.outgoing(lane.next).next().map_or(Span::EMPTY, |(_, next)| next);
            automaton.prefetch(lane.next);
            lane.steps += 1;
        }
        let mut index = 0;
        while let Some(lane) = lanes.get(index) {
            lane.contig.automaton().prefetch_more(lane.next);
            if lane.samples.marks[lane.state] {
                arrived.push(lanes.swap_remove(index));
            } else {
                index += 1;
            }
        }
    }
    for Lane { samples, probe, state, steps, .. } in arrived {
        let marks = samples.ranked_marks.get_or_init(|| Rank9::new(samples.marks.clone()));
        let sampled = samples.values.get_value(marks.rank(state))?;
        values[probe] = sampled.checked_sub(steps - 1)? as u32;
    }
    Some(())
}

impl Contig {
    /// One position in how many is sampled, if there are locate samples.
    pub fn sample_rate(&self) -> Option<u64> {
        self.samples.as_ref().map(|samples| samples.rate)
    }

    /// Whether [`Contig::locate`] gives reference coordinates.
    pub fn has_coordinates(&self) -> bool {
        self.samples.as_ref().is_some_and(|samples| samples.region.is_some())
    }

    /// Up to `max_hits` distinct hits, in increasing order. Each state costs up to a sample rate of
    /// steps.
    ///
    /// With coordinates, a hit is the pattern's start on the contig, from 1. It is exact on the
    /// reference and across substitutions. Near an indel it may be off by that indel's length, since
    /// only the pattern's letters can tell; [`Search::locate`](crate::Search::locate) has them, and
    /// is exact. Without coordinates, it is the state of the minimum DFA that the pattern leads to.
    ///
    /// # Errors
    /// If there are no locate samples, or they are damaged.
    pub fn locate(&self, matches: Matches, max_hits: usize) -> Result<Vec<u64>, Error> {
        self.samples.as_ref().ok_or(Error::NoSamples)?;
        let mut probes = self.probes(matches.span);
        let mut hits = BTreeSet::new();
        loop {
            let wanted = STATES_PER_TURN.min(max_hits - hits.len());
            let turn: Vec<Probe<'_>> = probes.by_ref().take(wanted).collect();
            if turn.is_empty() {
                return Ok(hits.into_iter().collect());
            }
            let values = values_of(&turn)?.into_iter();
            hits.extend(values.map(|value| self.estimate_place(value, matches.pattern_len)));
        }
    }

    /// Each state of `span`.
    pub(crate) fn probes(&self, span: Span) -> impl Iterator<Item = Probe<'_>> {
        self.automaton().each(span).map(|state| Probe { contig: self, state })
    }

    /// A hit, from the sample value of a pattern's state alone.
    pub(crate) fn estimate_place(&self, value: u32, pattern_len: u64) -> u64 {
        let value = u64::from(value);
        let region = self.samples.as_ref().and_then(|samples| samples.region.as_ref());
        let Some(region) = region else { return value };
        let len = region.end - region.start;
        let start = match self.automaton().is_reversed() {
            true => len.saturating_sub(value),
            false => value.saturating_sub(pattern_len),
        };
        region.start + start.min(len.saturating_sub(1)) + 1
    }
}
