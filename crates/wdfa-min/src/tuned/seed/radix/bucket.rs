//! Sorting one bucket: by its entries' keys, and then the ties.

use super::Budget;
use super::entry::{Entry, KEY_LETTERS};
use super::text::Text;
use super::ties::TieBreaker;

/// A key is three digits of this many bits.
const DIGIT_BITS: u32 = 2 * KEY_LETTERS as u32 / 3;
const DIGITS: usize = 1 << DIGIT_BITS;
/// Fewer entries are sorted by comparing, since clearing the counts would take longer.
const MIN_COUNTED_ENTRIES: usize = 256;

/// One thread's buffers.
pub(super) struct BucketSorter<'a> {
    bucket_letters: usize,
    sorted: Vec<Entry>,
    ties: TieBreaker<'a>,
}

impl<'a> BucketSorter<'a> {
    pub(super) fn new(text: &'a Text, bucket_letters: usize, budget: &'a Budget) -> Self {
        Self { bucket_letters, sorted: Vec::new(), ties: TieBreaker::new(text, budget) }
    }

    /// The entries in the order of their suffixes, unless the budget runs out.
    pub(super) fn sort(&mut self, bucket: &mut [Entry]) -> Option<&[Entry]> {
        if self.sorted.len() < bucket.len() {
            self.sorted.resize(bucket.len(), Entry::default());
        }
        let sorted = &mut self.sorted[..bucket.len()];
        sort_by_key(bucket, sorted);
        self.ties.break_all(sorted, self.bucket_letters + KEY_LETTERS)?;
        Some(sorted)
    }
}

/// Sorts `entries` into `sorted` by their keys, and leaves them in disorder.
fn sort_by_key(entries: &mut [Entry], sorted: &mut [Entry]) {
    if entries.len() < MIN_COUNTED_ENTRIES {
        sorted.copy_from_slice(entries);
        sorted.sort_unstable();
        return;
    }
    let digit = |entry: Entry, place: u32| (entry.key() >> (place * DIGIT_BITS)) as usize % DIGITS;
    let mut starts = [[0u32; DIGITS]; 3];
    for &entry in &*entries {
        for (place, counts) in (0..).zip(&mut starts) {
            counts[digit(entry, place)] += 1;
        }
    }
    for counts in &mut starts {
        let mut before = 0;
        for count in counts {
            before += std::mem::replace(count, before);
        }
    }
    // Each pass is stable, so after the highest digit's all three are in order.
    let mut pass = |from: &[Entry], to: &mut [Entry], place: u32| {
        let next_by_digit = &mut starts[place as usize];
        for &entry in from {
            let next = &mut next_by_digit[digit(entry, place)];
            to[*next as usize] = entry;
            *next += 1;
        }
    };
    pass(entries, sorted, 0);
    pass(sorted, entries, 1);
    pass(entries, sorted, 2);
}
