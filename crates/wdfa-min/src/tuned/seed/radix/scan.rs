//! Scanning the text: to count the suffixes of each bucket, and to hand a wave's to their buckets.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use wdfa_automaton::packed::{RareRun, WORD_LETTERS};
use wdfa_automaton::storage::prefetch;

use super::super::text::Seed;
use super::entry::Entry;
use super::text::Text;

/// One for each pair of first letters.
pub(super) const WAVES: usize = 16;
/// The text is scanned in this many chunks for each thread.
const CHUNKS_PER_THREAD: usize = 4;
const MIN_CHUNK_LETTERS: usize = 1 << 17;
/// The lower bit of each letter of a word.
const LOW_BITS: u64 = 0x5555_5555_5555_5555;

/// The suffixes of each bucket.
pub(super) struct Census {
    bucket_letters: usize,
    chunks: Vec<Chunk>,
    /// The suffixes just before a rare letter, which the scan leaves out, by bucket.
    near_rare: Vec<NearRare>,
    /// By bucket.
    totals: Vec<usize>,
}

struct Chunk {
    positions: Range<usize>,
    /// By bucket.
    counts: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NearRare {
    bucket: usize,
    entry: Entry,
}

impl Census {
    pub(super) fn take(text: &Text, seed: &Seed<'_>, bucket_letters: usize) -> Self {
        let len = text.letters.len();
        let chunk_count = CHUNKS_PER_THREAD * rayon::current_num_threads();
        let chunk_len = len.div_ceil(chunk_count).max(MIN_CHUNK_LETTERS);
        let count_chunk = |start: usize| {
            let positions = start..len.min(start + chunk_len);
            let mut counts = vec![0; 1 << (2 * bucket_letters)];
            for stretch in text.scanned(positions.clone()) {
                count(text, stretch, bucket_letters, &mut counts);
            }
            Chunk { positions, counts }
        };
        let starts = (0..len).into_par_iter().step_by(chunk_len);
        let chunks: Vec<Chunk> = starts.map(count_chunk).collect();
        let near_rare = list_near_rare(text, seed, bucket_letters);

        let mut totals = vec![0; 1 << (2 * bucket_letters)];
        for chunk in &chunks {
            totals.iter_mut().zip(&chunk.counts).for_each(|(total, &more)| *total += more as usize);
        }
        near_rare.iter().for_each(|suffix| totals[suffix.bucket] += 1);
        Self { bucket_letters, chunks, near_rare, totals }
    }

    fn buckets_of(&self, wave: usize) -> Range<usize> {
        let per_wave = self.totals.len() / WAVES;
        wave * per_wave..(wave + 1) * per_wave
    }

    pub(super) fn wave_len(&self, wave: usize) -> usize {
        self.totals[self.buckets_of(wave)].iter().sum()
    }

    /// Fills `buffer` with the entries of a wave, and returns its buckets.
    pub(super) fn scatter<'a>(
        &self,
        text: &Text,
        wave: usize,
        buffer: &'a mut [Entry],
    ) -> Vec<&'a mut [Entry]> {
        // Each chunk gets a place of its own in each bucket, so the chunks can go side by side.
        let mut places_by_chunk: Vec<Vec<Place<'_>>> =
            self.chunks.iter().map(|_| Vec::new()).collect();
        let mut rest = &mut *buffer;
        for bucket in self.buckets_of(wave) {
            for (places, chunk) in places_by_chunk.iter_mut().zip(&self.chunks) {
                places.push(split_off(&mut rest, chunk.counts[bucket] as usize).iter_mut());
            }
            let first = self.near_rare.partition_point(|suffix| suffix.bucket < bucket);
            for suffix in self.near_rare[first..].iter().take_while(|own| own.bucket == bucket) {
                split_off(&mut rest, 1)[0] = suffix.entry;
            }
        }
        places_by_chunk.par_iter_mut().zip(&self.chunks).for_each(|(places, chunk)| {
            for stretch in text.scanned(chunk.positions.clone()) {
                scatter_stretch(text, stretch, wave, self.bucket_letters, places);
            }
        });

        let mut rest = buffer;
        self.buckets_of(wave).map(|bucket| split_off(&mut rest, self.totals[bucket])).collect()
    }
}

/// The entries that one chunk has yet to fill in one bucket.
type Place<'a> = std::slice::IterMut<'a, Entry>;

