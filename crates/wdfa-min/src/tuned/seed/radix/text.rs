//! The seed's text at two bits a letter, and what the sort must know of each position.

use rayon::prelude::*;
use wdfa_automaton::State;
use wdfa_automaton::packed::{PackedText, Packer, WORD_LETTERS};

use super::super::text::Seed;

/// One thread spells this many letters at a time, in steps that stay in its cache.
const TASK_LETTERS: usize = 1 << 20;
const STEP_LETTERS: usize = 1 << 15;
/// The common letters are chosen from this many states.
const SAMPLED_STATES: u64 = 4096;
/// The suffixes just before a rare letter take a slow way, so runs of those must be this far apart.
const LETTERS_PER_RARE_RUN: usize = 512;

/// The flag of a position that may have other edges than its path's, or goes on by a rare letter.
pub(super) const IRREGULAR: u64 = 0b01;
/// The flag of a position that the scan leaves out: a duplicate, or one in or near a rare run.
pub(super) const SET_APART: u64 = 0b10;
/// The lower bit of each letter of a word.
pub(super) const LOW_BITS: u64 = 0x5555_5555_5555_5555;

pub(in crate::tuned::seed) struct Text {
    pub(super) letters: PackedText,
    /// Two flags for each position, where `letters` has its code.
    pub(super) flags: Vec<u64>,
}

/// How far the two bits of `position` are from the low end of their word.
#[inline(always)]
fn shift_of(position: usize) -> usize {
    62 - position % WORD_LETTERS * 2
}

impl Text {
    /// Nothing, if the seed has too many letters besides its commonest four, or 2^31 positions.
    pub(in crate::tuned::seed) fn pack(seed: &Seed<'_>) -> Option<Self> {
        Self::pack_with(seed, seed.len() / LETTERS_PER_RARE_RUN)
    }

    pub(in crate::tuned::seed) fn pack_with(seed: &Seed<'_>, max_rare_runs: usize) -> Option<Self> {
        if seed.len() > i32::MAX as usize {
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
        let mut text = Self { flags: vec![0; letters.words().len()], letters };
        for &position in seed.leg_starts() {
            text.flags[position / WORD_LETTERS] |= IRREGULAR << shift_of(position);
        }
        for index in 0..text.letters.rare_runs().len() {
            let run = text.letters.rare_runs()[index];
            text.flags[run.end / WORD_LETTERS] |= IRREGULAR << shift_of(run.end);
            text.set_apart(run.start.saturating_sub(WORD_LETTERS - 1), run.end);
        }
        for duplicates in &seed.duplicates {
            text.set_apart(duplicates.start, duplicates.end);
        }
        text
    }

    fn set_apart(&mut self, mut start: usize, end: usize) {
        while start < end {
            let count = (end - start).min(WORD_LETTERS - start % WORD_LETTERS);
            let first_letters = u64::MAX << (64 - 2 * count);
            let flags = (LOW_BITS * SET_APART) & first_letters;
            self.flags[start / WORD_LETTERS] |= flags >> (start % WORD_LETTERS * 2);
            start += count;
        }
    }

    pub(super) fn is_irregular(&self, position: usize) -> bool {
        (self.flags[position / WORD_LETTERS] >> shift_of(position)) & IRREGULAR != 0
    }

    /// A word for a position that has a rare letter among its next 32.
    ///
    /// From that letter on, it has the least codes that do not sort before the suffix, or else the
    /// greatest of all. So a smaller suffix never has a greater word, though it may have an equal one.
    pub(super) fn word_near_rare(&self, position: usize) -> u64 {
        let run = self.letters.rare_runs_from(position)[0];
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
