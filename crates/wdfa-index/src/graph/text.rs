//! The bases of each letter: its own at two bits, runs of N, and the other bases that SNPs allow.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::packed::WORD_LETTERS;
use wdfa_automaton::storage::prefetch;
use wdfa_automaton::{Record, Tag};

use super::table::{Directory, Table};
use crate::bases::{Base, N};

const WORDS: Tag = *b"REFB";
const UNKNOWN: Tag = *b"REFN";
const SNP_LETTERS: Tag = *b"SNPP";
const SNP_BASES: Tag = *b"SNPB";

/// The letters `start..end` are N.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct UnknownRun {
    pub(super) start: u32,
    pub(super) end: u32,
}

/// A text that is being made.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) len: u32,
    pub(super) words: Vec<u64>,
    pub(super) unknown: Vec<UnknownRun>,
    pub(super) snp_letters: Vec<u32>,
    pub(super) snp_bases: Vec<Base>,
}

#[derive(Debug)]
pub(crate) struct Text {
    len: u32,
    /// A word's first letter has its highest bits. A word of zeros follows the last.
    words: Table<u64>,
    unknown: Table<UnknownRun>,
    /// Sorted. A letter with several SNPs stands several times.
    snp_letters: Table<u32>,
    snp_bases: Table<Base>,
    snp_directory: Directory<8>,
}

fn word_count(letters: u32) -> usize {
    (letters as usize).div_ceil(WORD_LETTERS) + 1
}

impl Draft {
    pub(super) fn push(&mut self, base: Base) {
        let letter = self.len;
        self.len += 1;
        self.words.resize(word_count(self.len), 0);
        let shift = 62 - 2 * (letter as usize % WORD_LETTERS);
        self.words[letter as usize / WORD_LETTERS] |= u64::from(base.min(3)) << shift;
        if base == N {
            match self.unknown.last_mut() {
                Some(run) if run.end == letter => run.end += 1,
                _ => self.unknown.push(UnknownRun { start: letter, end: letter + 1 }),
            }
        }
    }

    pub(super) fn finish(mut self) -> Text {
        self.words.resize(word_count(self.len), 0);
        Text {
            len: self.len,
            words: Table::new(self.words),
            unknown: Table::new(self.unknown),
            snp_directory: Directory::new(self.snp_letters.iter().map(|&letter| letter.into())),
            snp_letters: Table::new(self.snp_letters),
            snp_bases: Table::new(self.snp_bases),
        }
    }
}

impl Text {
    /// Nothing, unless the sections hold all that the other methods rely on.
    pub(super) fn read(record: &Record, len: u32) -> Option<Self> {
        let words: Table<u64> = Table::read(record, WORDS)?;
        let unknown: Table<UnknownRun> = Table::read(record, UNKNOWN)?;
        let snp_letters: Table<u32> = Table::read(record, SNP_LETTERS)?;
        let snp_bases: Table<Base> = Table::read(record, SNP_BASES)?;
        let bounds = unknown.iter().flat_map(|run| [run.start, run.end]);
        let is_sound = words.len() == word_count(len)
            && bounds.chain([len]).is_sorted()
            && snp_letters.iter().chain([&len]).is_sorted()
            && snp_bases.len() == snp_letters.len()
            && snp_bases.iter().all(|&base| base <= N);
        if !is_sound {
            return None;
        }
        let snp_directory = Directory::new(snp_letters.iter().map(|&letter| letter.into()));
        Some(Self { len, words, unknown, snp_letters, snp_bases, snp_directory })
    }

    pub(super) fn attach(&self, record: &mut Record) {
        self.words.attach(record, WORDS);
        self.unknown.attach(record, UNKNOWN);
        self.snp_letters.attach(record, SNP_LETTERS);
        self.snp_bases.attach(record, SNP_BASES);
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, letter: u32) {
        /// A read reaches about this many words to either side.
        const REACH: usize = 3;
        let word = letter as usize / WORD_LETTERS;
        prefetch(&self.words, word.saturating_sub(REACH));
        prefetch(&self.words, word + REACH);
        self.snp_directory.prefetch(letter.into());
    }

    #[inline(always)]
    pub(super) fn prefetch_more(&self, letter: u32) {
        let first = self.snp_directory.block(letter.into()).start;
        prefetch(&self.snp_letters, first);
        prefetch(&self.snp_bases, first);
    }

    /// The runs of N that lie wholly before `letter`, and the others.
    #[inline]
    pub(super) fn unknown_around(&self, letter: u32) -> (&[UnknownRun], &[UnknownRun]) {
        self.unknown.split_at(self.unknown.partition_point(|run| run.end <= letter))
    }

    /// A letter's own base.
    #[inline]
    pub(crate) fn base(&self, letter: u32) -> Base {
        self.known_bases(letter..letter + 1).next().unwrap_or(N)
    }

    /// The own bases of `letters`, up to the first N.
    #[inline]
    pub(crate) fn known_bases(&self, letters: Range<u32>) -> impl Iterator<Item = Base> {
        let (_, later) = self.unknown_around(letters.start);
        let end = later.first().map_or(letters.end, |run| run.start.min(letters.end));
        let words = self.words();
        (letters.start as usize..end as usize).map(move |letter| {
            let shift = 62 - 2 * (letter % WORD_LETTERS);
            (words[letter / WORD_LETTERS] >> shift) as Base & 3
        })
    }

    /// The other bases that a letter may have.
    #[inline(always)]
    pub(crate) fn snps(&self, letter: u32) -> impl Iterator<Item = Base> {
        let near = self.snp_directory.block(letter.into());
        let letters = near.clone().zip(&self.snp_letters[near]);
        letters.filter(move |&(_, &own)| own == letter).map(|(index, _)| self.snp_bases[index])
    }
}
