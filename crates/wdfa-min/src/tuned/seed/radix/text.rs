//! The seed's text at two bits a letter, and what the sort must know of each position.

use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::State;
use wdfa_automaton::packed::{PackedText, Packer, RareRun, WORD_LETTERS};
use wdfa_automaton::storage::huge_defaults;

use super::super::text::Seed;
use super::entry::MAX_POSITIONS;

/// One thread spells this many letters at a time, in steps that stay in its cache.
const TASK_LETTERS: usize = 1 << 20;
const STEP_LETTERS: usize = 1 << 15;
/// The common letters are chosen from this many states.
const SAMPLED_STATES: u64 = 4096;
/// The suffixes just before a rare letter take a slow way, so runs of those must be this far apart.
const LETTERS_PER_RARE_RUN: usize = 512;

pub(in crate::tuned::seed) struct Text {
    pub(super) letters: PackedText,
    /// A bit for each position that may have other edges than its path's, or goes on by a rare letter.
    irregular: Vec<u64>,
    /// The positions that the scan leaves out, by their start: duplicates, those in or just before a
    /// rare run, and those past the end.
    set_apart: Vec<Range<usize>>,
}

impl Text {
    /// The result is `None` if the seed has too many letters besides its commonest four.
    pub(in crate::tuned::seed) fn pack(seed: &Seed<'_>) -> Option<Self> {
        // Each path ends with a rare letter too. A path is never short, so there may be any number of those.
        let path_ends = seed.duplicates.len();
        Self::pack_with(seed, seed.len() / LETTERS_PER_RARE_RUN + path_ends)
    }

    pub(in crate::tuned::seed) fn pack_with(seed: &Seed<'_>, max_rare_runs: usize) -> Option<Self> {
        if seed.len() > MAX_POSITIONS {
            return None;
        }
        let common = commonest_bytes(seed);
        let pack_task = |start: usize| {
            let end = seed.len().min(start + TASK_LETTERS);
            let mut packer = Packer::new(common);
            let mut bytes = Vec::new();
            for step in (start..end).step_by(STEP_LETTERS) {
                seed.spell(step..end.min(step + STEP_LETTERS), &mut bytes);
                packer.extend(bytes.drain(..));
                // This keeps a text of another kind from filling the memory with runs.
                if packer.rare_run_count() > max_rare_runs.min(TASK_LETTERS / WORD_LETTERS) {
                    return None;
                }
            }
            Some(packer)
        };
        let starts = (0..seed.len()).into_par_iter().step_by(TASK_LETTERS);
        let parts: Vec<Packer> = starts.map(pack_task).collect::<Option<_>>()?;
        let mut packer = Packer::new(common);
        packer.reserve(seed.len());
        parts.into_iter().for_each(|part| packer.append(part));
        let letters = packer.finish();
        (letters.rare_runs().len() <= max_rare_runs).then(|| Self::with_flags(letters, seed))
    }

    fn with_flags(letters: PackedText, seed: &Seed<'_>) -> Self {
        let mut irregular: Vec<u64> = huge_defaults(letters.len() / 64 + 1);
        let after_runs = letters.rare_runs().iter().map(|run| run.end);
        for position in seed.leg_starts().iter().copied().chain(after_runs) {
            irregular[position / 64] |= 1 << (position % 64);
        }
        let with_lead_in = |run: &RareRun| run.start.saturating_sub(WORD_LETTERS - 1)..run.end;
        let mut set_apart: Vec<Range<usize>> =
            letters.rare_runs().iter().map(with_lead_in).collect();
        set_apart.extend(seed.duplicates.iter().cloned());
        set_apart.push(letters.len()..usize::MAX);
        set_apart.sort_by_key(|range| range.start);
        set_apart.dedup_by(|later, kept| {
            let overlaps = later.start <= kept.end;
            if overlaps {
                kept.end = kept.end.max(later.end);
            }
            overlaps
        });
        Self { letters, irregular, set_apart }
    }

    #[inline(always)]
    pub(super) fn is_irregular(&self, position: usize) -> bool {
        (self.irregular[position / 64] >> (position % 64)) & 1 == 1
    }

    /// The stretches of `range` that the scan takes.
    pub(super) fn scanned(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first = self.set_apart.partition_point(|apart| apart.end <= range.start);
        let mut start = range.start;
        self.set_apart[first..].iter().map_while(move |apart| {
            let stretch = start..apart.start.clamp(start, range.end.max(start));
            let is_within = start < range.end;
            start = apart.end;
            is_within.then_some(stretch)
        })
    }

    /// A word for a position that has the start of the rare `run` among its next 32 letters.
    ///
    /// From that letter on, it has the least codes that do not sort before the suffix, or else the
    /// greatest of all. So a smaller suffix never has a greater word, though it may have an equal one.
    pub(super) fn word_before(&self, run: RareRun, position: usize) -> u64 {
        let after_rare = u64::MAX >> 2 >> (2 * (run.start - position));
        let word = self.letters.word_at(position);
        let is_greatest = run.letter > self.letters.common()[3];
        if is_greatest { word | after_rare } else { word & !after_rare }
    }
}

/// The four bytes that the most states go on by, in increasing order. Zero is never among them.
fn commonest_bytes(seed: &Seed<'_>) -> [u8; 4] {
    let dfa = seed.dfa;
    // A run of one letter costs no more than a single one, so only changes of letter count.
    let mut counts = [0u64; 256];
    let stride = (dfa.state_count() / SAMPLED_STATES).max(1) as usize;
    for state in (1..dfa.state_count() as State).step_by(stride) {
        if let Some(letter) = dfa.chain_letter(state)
            && dfa.chain_letter(state - 1) != Some(letter)
        {
            counts[letter as usize + 1] += 1;
        }
    }
    let mut bytes: Vec<u8> = (1..=u8::MAX).collect();
    bytes.sort_by_key(|&byte| std::cmp::Reverse(counts[usize::from(byte)]));
    let mut common = [bytes[0], bytes[1], bytes[2], bytes[3]];
    common.sort_unstable();
    common
}
