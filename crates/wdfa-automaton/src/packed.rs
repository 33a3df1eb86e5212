//! A text at two bits a letter.
//!
//! A letter is any byte. Four letters are *common*, and have the codes 0 to 3 in their order. Any
//! other letter is *rare*, as N is in DNA, and is listed apart in runs. The first letter of a word
//! has its highest bits, so words of common letters compare as their letters do. Positions count
//! letters from 0.
//!
//! ```
//! use wdfa_automaton::packed::PackedText;
//!
//! let text = PackedText::of(*b"ACGT", b"GATNNCA");
//! assert_eq!((text.len(), text.get(3)), (7, b'N'));
//! assert_eq!(text.unpack(2..6), b"TNNC");
//! assert_eq!(text.word_at(0) >> 58, 0b10_00_11);
//! ```

use std::ops::Range;

use multiversion::multiversion;

/// The letters in one 64-bit word.
pub const WORD_LETTERS: usize = 32;
/// The number of letters that [`PackedText::is_near_rare`] vouches for.
pub const NEAR_LETTERS: usize = 256;
/// Letters are gathered until there are this many, since packing short lines would be slow.
const STAGED_LETTERS: usize = 1 << 14;

/// Consecutive copies of one rare letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RareRun {
    /// The position of the first copy.
    pub start: usize,
    /// The position after the last copy.
    pub end: usize,
    /// The letter.
    pub letter: u8,
}

/// A text that takes two bits for each letter, and a [`RareRun`] for each run of a rare one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PackedText {
    common: [u8; 4],
    len: usize,
    /// Two words of zeros follow the letters. A rare letter has the code of the next greater common
    /// one, or 3 if there is none.
    words: Vec<u64>,
    /// In order, and each as long as it can be.
    rare: Vec<RareRun>,
    /// A bit for each block: whether it or the next one has a rare letter.
    near_rare: Vec<u64>,
    /// For each word of `near_rare` and for the end, the runs that end before its letters start.
    runs_before: Vec<usize>,
}

/// Packs a text that comes in parts.
#[derive(Clone, Debug)]
pub struct Packer {
    common: [u8; 4],
    words: Vec<u64>,
    rare: Vec<RareRun>,
    /// The letters after those in `words`.
    staged: Vec<u8>,
}

/// Adds a run, or lengthens the last one.
fn push_run(runs: &mut Vec<RareRun>, run: RareRun) {
    match runs.last_mut() {
        Some(last) if last.end == run.start && last.letter == run.letter => last.end = run.end,
        _ => runs.push(run),
    }
}

/// Squeezes the low two bits of eight bytes into 16 bits, the first byte highest.
#[inline(always)]
fn squeeze(codes: [u8; 8]) -> u64 {
    let mut bits = u64::from_be_bytes(codes);
    bits = (bits | bits >> 6) & 0x000f_000f_000f_000f;
    bits = (bits | bits >> 12) & 0x0000_00ff_0000_00ff;
    (bits | bits >> 24) & 0xffff
}

/// Packs codes into a word, with the first one in the highest bits. Each code must be below 4.
#[inline(always)]
pub fn pack_codes(codes: [u8; WORD_LETTERS]) -> u64 {
    codes.as_chunks().0.iter().fold(0, |word, &eight| word << 16 | squeeze(eight))
}

/// The codes of the 32 letters from `position` on, in a text that is packed into `words`.
///
/// # Panics
/// Unless another word follows the one that holds `position`.
#[inline(always)]
pub fn word_at(words: &[u64], position: usize) -> u64 {
    let index = position / WORD_LETTERS;
    let pair = u128::from(words[index]) << 64 | u128::from(words[index + 1]);
    (pair << (position % WORD_LETTERS * 2) >> 64) as u64
}

