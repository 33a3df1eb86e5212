//! From states to positions, through the samples.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use multiversion::multiversion;
use sux::bits::{BitFieldVec, BitVec};
use sux::rank_sel::Rank9;
use sux::traits::Rank;
use sux::traits::value_traits::slices::SliceByValue;
use wdfa_automaton::storage::Words;
use wdfa_automaton::{Record, Span, WheelerDfa};

use crate::sampler::{HEAD, MARKS, VALUES};
use crate::{Contig, Error, Matches};

#[derive(Debug)]
pub(crate) struct Samples {
    rate: u64,
    region: Option<Range<u64>>,
    marks: BitVec<Words>,
    /// Built at the first locate, so that counting alone never pays for it.
    ranked_marks: OnceLock<Rank9<BitVec<Words>>>,
    values: BitFieldVec<Words>,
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

#[multiversion(targets("x86_64+popcnt"))]
fn position(samples: &Samples, automaton: &WheelerDfa, mut span: Span) -> Option<u64> {
    for steps in 0..samples.rate.min(automaton.state_count()) {
        let state = automaton.states(span).start as usize;
        if samples.marks[state] {
            let marks = samples.ranked_marks.get_or_init(|| Rank9::new(samples.marks.clone()));
            return samples.values.get_value(marks.rank(state))?.checked_sub(steps);
        }
        span = automaton.outgoing(span).next()?.1;
    }
    None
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
    /// reference and across substitutions, and near an indel may be off by that indel's length.
    /// Without, it is the state of the minimum DFA that the pattern leads to.
    ///
    /// # Errors
    /// If there are no locate samples, or they are damaged.
    pub fn locate(&self, matches: Matches, max_hits: usize) -> Result<Vec<u64>, Error> {
        let (samples, automaton) =
            (self.samples.as_ref().ok_or(Error::NoSamples)?, self.automaton());
        let mut hits = BTreeSet::new();
        for span in automaton.each(matches.span) {
            if hits.len() == max_hits {
                break;
            }
            let read = position(samples, automaton, span).ok_or(Error::DamagedSamples)?;
            hits.insert(samples.region.as_ref().map_or(read, |region| {
                let len = region.end - region.start;
                let start = match automaton.is_reversed() {
                    true => len.saturating_sub(read),
                    false => read.saturating_sub(matches.pattern_len),
                };
                region.start + start.min(len.saturating_sub(1)) + 1
            }));
        }
        Ok(hits.into_iter().collect())
    }
}
