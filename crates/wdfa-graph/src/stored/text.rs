//! The bases of each position: its own at two bits, runs of N, and the others that SNPs allow.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::packed::{PackedText, WORD_LETTERS, pack_codes, word_at};
use wdfa_automaton::storage::prefetch;
use wdfa_automaton::{Attachments, Tag};

use super::table::{Directory, Table};
use crate::base::Base;
use crate::damage::Damage;
use crate::position::TextPosition;

pub(crate) const WORDS: Tag = *b"REFB";
pub(crate) const UNKNOWN: Tag = *b"REFN";
pub(crate) const SNP_POSITIONS: Tag = *b"SNPP";
pub(crate) const SNP_BASES: Tag = *b"SNPB";
/// SNPs are looked up in blocks of 2^this positions.
const SNP_BLOCK_BITS: u32 = 8;

/// The positions `start..end` are N.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct UnknownRun {
    pub(crate) start: TextPosition,
    pub(crate) end: TextPosition,
}

/// A text that is being made.
#[derive(Debug, Default)]
pub(crate) struct TextBuilder {
    end: TextPosition,
    words: Vec<u64>,
    unknown: Vec<UnknownRun>,
    snp_positions: Vec<TextPosition>,
    snp_bases: Vec<Base>,
}

#[derive(Debug)]
pub(crate) struct Text {
    len: u32,
    /// A word's first base has its highest bits, and N reads as T. A word of zeros follows the last.
    words: Table<u64>,
    unknown: Table<UnknownRun>,
    /// Sorted. A position with several SNPs stands several times.
    snp_positions: Table<TextPosition>,
    snp_bases: Table<Base>,
    snp_directory: Directory,
}

fn word_count(text_len: u32) -> usize {
    (text_len as usize).div_ceil(WORD_LETTERS) + 1
}

fn word_index(position: TextPosition) -> usize {
    position.get() as usize / WORD_LETTERS
}

/// How far a position's two bits are from the low end of their word.
fn shift_in_word(position: TextPosition) -> usize {
    62 - 2 * (position.get() as usize % WORD_LETTERS)
}

fn snp_directory(positions: &[TextPosition]) -> Directory {
    Directory::new(positions.iter().map(|position| position.get().into()), SNP_BLOCK_BITS)
}

impl TextBuilder {
    /// Starts with a reference whose common letters are A, C, G and T, and whose only rare one is N.
    pub(crate) fn of_reference(reference: &PackedText) -> Self {
        let position = |number: usize| TextPosition::new(number as u32);
        let runs = reference.rare_runs().iter();
        let unknown =
            runs.map(|run| UnknownRun { start: position(run.start), end: position(run.end) });
        Self {
            end: position(reference.len()),
            words: reference.words().to_vec(),
            unknown: unknown.collect(),
            ..Self::default()
        }
    }

    /// The position that the next base will have.
    pub(crate) fn end(&self) -> TextPosition {
        self.end
    }

    pub(crate) fn push(&mut self, base: Base) {
        let position = self.end;
        self.end += 1;
        self.words.resize(word_count(self.end.get()), 0);
        let two_bits = u64::from(base.min(Base::T).code());
        self.words[word_index(position)] |= two_bits << shift_in_word(position);
        if !base.is_known() {
            match self.unknown.last_mut() {
                Some(run) if run.end == position => run.end += 1,
                _ => self.unknown.push(UnknownRun { start: position, end: self.end }),
            }
        }
    }

    /// As [`TextBuilder::push`] for each of `bases`, but a word at a time.
    pub(crate) fn extend(&mut self, bases: &[Base]) {
        let to_next_word = (self.end.get() as usize).wrapping_neg() % WORD_LETTERS;
        let (first_bases, later_bases) = bases.split_at(to_next_word.min(bases.len()));
        let (words, last_bases) = later_bases.as_chunks::<WORD_LETTERS>();
        first_bases.iter().for_each(|&base| self.push(base));
        for word in words {
            let codes = word.map(Base::code);
            if codes.iter().fold(0, |all, code| all | code) < Base::N.code() {
                self.words.truncate(word_index(self.end));
                self.words.push(pack_codes(codes));
                self.end += WORD_LETTERS as u32;
            } else {
                word.iter().for_each(|&base| self.push(base));
            }
        }
        last_bases.iter().for_each(|&base| self.push(base));
    }

    /// Allows another base at a position. SNPs must come in the order of their positions.
    pub(crate) fn add_snp(&mut self, position: TextPosition, base: Base) {
        self.snp_positions.push(position);
        self.snp_bases.push(base);
    }

    pub(crate) fn finish(mut self) -> Text {
        let len = self.end.get();
        self.words.resize(word_count(len), 0);
        Text {
            len,
            words: Table::new(self.words),
            unknown: Table::new(self.unknown),
            snp_directory: snp_directory(&self.snp_positions),
            snp_positions: Table::new(self.snp_positions),
            snp_bases: Table::new(self.snp_bases),
        }
    }
}