#[multiversion(targets("x86_64+avx2"))]
fn pack_words(
    letters: &[[u8; WORD_LETTERS]],
    common: [u8; 4],
    words: &mut Vec<u64>,
    rare: &mut Vec<RareRun>,
) {
    let [first, second, third, fourth] = common;
    let is_common = |own: u8| (own == first) | (own == second) | (own == third) | (own == fourth);
    for group in letters {
        let mut codes = [0; WORD_LETTERS];
        let mut all_common = true;
        for (code, &own) in codes.iter_mut().zip(group) {
            *code = u8::from(own > first) + u8::from(own > second) + u8::from(own > third);
            all_common &= is_common(own);
        }
        if !all_common {
            let mut start = words.len() * WORD_LETTERS;
            for same in group.chunk_by(|a, b| a == b) {
                let end = start + same.len();
                if !is_common(same[0]) {
                    push_run(rare, RareRun { start, end, letter: same[0] });
                }
                start = end;
            }
        }
        words.push(pack_codes(codes));
    }
}

impl Packer {
    /// An empty packer for a text with these `common` letters, which must be in increasing order.
    pub fn new(common: [u8; 4]) -> Self {
        Self { common, words: Vec::new(), rare: Vec::new(), staged: Vec::new() }
    }

    /// The number of letters added so far.
    pub fn letter_count(&self) -> usize {
        self.words.len() * WORD_LETTERS + self.staged.len()
    }

    /// The number of runs of rare letters so far. Letters are packed in batches, so the latest few
    /// thousand may not be counted yet.
    pub fn rare_run_count(&self) -> usize {
        self.rare.len()
    }

    /// Appends `letters`.
    #[inline]
    pub fn extend(&mut self, letters: impl IntoIterator<Item = u8>) {
        self.staged.extend(letters);
        if self.staged.len() >= STAGED_LETTERS {
            self.pack_whole_words();
        }
    }

    /// Makes room for this many more `letters`, on huge pages, for a text that will be read at
    /// random.
    pub fn reserve(&mut self, letters: usize) {
        self.words.reserve(letters / WORD_LETTERS + 3);
        crate::storage::prefer_huge_pages(&self.words);
    }

    /// Appends the letters of a packer that has the same common letters.
    ///
    /// # Panics
    /// Unless this packer's count of letters is a multiple of [`WORD_LETTERS`].
    pub fn append(&mut self, later: Self) {
        self.pack_whole_words();
        assert!(self.staged.is_empty(), "only whole words can be joined");
        let offset = self.letter_count();
        for run in later.rare {
            push_run(
                &mut self.rare,
                RareRun { start: offset + run.start, end: offset + run.end, ..run },
            );
        }
        self.words.extend(later.words);
        self.staged = later.staged;
    }

    /// The text of all the letters that were added.
    pub fn finish(mut self) -> PackedText {
        let len = self.letter_count();
        let padded_len = self.staged.len().next_multiple_of(WORD_LETTERS) + 2 * WORD_LETTERS;
        self.staged.resize(padded_len, self.common[0]);
        self.pack_whole_words();
        self.words.shrink_to_fit();
        let mut near_rare = vec![0; len / NEAR_LETTERS / 64 + 1];
        for run in &self.rare {
            let first = (run.start / NEAR_LETTERS).saturating_sub(1);
            for block in first..=(run.end - 1) / NEAR_LETTERS {
                near_rare[block / 64] |= 1 << (block % 64);
            }
        }
        let runs_before =
            |word: usize| self.rare.partition_point(|run| run.end <= word * 64 * NEAR_LETTERS);
        let runs_before = (0..=near_rare.len()).map(runs_before).collect();
        PackedText {
            common: self.common,
            len,
            words: self.words,
            rare: self.rare,
            near_rare,
            runs_before,
        }
    }

    fn pack_whole_words(&mut self) {
        let (whole, _) = self.staged.as_chunks();
        pack_words(whole, self.common, &mut self.words, &mut self.rare);
        self.staged.drain(..whole.len() * WORD_LETTERS);
    }
}

impl PackedText {
    /// Packs `letters`. The `common` letters must be in increasing order.
    pub fn of(common: [u8; 4], letters: &[u8]) -> Self {
        let mut packer = Packer::new(common);
        letters.chunks(STAGED_LETTERS).for_each(|part| packer.extend(part.iter().copied()));
        packer.finish()
    }

