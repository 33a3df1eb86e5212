//! From the value of a locate sample to every position that its state may just have read.
//!
//! Where there is no indel, value and position both go up by one with each base. So the map is
//! stored as runs, and those are few.

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Attachments, Tag};

use super::table::{Directory, Table};
use crate::damage::Damage;
use crate::position::{DirectedPosition, SampleValue};

pub(crate) const RUNS: Tag = *b"LEAD";
pub(crate) const UNSORTED: &str = "has runs that are not sorted by value";
/// No stored run crosses a multiple of 2^this, so a lookup needs only the runs of one block.
const BLOCK_SHIFT: u32 = 10;
const BLOCK_VALUES: u32 = 1 << BLOCK_SHIFT;

/// The `len` values from `value` on stand for as many positions from `position` on, which counts in
/// the automaton's direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ValueRun {
    pub(crate) value: SampleValue,
    pub(crate) position: DirectedPosition,
    pub(crate) len: u32,
}

#[derive(Debug)]
pub(crate) struct SampleMap {
    /// By value.
    runs: Table<ValueRun>,
    directory: Directory,
}

impl ValueRun {
    /// Runs with the same diagonal can be joined where they touch.
    fn diagonal(&self) -> u32 {
        self.position.get().wrapping_sub(self.value.get())
    }

    fn end(&self) -> SampleValue {
        self.value + self.len
    }

    /// How many values there are from the run's first to the end of its block.
    fn room_in_block(&self) -> u32 {
        BLOCK_VALUES - self.value.get() % BLOCK_VALUES
    }

    /// Whether the run may be stored: it is not empty, and passes neither its block nor the greatest number.
    pub(crate) fn keeps_to_block(&self) -> bool {
        let has_end = |first: u32| first.checked_add(self.len).is_some();
        (1..=self.room_in_block()).contains(&self.len)
            && has_end(self.value.get())
            && has_end(self.position.get())
    }
}

/// The same pairs of a value and a position, in the fewest runs that keep to their blocks.
pub(crate) fn normalize(mut runs: Vec<ValueRun>) -> Vec<ValueRun> {
    runs.sort_unstable_by_key(|run| (run.diagonal(), run.value));
    runs.dedup_by(|later, kept| {
        let continues = later.diagonal() == kept.diagonal() && later.value <= kept.end();
        if continues {
            kept.len = kept.len.max(later.end() - kept.value);
        }
        continues
    });
    let mut parts = Vec::with_capacity(runs.len());
    for mut rest in runs {
        while rest.len > 0 {
            let len = rest.len.min(rest.room_in_block());
            parts.push(ValueRun { len, ..rest });
            rest.value += len;
            rest.position += len;
            rest.len -= len;
        }
    }
    parts.sort_unstable();
    parts
}

/// Stores runs that come in groups, each from [`normalize`].
pub(crate) fn attach(mut runs: Vec<ValueRun>, sections: &mut Attachments) {
    // The groups are sorted and hardly overlap, which the stable sort makes use of.
    runs.sort();
    Table::new(runs).attach(sections, RUNS);
}

impl SampleMap {
    /// Reads the map of a text of `text_len` positions, and checks all that a lookup relies on. Its minimum DFA
    /// has at most `max_classes`.
    pub(crate) fn read(
        sections: &Attachments,
        text_len: u32,
        max_classes: u64,
    ) -> Result<Self, Damage> {
        let runs: Table<ValueRun> = Table::read(sections, RUNS)?;
        let is_sorted = runs.is_sorted_by_key(|run| run.value);
        Damage::unless(is_sorted, RUNS, UNSORTED)?;

        let end_of = |first: u32, run: &ValueRun| u64::from(first) + u64::from(run.len);
        let is_in_text = |run: &ValueRun| end_of(run.position.get(), run) <= text_len.into();
        Damage::unless(runs.iter().all(is_in_text), RUNS, "has a run beyond the text")?;

        // A value is a number of bases or a class. Without this bound, one damaged value could make
        // the directory huge.
        let value_count = max_classes.max(u64::from(text_len) + 1);
        let has_values = |run: &ValueRun| end_of(run.value.get(), run) <= value_count;
        Damage::unless(runs.iter().all(has_values), RUNS, "has a value that no sample can have")?;

        let directory = Directory::new(runs.iter().map(|run| run.value.get().into()), BLOCK_SHIFT);
        Ok(Self { runs, directory })
    }

    /// The positions that a value stands for, in the automaton's direction.
    #[inline]
    pub(crate) fn positions_of(
        &self,
        value: SampleValue,
    ) -> impl Iterator<Item = DirectedPosition> {
        let block = &self.runs[self.directory.block(value.get().into())];
        let earlier = block.iter().take_while(move |run| run.value <= value);
        let covering = earlier.filter(move |run| value - run.value < run.len);
        covering.map(move |run| run.position + (value - run.value))
    }
}
