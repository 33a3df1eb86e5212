//! Sorting the seed by radix, where it is nearly all four letters.
//!
//! Suffixes go into *buckets* by their first few letters, each bucket small enough for the cache.
//! A bucket is sorted by the next letters, which its entries carry, and the few suffixes that still
//! tie are compared further. It then goes straight into leaves, so no suffix array ever exists.
//!
//! To keep the entries' buffer small, the buckets come in *waves*, one for each pair of first
//! letters, and each wave scans the text for its own suffixes.

mod bucket;
mod compare;
mod entry;
mod keys;
mod rare;
mod scan;
mod text;
mod ties;

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering};

use bucket::BucketSorter;
use entry::Entry;
use rayon::prelude::*;
use scan::{Census, WAVES};
pub(super) use text::Text;
use wdfa_automaton::storage::huge_defaults;
use wdfa_seq::Word;

use super::slots::{Part, SlotWriter};
use super::text::Seed;
use crate::tuned::marking::Marking;

/// Buckets have about this many suffixes, or up to four times as many, unless the text is a genome.
const BUCKET_SUFFIXES: usize = 1 << 13;
/// With more letters, a wave would be written to so many places at once that each write missed the cache.
const MAX_BUCKET_LETTERS: usize = 7;
/// One thread takes neighbouring buckets until it has this many suffixes.
const PART_SUFFIXES: usize = 1 << 16;
/// Ties may take this many steps for each suffix, and the spare ones below for each of the text's.
/// A step takes about a nanosecond, and libsais some 50 for a suffix.
const STEPS_PER_SUFFIX: u64 = 48;
const SPARE_STEPS_PER_LETTER: u64 = 4;

/// The sizes that a sort works with.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The letters that choose a bucket, from 2 to 8.
    pub(super) bucket_letters: usize,
    /// A text with a larger wave is left to libsais, which would need less memory.
    pub(super) max_wave_suffixes: usize,
    /// So is one with a larger bucket, such as runs of megabases make. One thread would sort it.
    pub(super) max_bucket_suffixes: usize,
    pub(super) steps_per_suffix: u64,
    pub(super) spare_steps: u64,
}

impl Plan {
    pub(super) fn for_text(text: &Text) -> Self {
        let letters = text.letters.len();
        let buckets = (letters / BUCKET_SUFFIXES).max(1);
        Self {
            bucket_letters: (buckets.ilog2() as usize / 2).clamp(2, MAX_BUCKET_LETTERS),
            max_wave_suffixes: letters / 5,
            max_bucket_suffixes: (letters / 32).max(1 << 19),
            steps_per_suffix: STEPS_PER_SUFFIX,
            spare_steps: SPARE_STEPS_PER_LETTER * letters as u64,
        }
    }
}

/// The steps that ties may still take, shared between the threads.
///
/// Comparing ties is quadratic in the length of a repeat. A long one has suffixes in every bucket,
/// so the budget grows only as buckets are reached, and the sort gives up before much is lost.
struct Budget(AtomicI64);

impl Budget {
    fn add(&self, steps: u64) {
        self.0.fetch_add(steps as i64, Ordering::Relaxed);
    }

    /// Nothing, if the budget is spent.
    fn spend(&self, steps: u64) -> Option<()> {
        (self.0.fetch_sub(steps as i64, Ordering::Relaxed) >= steps as i64).then_some(())
    }
}

/// The seed's states but for the source, in parts that are in order within each stretch. Nothing,
/// if the text is too repetitive.
pub(super) fn sort<V: Word, K: Marking>(
    text: &Text,
    seed: &Seed<'_>,
    writer: &SlotWriter<'_, K>,
    plan: Plan,
) -> Option<Vec<Part<V, K>>> {
    let census = Census::take(text, seed, plan.bucket_letters);
    // The largest waves go first, so that the buffer shrinks as the leaves take the memory.
    let mut waves: [usize; WAVES] = std::array::from_fn(|wave| wave);
    waves.sort_by_key(|&wave| std::cmp::Reverse(census.wave_len(wave)));
    if census.wave_len(waves[0]) > plan.max_wave_suffixes {
        return None;
    }
    let budget = Budget(AtomicI64::new(plan.spare_steps as i64));
    let mut parts = rare::sort(text, seed, writer, &budget)?;

    let mut buffer: Vec<Entry> = huge_defaults(census.wave_len(waves[0]));
    // Each thread keeps one sorter, and with it the long matches that it has read.
    let new_sorter = |_| Mutex::new(BucketSorter::new(text, plan.bucket_letters, &budget));
    let sorters: Vec<_> = (0..rayon::current_num_threads()).map(new_sorter).collect();
    let mut parts_by_wave: [Vec<Part<V, K>>; WAVES] = Default::default();
    for wave in waves {
        buffer.truncate(census.wave_len(wave));
        buffer.shrink_to_fit();
        let buckets = census.scatter(text, wave, &mut buffer);
        if buckets.iter().any(|bucket| bucket.len() > plan.max_bucket_suffixes) {
            return None;
        }
        let byte = text.letters.common()[wave / 4];
        let sort_part = |buckets: Vec<&mut [Entry]>| {
            let thread = rayon::current_thread_index().unwrap_or(0);
            let mut sorter = sorters[thread % sorters.len()].lock().ok()?;
            let mut part = writer.start(byte, buckets.iter().map(|bucket| bucket.len()).sum());
            for bucket in buckets {
                budget.add(bucket.len() as u64 * plan.steps_per_suffix);
                sorter.sort(bucket)?;
                writer.write(bucket, |entry| entry.to_state(text), &mut part);
            }
            Some(part)
        };
        let tasks =
            group_into_parts(buckets, |bucket| bucket.len()).into_par_iter().with_max_len(1);
        parts_by_wave[wave] = tasks.map(sort_part).collect::<Option<_>>()?;
    }
    parts.extend(parts_by_wave.into_iter().flatten());
    Some(parts)
}

/// Gathers neighbouring sets of suffixes until they are enough for a part.
fn group_into_parts<T>(sets: Vec<T>, len_of: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut suffixes_in_last = 0;
    for set in sets.into_iter().filter(|set| len_of(set) > 0) {
        let len = len_of(&set);
        match groups.last_mut() {
            Some(last) if suffixes_in_last < PART_SUFFIXES => last.push(set),
            _ => {
                groups.push(vec![set]);
                suffixes_in_last = 0;
            }
        }
        suffixes_in_last += len;
    }
    groups
}
