//! The locate samples of an automaton, as a file has them.

use std::ops::Range;
use std::sync::OnceLock;

use sux::bits::{BitFieldVec, BitVec};
use sux::rank_sel::Rank9;
use sux::traits::value_traits::slices::SliceByValue;
use sux::traits::{BitVecOps, Rank};
use wdfa_automaton::storage::{Words, prefetch};
use wdfa_automaton::{Record, Tag};
use wdfa_graph::{Damage, Direction, SampleValue};

use super::owners::Owners;

pub(super) const HEAD: Tag = *b"LOCH";
pub(super) const MARKS: Tag = *b"LOCM";
pub(super) const VALUES: Tag = *b"LOCV";

#[derive(Debug)]
pub(crate) struct Samples {
    rate: u64,
    /// The indexed bases of the contig, if the values count those.
    region: Option<Range<u64>>,
    /// A bit for each state: whether it is sampled.
    marks: BitVec<Words>,
    /// Built at the first locate, so that counting alone never pays for it.
    ranked_marks: OnceLock<Rank9<BitVec<Words>>>,
    values: BitFieldVec<Words>,
    /// For joined contigs, whose values are the classes of their union.
    owners: Option<Owners>,
}

fn read_words(record: &Record, tag: Tag) -> Result<Words, Damage> {
    let bytes = record.shared_attachment(tag).ok_or(Damage::new(tag, "is missing"))?;
    Words::new(bytes).ok_or(Damage::new(tag, "ends within a word"))
}

impl Samples {
    /// The record's samples, if it has any.
    pub(crate) fn read(record: &Record) -> Result<Option<Self>, Damage> {
        if record.attachment(HEAD).is_none() {
            return Ok(None);
        }
        let head = read_words(record, HEAD)?;
        let head = head.as_ref().first_chunk().ok_or(Damage::new(HEAD, "is too short"))?;
        let &[rate, width, has_region, start, end] = head;
        Damage::unless((1..=32).contains(&width), HEAD, "gives values of no bits, or of over 32")?;
        Damage::unless(start <= end && end < u64::MAX, HEAD, "gives a region that cannot be")?;

        let marks = read_words(record, MARKS)?.into_bits(record.automaton().state_count());
        let marks = marks.ok_or(Damage::new(MARKS, "does not have one bit for each state"))?;
        let values = read_words(record, VALUES)?;
        let capacity = values.as_ref().len() * 64 / width as usize;
        let is_joined = !record.members().is_empty();
        Ok(Some(Self {
            owners: is_joined.then(|| Owners::read(record)).transpose()?,
            rate,
            region: (has_region != 0).then_some(start..end),
            marks,
            ranked_marks: OnceLock::new(),
            values: BitFieldVec::wrap(values, width as usize, capacity),
        }))
    }

    /// Checks the rule that [`Samples::read`] leaves out, since it takes a pass over all the marks.
    pub(crate) fn check_count(&self) -> Result<(), Damage> {
        let sampled = self.ranked_marks().rank(self.marks.len());
        Damage::unless(
            sampled <= self.values.len(),
            VALUES,
            "has fewer values than there are marks",
        )
    }

    /// One position in how many is sampled.
    #[inline(always)]
    pub(crate) fn rate(&self) -> u64 {
        self.rate
    }

    #[inline]
    pub(super) fn owners(&self) -> Option<&Owners> {
        self.owners.as_ref()
    }

    pub(crate) fn has_coordinates(&self) -> bool {
        self.region.is_some()
    }

    /// The indexed bases of the contig, if the values count those.
    pub(super) fn region(&self) -> Option<Range<u64>> {
        self.region.clone()
    }

    /// The sampled states in increasing order, each with its value. [`Samples::check_count`] must have passed.
    pub(super) fn each(&self) -> impl Iterator<Item = (u64, u32)> {
        let with_value = |(rank, state)| (state as u64, self.values.index_value(rank) as u32);
        self.marks.iter_ones().enumerate().map(with_value)
    }

    #[inline(always)]
    pub(super) fn prefetch_mark(&self, state: usize) {
        prefetch(self.marks.as_ref(), state / 64);
    }

    #[inline(always)]
    pub(super) fn is_sampled(&self, state: usize) -> bool {
        self.marks[state]
    }

    /// The value of a sampled state, unless the file lacks it.
    #[inline(always)]
    pub(super) fn value_of(&self, state: usize) -> Option<u64> {
        self.values.get_value(self.ranked_marks().rank(state))
    }

    #[inline(always)]
    fn ranked_marks(&self) -> &Rank9<BitVec<Words>> {
        self.ranked_marks.get_or_init(|| Rank9::new(self.marks.clone()))
    }

    /// A pattern's start on the contig, from 1, as far as the value of its state alone can tell.
    /// Without coordinates the result is the value, which is a state of the minimum DFA.
    pub(crate) fn estimate_place(
        &self,
        value: SampleValue,
        pattern_len: u64,
        direction: Direction,
    ) -> u64 {
        let value = u64::from(value.get());
        let Some(region) = &self.region else { return value };
        let region_len = region.end - region.start;
        let bases_before = match direction {
            Direction::Forward => value.saturating_sub(pattern_len),
            Direction::Backward => region_len.saturating_sub(value),
        };
        region.start + bases_before.min(region_len.saturating_sub(1)) + 1
    }
}