impl Text {
    /// Reads a text of `len` positions, and checks all that the other methods rely on.
    pub(crate) fn read(sections: &Attachments, len: u32) -> Result<Self, Damage> {
        let end = TextPosition::new(len);
        let words: Table<u64> = Table::read(sections, WORDS)?;
        Damage::unless(words.len() == word_count(len), WORDS, "is not as long as the text")?;

        let unknown: Table<UnknownRun> = Table::read(sections, UNKNOWN)?;
        let bounds = unknown.iter().flat_map(|run| [run.start, run.end]);
        let are_runs_sorted = bounds.chain([end]).is_sorted();
        Damage::unless(are_runs_sorted, UNKNOWN, "has runs of N out of order, or beyond the text")?;

        let snp_positions: Table<TextPosition> = Table::read(sections, SNP_POSITIONS)?;
        let are_snps_sorted = snp_positions.iter().chain([&end]).is_sorted();
        Damage::unless(
            are_snps_sorted,
            SNP_POSITIONS,
            "has SNPs out of order, or beyond the text",
        )?;

        let snp_bases: Table<Base> = Table::read(sections, SNP_BASES)?;
        let has_one_each = snp_bases.len() == snp_positions.len();
        Damage::unless(has_one_each, SNP_BASES, "does not have one base for each SNP")?;
        let are_bases = snp_bases.iter().all(|&base| base <= Base::N);
        Damage::unless(are_bases, SNP_BASES, "has a code that is no base")?;

        let snp_directory = snp_directory(&snp_positions);
        Ok(Self { len, words, unknown, snp_positions, snp_bases, snp_directory })
    }

    pub(crate) fn attach(&self, sections: &mut Attachments) {
        self.words.attach(sections, WORDS);
        self.unknown.attach(sections, UNKNOWN);
        self.snp_positions.attach(sections, SNP_POSITIONS);
        self.snp_bases.attach(sections, SNP_BASES);
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// Starts loading the bases around a position, and the directory's entry for its SNPs.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: TextPosition) {
        /// A read reaches about this many words to either side.
        const REACH: usize = 3;
        let word = word_index(position);
        prefetch(&self.words, word.saturating_sub(REACH));
        prefetch(&self.words, word + REACH);
        self.snp_directory.prefetch(position.get().into());
    }

    /// Starts loading the SNPs around a position. That reads the directory, so it should come a while
    /// after [`Text::prefetch`].
    #[inline(always)]
    pub(crate) fn prefetch_snps(&self, position: TextPosition) {
        let first = self.snp_directory.block(position.get().into()).start;
        prefetch(&self.snp_positions, first);
        prefetch(&self.snp_bases, first);
    }

    #[inline(always)]
    pub(crate) fn has_unknown(&self) -> bool {
        !self.unknown.is_empty()
    }

    /// The runs of N that lie wholly before a position, and the others.
    #[inline]
    pub(crate) fn unknown_around(&self, position: TextPosition) -> (&[UnknownRun], &[UnknownRun]) {
        self.unknown.split_at(self.unknown.partition_point(|run| run.end <= position))
    }

    /// The base of a position that is not N.
    #[inline(always)]
    pub(crate) fn known_base(&self, position: TextPosition) -> Base {
        Base::of_two_bits(self.words[word_index(position)] >> shift_in_word(position))
    }

    /// The bases of some positions, without their SNPs.
    #[inline]
    pub(crate) fn bases(&self, positions: Range<TextPosition>) -> impl Iterator<Item = Base> {
        let (_, mut later_runs) = self.unknown_around(positions.start);
        let words = self.words();
        (positions.start.get()..positions.end.get()).map(move |number| {
            let position = TextPosition::new(number);
            while let Some(run) = later_runs.first().filter(|run| run.start <= position) {
                if position < run.end {
                    return Base::N;
                }
                later_runs = &later_runs[1..];
            }
            Base::of_two_bits(words[word_index(position)] >> shift_in_word(position))
        })
    }

    /// How many of `bases` are the same as the text's from `first` on, up to the first that is not. The text
    /// must have as many positions. The count may stop early, near an N.
    #[inline]
    pub(crate) fn shared_with(&self, first: TextPosition, bases: &[Base]) -> u32 {
        let (_, later_runs) = self.unknown_around(first);
        let known = later_runs.first().map_or(u32::MAX, |run| run.start.max(first) - first);
        let mut shared = 0;
        for chunk in bases.chunks(WORD_LETTERS) {
            let mut codes = [0; WORD_LETTERS];
            codes[..chunk.len()].copy_from_slice(bytemuck::cast_slice(chunk));
            if codes.iter().fold(0, |all, code| all | code) >= Base::N.code() {
                break;
            }
            let differences =
                pack_codes(codes) ^ word_at(self.words(), (first + shared).get() as usize);
            let in_chunk = (differences.leading_zeros() / 2).min(chunk.len() as u32);
            shared += in_chunk;
            if in_chunk < WORD_LETTERS as u32 {
                break;
            }
        }
        shared.min(known)
    }

    /// The other bases that a position may have.
    #[inline(always)]
    pub(crate) fn snps(&self, position: TextPosition) -> impl Iterator<Item = Base> {
        let block = self.snp_directory.block(position.get().into());
        let near = block.clone().zip(&self.snp_positions[block]);
        let here = near.filter(move |&(_, &snp_position)| snp_position == position);
        here.map(|(snp, _)| self.snp_bases[snp])
    }
}