    /// The number of letters.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no letter.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The letters that have the codes 0 to 3.
    #[inline(always)]
    pub fn common(&self) -> [u8; 4] {
        self.common
    }

    /// The codes of all letters, padded with zeros to a whole word and by two words more. A rare
    /// letter has the code of the next greater common one, or 3 if there is none.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The runs of rare letters, in order. Each is as long as it can be.
    pub fn rare_runs(&self) -> &[RareRun] {
        &self.rare
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> u64 {
        (size_of_val(&self.words[..]) + size_of_val(&self.rare[..])) as u64
    }

    /// The codes of the 32 letters from `position` on, as [`PackedText::words`] has them.
    ///
    /// # Panics
    /// May panic if `position` is past the end of the text.
    #[inline(always)]
    pub fn word_at(&self, position: usize) -> u64 {
        word_at(&self.words, position)
    }

    /// Whether a rare letter may be near. If not, the [`NEAR_LETTERS`] letters from `position` on
    /// are all common.
    ///
    /// # Panics
    /// May panic if `position` is past the end of the text.
    #[inline(always)]
    pub fn is_near_rare(&self, position: usize) -> bool {
        let block = position / NEAR_LETTERS;
        (self.near_rare[block / 64] >> (block % 64)) & 1 == 1
    }

    /// The rare runs that end after `position`.
    #[inline]
    pub fn rare_runs_from(&self, position: usize) -> &[RareRun] {
        let word = position / NEAR_LETTERS / 64;
        let Some(&[first, end]) = self.runs_before.get(word..word + 2) else { return &[] };
        &self.rare[first + self.rare[first..end].partition_point(|run| run.end <= position)..]
    }

    /// How many letters from `position` on are common, counted up to [`NEAR_LETTERS`]. The padding after the text
    /// counts as common.
    ///
    /// # Panics
    /// May panic if `position` is past the end of the text.
    #[inline(always)]
    pub fn common_letters_from(&self, position: usize) -> usize {
        let next_run = self.is_near_rare(position).then(|| self.rare_runs_from(position).first());
        next_run
            .flatten()
            .map_or(NEAR_LETTERS, |run| run.start.saturating_sub(position).min(NEAR_LETTERS))
    }

    /// The letter at `position`.
    ///
    /// # Panics
    /// May panic if `position` is at or past the end of the text.
    #[inline]
    pub fn get(&self, position: usize) -> u8 {
        if self.is_near_rare(position)
            && let Some(run) = self.rare_runs_from(position).first()
            && run.start <= position
        {
            return run.letter;
        }
        self.common[(self.word_at(position) >> 62) as usize]
    }

    /// The letters in `range`, at a byte each.
    ///
    /// # Panics
    /// May panic if `range` reaches past the end of the text.
    pub fn unpack(&self, range: Range<usize>) -> Vec<u8> {
        let spell = |codes: usize| [6, 4, 2, 0].map(|shift| self.common[codes >> shift & 3]);
        let letters_of_byte: [[u8; 4]; 256] = std::array::from_fn(spell);
        let mut letters = Vec::with_capacity(range.len() + WORD_LETTERS);
        for position in range.clone().step_by(WORD_LETTERS) {
            let bytes = self.word_at(position).to_be_bytes();
            letters.extend(bytes.map(|byte| letters_of_byte[usize::from(byte)]).as_flattened());
        }
        letters.truncate(range.len());
        for run in self.rare_runs_from(range.start).iter().take_while(|run| run.start < range.end) {
            let start = run.start.max(range.start) - range.start;
            letters[start..run.end.min(range.end) - range.start].fill(run.letter);
        }
        letters
    }

    /// The letters in `range`, as a text of their own.
    ///
    /// # Panics
    /// May panic if `range` reaches past the end of the text.
    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        let mut packer = Packer::new(self.common);
        for start in range.clone().step_by(STAGED_LETTERS) {
            packer.extend(self.unpack(start..range.end.min(start + STAGED_LETTERS)));
        }
        packer.finish()
    }
}
