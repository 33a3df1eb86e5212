//! Sorting the seed with libsais, which takes linear time on any text.

use std::ops::Range;

use libsais::{IsValidOutputFor, OutputElement, SuffixArrayConstruction};
use rayon::prelude::*;
use wdfa_automaton::storage::{huge_capacity, prefer_huge_pages, prefetch};
use wdfa_seq::Word;

use super::slots::{Part, SeedState, SlotWriter};
use super::text::Seed;
use crate::tuned::marking::Marking;

/// libsais is a little faster with some room to spare.
const SPARE_SUFFIXES: usize = 6144;
/// One thread loads this many suffixes at a time.
const PART_SUFFIXES: usize = 1 << 18;
/// After this many parts, their suffixes are freed.
const WAVE_PARTS: usize = 32;
/// The text is read for this many suffixes at a time, in a loop whose cache misses overlap.
const GROUP_SUFFIXES: usize = 4096;
const LOOK_AHEAD: usize = 32;

pub(super) struct Sorted {
    text: Vec<u8>,
    /// A bit for each position: whether it starts a leg or is a duplicate.
    notable: Vec<u64>,
    suffixes: Suffixes,
}

enum Suffixes {
    Short(Vec<i32>),
    Long(Vec<i64>),
}

fn is_short(seed: &Seed<'_>) -> bool {
    seed.len() < i32::MAX as usize - (1 << 16)
}

/// The text and its suffixes.
pub(super) fn sorting_bytes(seed: &Seed<'_>) -> u64 {
    let suffix_bytes = if is_short(seed) { size_of::<i32>() } else { size_of::<i64>() };
    (seed.len() * (1 + suffix_bytes) + seed.len() / 8) as u64
}

/// It fails only if libsais cannot allocate.
pub(super) fn sort(seed: &mut Seed<'_>) -> Option<Sorted> {
    let has_short_suffixes = is_short(seed);
    sort_as(seed, has_short_suffixes)
}

pub(super) fn sort_as(seed: &mut Seed<'_>, has_short_suffixes: bool) -> Option<Sorted> {
    let mut text = huge_capacity(seed.len());
    seed.spell(0..seed.len(), &mut text);
    let mut notable = vec![0; seed.len().div_ceil(64)];
    let duplicates = seed.duplicates.iter().cloned().flatten();
    for position in seed.leg_starts().iter().copied().chain(duplicates) {
        notable[position / 64] |= 1 << (position % 64);
    }
    seed.forget_legs();
    let suffixes = match has_short_suffixes {
        true => Suffixes::Short(sort_suffixes(&text)?),
        false => Suffixes::Long(sort_suffixes(&text)?),
    };
    Some(Sorted { text, notable, suffixes })
}

fn sort_suffixes<P: Default + OutputElement + IsValidOutputFor<u8>>(text: &[u8]) -> Option<Vec<P>> {
    let mut suffixes = vec![P::default(); text.len() + SPARE_SUFFIXES];
    prefer_huge_pages(&suffixes);
    let construction = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut suffixes);
    construction.single_threaded().run().ok()?;
    suffixes.truncate(text.len());
    Some(suffixes)
}

/// Consecutive suffixes that start with one byte.
struct Task {
    byte: u8,
    suffixes: Range<usize>,
}

impl Sorted {
    pub(super) fn write<V: Word, K: Marking>(
        mut self,
        seed: &Seed<'_>,
        writer: &SlotWriter<'_, K>,
    ) -> Vec<Part<V, K>> {
        match std::mem::replace(&mut self.suffixes, Suffixes::Short(Vec::new())) {
            Suffixes::Short(suffixes) => self.write_all(suffixes, seed, writer),
            Suffixes::Long(suffixes) => self.write_all(suffixes, seed, writer),
        }
    }

    fn write_all<V: Word, K: Marking, P: Copy + Into<i64> + Sync>(
        &self,
        mut suffixes: Vec<P>,
        seed: &Seed<'_>,
        writer: &SlotWriter<'_, K>,
    ) -> Vec<Part<V, K>> {
        // The suffixes that start with a zero are the source, which the writer adds by itself.
        let byte_at = |suffix: P| self.text[suffix.into() as usize];
        let mut start = suffixes.partition_point(|&suffix| byte_at(suffix) == 0);
        let mut tasks = Vec::new();
        while let Some(byte) = suffixes.get(start).copied().map(byte_at) {
            let candidates = &suffixes[start..suffixes.len().min(start + PART_SUFFIXES)];
            let end = start + candidates.partition_point(|&suffix| byte_at(suffix) == byte);
            tasks.push(Task { byte, suffixes: start..end });
            start = end;
        }

        // From the end, so that the suffixes give their memory back as the leaves take it.
        let mut parts = Vec::new();
        for wave in tasks.rchunks(WAVE_PARTS) {
            parts.par_extend(wave.par_iter().rev().map(|task| {
                let mut part = writer.start(task.byte, task.suffixes.len());
                let mut states = Vec::new();
                for group in suffixes[task.suffixes.clone()].chunks(GROUP_SUFFIXES) {
                    self.read_states(group, seed, &mut states);
                    writer.write(&states, |state| state, &mut part);
                }
                part
            }));
            suffixes.truncate(wave[0].suffixes.start);
            suffixes.shrink_to_fit();
        }
        parts.reverse();
        parts
    }

    fn read_states<P: Copy + Into<i64>>(
        &self,
        group: &[P],
        seed: &Seed<'_>,
        states: &mut Vec<SeedState>,
    ) {
        states.clear();
        let mut ahead = group.iter().skip(LOOK_AHEAD);
        for &suffix in group {
            if let Some(&later) = ahead.next() {
                let later = later.into() as usize;
                prefetch(&self.text, later - 1);
                prefetch(&self.notable, later / 64);
            }
            let position = suffix.into() as usize;
            let is_notable = (self.notable[position / 64] >> (position % 64)) & 1 == 1;
            if !(is_notable && seed.is_duplicate(position)) {
                let onward = self.text[position - 1];
                states.push(SeedState { position, onward, is_irregular: is_notable });
            }
        }
    }
}
