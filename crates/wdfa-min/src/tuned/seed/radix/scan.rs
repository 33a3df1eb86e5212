//! Scanning the text: to count the suffixes of each bucket, and to hand a wave's to their buckets.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use wdfa_automaton::packed::WORD_LETTERS;

use super::super::text::Seed;
use super::entry::Entry;
use super::text::{LOW_BITS, SET_APART, Text};

/// One for each pair of first letters.
pub(super) const WAVES: usize = 16;
/// The text is scanned in this many chunks for each thread.
const CHUNKS_PER_THREAD: usize = 4;
const MIN_CHUNK_WORDS: usize = 1 << 12;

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
    words: Range<usize>,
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
        let word_count = text.letters.len().div_ceil(WORD_LETTERS);
        let chunk_count = CHUNKS_PER_THREAD * rayon::current_num_threads();
        let chunk_words = word_count.div_ceil(chunk_count).max(MIN_CHUNK_WORDS);
        let count_chunk = |start: usize| {
            let words = start..word_count.min(start + chunk_words);
            Chunk { counts: count(text, words.clone(), bucket_letters), words }
        };
        let starts = (0..word_count).into_par_iter().step_by(chunk_words);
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
            scatter_chunk(text, chunk.words.clone(), wave, self.bucket_letters, places);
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

/// The lower bit of each letter of a word that the scan takes.
#[inline(always)]
fn scanned_letters(text: &Text, word: usize) -> u64 {
    let in_text = (text.letters.len() - word * WORD_LETTERS).min(WORD_LETTERS);
    let is_apart = text.flags[word] / SET_APART;
    !is_apart & LOW_BITS & (u64::MAX << (64 - 2 * in_text))
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn count(text: &Text, words: Range<usize>, bucket_letters: usize) -> Vec<u32> {
    let mut counts = vec![0; 1 << (2 * bucket_letters)];
    let bucket_shift = 64 - 2 * bucket_letters;
    for word in words {
        let scanned = scanned_letters(text, word);
        // Half a word at a time, each half with enough letters after it.
        for half in [0, WORD_LETTERS / 2] {
            let letters = text.letters.word_at(word * WORD_LETTERS + half);
            for offset in 0..WORD_LETTERS / 2 {
                let is_scanned = (scanned >> (62 - 2 * (half + offset))) & 1;
                counts[(letters << (2 * offset) >> bucket_shift) as usize] += is_scanned as u32;
            }
        }
    }
    counts
}

/// The lower bit of each letter of `word` that has `code`.
#[inline(always)]
fn letters_with(word: u64, code: usize) -> u64 {
    let differences = word ^ (LOW_BITS * code as u64);
    !(differences | differences >> 1) & LOW_BITS
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn scatter_chunk<'a>(
    text: &Text,
    words: Range<usize>,
    wave: usize,
    bucket_letters: usize,
    places: &mut [Place<'a>],
) {
    /// The wave's positions are first listed for this many words, without a branch on each.
    const GROUP_WORDS: usize = 64;
    /// Most words have no more of a wave's positions than this.
    const USUAL_PER_WORD: usize = 4;

    let codes = text.letters.words();
    let bucket_shift = 64 - 2 * bucket_letters;
    let within_wave = places.len() - 1;
    let mut offsets = [0u16; (GROUP_WORDS + 1) * WORD_LETTERS];
    for first_word in words.clone().step_by(GROUP_WORDS) {
        let mut found = 0;
        for word in first_word..words.end.min(first_word + GROUP_WORDS) {
            let second_letters = codes[word] << 2 | codes[word + 1] >> 62;
            let mut starts = letters_with(codes[word], wave / 4)
                & letters_with(second_letters, wave % 4)
                & scanned_letters(text, word);
            let last_offset = ((word - first_word + 1) * WORD_LETTERS - 1) as u16;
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
        for &offset in &offsets[..found] {
            let position = first_word * WORD_LETTERS + usize::from(offset);
            // One word has the letter before, the bucket and the key.
            let from_before = text.letters.word_at(position - 1);
            let letters = from_before << 2;
            let flags = text.flags[position / WORD_LETTERS] >> (62 - position % WORD_LETTERS * 2);
            let entry =
                Entry::new(letters << (2 * bucket_letters), position, from_before >> 62, flags);
            if let Some(place) = places[(letters >> bucket_shift) as usize & within_wave].next() {
                *place = entry;
            }
        }
    }
}

fn list_near_rare(text: &Text, seed: &Seed<'_>, bucket_letters: usize) -> Vec<NearRare> {
    let mut suffixes = Vec::new();
    let mut previous_end = 0;
    for run in text.letters.rare_runs() {
        let first = run.start.saturating_sub(WORD_LETTERS - 1).max(previous_end);
        for position in (first..run.start).filter(|&position| !seed.is_duplicate(position)) {
            let letters = text.word_near_rare(position);
            let code_before = text.letters.word_at(position - 1) >> 62;
            let is_irregular = text.is_irregular(position).into();
            suffixes.push(NearRare {
                bucket: (letters >> (64 - 2 * bucket_letters)) as usize,
                entry: Entry::new(
                    letters << (2 * bucket_letters),
                    position,
                    code_before,
                    is_irregular,
                ),
            });
        }
        previous_end = run.end;
    }
    suffixes.par_sort_unstable();
    suffixes
}
