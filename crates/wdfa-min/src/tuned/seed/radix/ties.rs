//! Sorting the suffixes that start with the same letters, by reading further.

use std::ops::Range;

use wdfa_automaton::packed::{NEAR_LETTERS, PackedText};
use wdfa_automaton::storage::prefetch;

use super::Budget;
use super::compare::Comparer;
use super::entry::{Entry, KEY_LETTERS};
use super::text::Text;

/// A tie of up to this many suffixes is sorted by comparing them directly.
const MAX_COMPARED: usize = 3;
/// A tie that has lasted for this many letters is probably in a tandem or exact repeat.
const DEEP_LETTERS: usize = 128;
/// What it costs to give a suffix a new key and sort it, in the budget's steps.
const STEPS_PER_KEY: u64 = 16;
/// Steps are charged to the budget once there are this many.
const STEPS_PER_CHARGE: u64 = 1 << 16;

/// The key that an entry has from the scan, or one that it is given where no rare letter is near.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    First,
    Later,
}

/// Entries whose suffixes start with `depth` letters alike.
struct Tie {
    entries: Range<usize>,
    depth: usize,
}

/// A suffix, by where and how it parts from a string that all of its tie are measured against.
#[derive(Clone, Copy)]
struct Parting {
    /// The letters that they share.
    shared: usize,
    is_greater: bool,
    entry: Entry,
}

impl Parting {
    /// Of the suffixes below the string, those that part first are the least. Above, the greatest.
    fn rank(&self) -> usize {
        if self.is_greater { usize::MAX - self.shared } else { self.shared }
    }
}

/// One thread's buffers.
pub(super) struct TieBreaker<'a> {
    text: &'a PackedText,
    budget: &'a Budget,
    comparer: Comparer<'a>,
    open: Vec<Tie>,
    partings: Vec<Parting>,
}

impl<'a> TieBreaker<'a> {
    pub(super) fn new(text: &'a Text, budget: &'a Budget) -> Self {
        let text = &text.letters;
        Self { text, budget, comparer: Comparer::new(text), open: Vec::new(), partings: Vec::new() }
    }

    /// Finishes the sort of `entries`, whose keys are in order and end after `depth` letters.
    pub(super) fn break_all(&mut self, entries: &mut [Entry], depth: usize) -> Option<()> {
        self.open_ties(entries, 0..entries.len(), depth, Key::First);
        while let Some(tie) = self.open.pop() {
            if let Some(later) = self.open.len().checked_sub(4).map(|index| &self.open[index]) {
                for entry in entries[later.entries.clone()].iter().take(4) {
                    prefetch(self.text.words(), (entry.position() + later.depth) / 32);
                }
            }
            self.advance(entries, tie)?;
            if self.comparer.steps >= STEPS_PER_CHARGE {
                self.charge()?;
            }
        }
        self.charge()
    }

    fn charge(&mut self) -> Option<()> {
        self.budget.spend(std::mem::take(&mut self.comparer.steps))
    }

    /// Notes the runs of equal keys within `range`.
    fn open_ties(&mut self, entries: &[Entry], range: Range<usize>, depth: usize, key: Key) {
        let mut start = range.start;
        for same_key in entries[range].chunk_by(|a, b| a.key() == b.key()) {
            let end = start + same_key.len();
            if same_key.len() > 1 {
                // A first key that a rare letter has cut short promises nothing about the letters.
                let may_be_cut =
                    |entry: &Entry| self.text.common_letters_from(entry.position()) < depth;
                let is_sure = key == Key::Later || !same_key.iter().any(may_be_cut);
                self.open.push(Tie { entries: start..end, depth: if is_sure { depth } else { 0 } });
            }
            start = end;
        }
    }