fn split_off<'a>(rest: &mut &'a mut [Entry], len: usize) -> &'a mut [Entry] {
    rest.split_off_mut(..len).expect("the census has counted the buffer's entries")
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn count(text: &Text, positions: Range<usize>, bucket_letters: usize, counts: &mut [u32]) {
    /// Each of this many positions of a word has enough letters after it there.
    const STEP: usize = WORD_LETTERS / 2;
    let bucket_shift = 64 - 2 * bucket_letters;
    let mut count_from = |start: usize, len: usize| {
        let letters = text.letters.word_at(start);
        (0..len).for_each(|offset| counts[(letters << (2 * offset) >> bucket_shift) as usize] += 1);
    };
    let rest_len = positions.len() % STEP;
    (positions.start..positions.end - rest_len)
        .step_by(STEP)
        .for_each(|start| count_from(start, STEP));
    if rest_len > 0 {
        count_from(positions.end - rest_len, rest_len);
    }
}

/// The lower bit of each letter of `word` that has `code`.
#[inline(always)]
fn letters_with(word: u64, code: usize) -> u64 {
    let differences = word ^ (LOW_BITS * code as u64);
    !(differences | differences >> 1) & LOW_BITS
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn scatter_stretch<'a>(
    text: &Text,
    positions: Range<usize>,
    wave: usize,
    bucket_letters: usize,
    places: &mut [Place<'a>],
) {
    /// The wave's positions are first listed for this many words, without a branch on each.
    const GROUP_WORDS: usize = 64;
    /// Most words have no more of a wave's positions than this.
    const USUAL_PER_WORD: usize = 4;
    /// A bucket's next cache line is loaded while this one is filled.
    const ENTRIES_AHEAD: usize = 12;

    let bucket_shift = 64 - 2 * bucket_letters;
    let within_wave = places.len() - 1;
    let mut offsets = [0u16; (GROUP_WORDS + 1) * WORD_LETTERS];
    let words = positions.start / WORD_LETTERS..positions.end.div_ceil(WORD_LETTERS);
    for first_word in words.clone().step_by(GROUP_WORDS) {
        let codes = &text.letters.words()[first_word..=words.end.min(first_word + GROUP_WORDS)];
        let mut starts_by_word = [0; GROUP_WORDS];
        for (starts, pair) in starts_by_word.iter_mut().zip(codes.windows(2)) {
            let second_letters = pair[0] << 2 | pair[1] >> 62;
            *starts = letters_with(pair[0], wave / 4) & letters_with(second_letters, wave % 4);
        }

        let mut found = 0;
        for (word, mut starts) in starts_by_word.into_iter().enumerate() {
            let last_offset = ((word + 1) * WORD_LETTERS - 1) as u16;
            let end = found + starts.count_ones() as usize;
            // What is listed beyond `end` is written over by the next word.
            loop {
                for offset in &mut offsets[found..found + USUAL_PER_WORD] {
                    *offset = last_offset.wrapping_sub(starts.trailing_zeros() as u16 / 2);
                    starts &= starts.wrapping_sub(1);
                }
                found += USUAL_PER_WORD;
                if starts == 0 {
                    break;
                }
            }
            found = end;
        }

        let listed =
            offsets[..found].iter().map(|&offset| first_word * WORD_LETTERS + usize::from(offset));
        for position in listed.filter(|position| positions.contains(position)) {
            // One word has the letter before, the bucket and the key.
            let from_before = text.letters.word_at(position - 1);
            let letters = from_before << 2;
            let key = letters << (2 * bucket_letters);
            let place = &mut places[(letters >> bucket_shift) as usize & within_wave];
            prefetch(place.as_slice(), ENTRIES_AHEAD);
            if let Some(entry) = place.next() {
                *entry = Entry::new(key, position, from_before >> 62, text.is_irregular(position));
            }
        }
    }
}

fn list_near_rare(text: &Text, seed: &Seed<'_>, bucket_letters: usize) -> Vec<NearRare> {
    let runs = text.letters.rare_runs();
    let before_run = |(number, run): (usize, &RareRun)| {
        let previous_end = number.checked_sub(1).map_or(0, |previous| runs[previous].end);
        let first = run.start.saturating_sub(WORD_LETTERS - 1).max(previous_end);
        // A branch's way from the source is at its end, so it may take in the last of these positions.
        let end = seed.duplicates_from(first).clamp(first, run.start.max(first));
        let run = *run;
        (first..end).map(move |position| {
            let letters = text.word_before(run, position);
            let code_before = text.letters.word_at(position - 1) >> 62;
            let key = letters << (2 * bucket_letters);
            let entry = Entry::new(key, position, code_before, text.is_irregular(position));
            NearRare { bucket: (letters >> (64 - 2 * bucket_letters)) as usize, entry }
        })
    };
    let mut suffixes: Vec<NearRare> =
        runs.par_iter().enumerate().flat_map_iter(before_run).collect();
    suffixes.par_sort_unstable();
    suffixes
}