    /// Sorts a tie as far as one step takes it, and opens the smaller ties that are left.
    fn advance(&mut self, all: &mut [Entry], Tie { entries: range, depth }: Tie) -> Option<()> {
        let entries = &mut all[range.clone()];
        if entries.len() <= MAX_COMPARED {
            let mut compare = |a: &Entry, b: &Entry| {
                self.comparer.compare(a.position() + depth, b.position() + depth)
            };
            entries.sort_unstable_by(&mut compare);
            return Some(());
        }
        self.comparer.steps += entries.len() as u64 * STEPS_PER_KEY;
        const { assert!(KEY_LETTERS <= NEAR_LETTERS) };
        let is_near_rare =
            |entry: &Entry| self.text.common_letters_from(entry.position() + depth) < KEY_LETTERS;
        // Neighbours that overlap are in a run or a tandem repeat, where further keys would tie too.
        let middle = entries.len() / 2;
        let is_periodic =
            entries[middle].position().abs_diff(entries[middle - 1].position()) <= depth;
        let key_was_cut = depth < KEY_LETTERS;
        let needs_parting = is_periodic || key_was_cut || depth >= DEEP_LETTERS;
        if needs_parting || entries.iter().any(is_near_rare) {
            return self.part(all, Tie { entries: range, depth });
        }
        for entry in &mut *entries {
            *entry = entry.with_key(self.text.word_at(entry.position() + depth));
        }
        entries.sort_unstable();
        self.open_ties(all, range, depth + KEY_LETTERS, Key::Later);
        Some(())
    }

    /// Sorts a tie by where each suffix parts from one string, however far on that is.
    fn part(&mut self, all: &mut [Entry], Tie { entries: range, depth }: Tie) -> Option<()> {
        let entries = &mut all[range.clone()];
        entries.sort_unstable_by_key(|entry| entry.position());
        let gaps = entries.windows(2).map(|pair| pair[1].position() - pair[0].position());
        self.partings.clear();
        match gaps.min().filter(|&period| period <= depth) {
            Some(period) => self.measure_against_period(entries, period, depth)?,
            None => self.measure_against_one(entries, depth)?,
        }
        self.partings.sort_unstable_by_key(Parting::rank);
        let mut start = range.start;
        for alike in self.partings.chunk_by(|a, b| a.rank() == b.rank()) {
            let end = start + alike.len();
            all[start..end].iter_mut().zip(alike).for_each(|(entry, own)| *entry = own.entry);
            if alike.len() > 1 {
                self.open.push(Tie { entries: start..end, depth: alike[0].shared });
            }
            start = end;
        }
        Some(())
    }

    /// The string is one of the suffixes themselves.
    fn measure_against_one(&mut self, entries: &[Entry], depth: usize) -> Option<()> {
        let pivot = entries[entries.len() / 2].position();
        // A tie that is not even known to share a key may be all of a long run. So it is only read
        // far enough to show that, and is then measured against its period.
        let key_was_cut = depth < KEY_LETTERS;
        let limit = if key_was_cut { DEEP_LETTERS } else { usize::MAX / 2 };
        for &entry in entries {
            let own = entry.position();
            let shared = if own == pivot {
                limit
            } else if key_was_cut {
                self.comparer.scan(own, pivot, limit).min(limit)
            } else {
                depth + self.comparer.shared_letters(own + depth, pivot + depth)
            };
            // The pivot comes after all that are less than it, and before the others.
            let is_greater =
                shared < limit && self.text.get(own + shared) > self.text.get(pivot + shared);
            let parting = Parting { shared, is_greater, entry };
            self.note(parting)?;
        }
        Some(())
    }

    /// Two suffixes overlap, so all start with the same `period` letters, and the string is those
    /// over and over. The suffixes within one tandem repeat all part from it at the repeat's end,
    /// which is so read only once.
    fn measure_against_period(
        &mut self,
        entries: &[Entry],
        period: usize,
        depth: usize,
    ) -> Option<()> {
        let mut repeat_end = 0;
        for &entry in entries {
            let position = entry.position();
            if position + period > repeat_end {
                let unread = position + depth;
                repeat_end = unread + self.comparer.shared_letters(unread - period, unread);
            }
            let is_greater = self.text.get(repeat_end) > self.text.get(repeat_end - period);
            self.note(Parting { shared: repeat_end - position, is_greater, entry })?;
        }
        Some(())
    }

    fn note(&mut self, parting: Parting) -> Option<()> {
        self.partings.push(parting);
        if self.comparer.steps >= STEPS_PER_CHARGE { self.charge() } else { Some(()) }
    }
}
