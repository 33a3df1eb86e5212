use multiversion::multiversion;

use super::WheelerDfa;
use super::dense::{GROUP_LINES, LINE_SLOTS, LISTED, Line, MAX_LETTERS, REPEAT};
use super::sections::{ACCEPTING, DENSE, WIDE};
use super::wide::level_count;
use crate::storage::{Bytes, share};
use crate::{Alphabet, Letter, Tag};

/// Encodes a Wheeler DFA from its states in order. It serves the engines, and is hidden because its
/// slots are the encoding itself, which may change.
#[doc(hidden)]
#[derive(Debug)]
pub struct WheelerBuilder {
    alphabet: Alphabet,
    reversed: bool,
    accepting: Vec<[u64; 2]>,
    encoder: Encoder,
}

#[derive(Debug)]
enum Encoder {
    Dense(DenseEncoder),
    Wide(WideEncoder),
}

impl WheelerBuilder {
    /// The most letters for which `push_slots` works.
    pub const MAX_SLOT_LETTERS: usize = MAX_LETTERS;

    /// In `push_slots`, one more edge into the state before.
    pub const REPEAT: u8 = 1 << REPEAT;

    /// `edges` only sets the capacity.
    pub fn new(alphabet: Alphabet, reversed: bool, edges: u64) -> Self {
        let encoder = if alphabet.len() <= MAX_LETTERS {
            let lines = Vec::with_capacity(edges as usize / LINE_SLOTS + 2);
            Encoder::Dense(DenseEncoder { lines, ..DenseEncoder::default() })
        } else {
            let letters = Vec::with_capacity(edges as usize);
            Encoder::Wide(WideEncoder { letters, ..WideEncoder::default() })
        };
        Self { alphabet, reversed, accepting: Vec::new(), encoder }
    }

    /// The bytes that encoding this many edges takes at its peak.
    pub fn peak_bytes(letters: usize, edges: u64) -> u64 {
        if letters <= MAX_LETTERS { edges * 9 / 16 } else { edges * 13 }
    }

    /// Adds the next state, with its outgoing letters in increasing order. The first is the
    /// source, for which `in_degree` may be 0 or 1.
    pub fn push_state(&mut self, in_degree: u64, letters: impl IntoIterator<Item = Letter>) {
        match &mut self.encoder {
            Encoder::Dense(dense) => {
                dense.push(&[letters.into_iter().fold(0, |mask, letter| mask | (1 << letter))]);
            }
            Encoder::Wide(wide) => {
                // Every state but the first, the source, opens with an edge.
                if wide.degrees.len > 0 {
                    wide.opens.push(true);
                }
                wide.degrees.push(true);
                for letter in letters {
                    wide.degrees.push(false);
                    wide.letters.push(letter);
                }
            }
        }
        (1..in_degree).for_each(|_| self.push_repeat());
    }

    /// Adds one more edge into the latest state.
    pub fn push_repeat(&mut self) {
        match &mut self.encoder {
            Encoder::Dense(dense) => dense.push(&[Self::REPEAT]),
            Encoder::Wide(wide) => wide.opens.push(false),
        }
    }

    /// Adds many slots at once: each is a new state's mask of letters, or `REPEAT`.
    ///
    /// # Panics
    /// If the alphabet has more than `MAX_SLOT_LETTERS`.
    pub fn push_slots(&mut self, slots: &[u8]) {
        let Encoder::Dense(dense) = &mut self.encoder else { panic!("too many letters for masks") };
        dense.push(slots);
    }

    /// Makes a state accept that is larger than those that already do.
    pub fn accept(&mut self, state: u64) {
        match self.accepting.last_mut() {
            Some([word, bits]) if *word == state / 64 => *bits |= 1 << (state % 64),
            _ => self.accepting.push([state / 64, 1 << (state % 64)]),
        }
    }

    /// The automaton, if its incoming edges match its outgoing ones and the sizes.
    pub fn finish(self, states: u64, edges: u64) -> Option<WheelerDfa> {
        let mut sections: Vec<(Tag, Bytes)> = match self.encoder {
            Encoder::Dense(dense) => DENSE.into_iter().zip(dense.finish()).collect(),
            Encoder::Wide(wide) => WIDE.into_iter().zip(wide.finish(self.alphabet.len())).collect(),
        };
        sections.push((ACCEPTING, share(self.accepting)));
        let take = |tag| sections.iter().find(|own| own.0 == tag).map(|own| own.1.clone());
        WheelerDfa::assemble(self.alphabet, self.reversed, (states, edges), take)
    }
}

#[derive(Debug, Default)]
struct DenseEncoder {
    lines: Vec<Line>,
    masks: Vec<u8>,
    counts: [u16; 8],
    /// The slots of the line that is not yet full.
    waiting: Vec<u8>,
}

impl DenseEncoder {
    fn push(&mut self, slots: &[u8]) {
        let (head, rest) = slots.split_at(slots.len().min(LINE_SLOTS - self.waiting.len()));
        self.waiting.extend(head);
        if let Some(&full) = self.waiting.first_chunk() {
            let (whole, tail) = rest.as_chunks();
            pack(self, &[full]);
            pack(self, whole);
            self.waiting.clear();
            self.waiting.extend(tail);
        }
    }

    fn finish(mut self) -> [Bytes; 2] {
        // Letter 0 has code 0, which is what unused slots hold.
        let mut last = [1; LINE_SLOTS];
        last[..self.waiting.len()].copy_from_slice(&self.waiting);
        pack(&mut self, &[last]);
        [share(self.lines), self.masks.into()]
    }
}

#[multiversion(targets("x86_64+avx2+popcnt", "x86_64+popcnt"))]
fn pack(encoder: &mut DenseEncoder, lines: &[[u8; LINE_SLOTS]]) {
    for slots in lines {
        // For each bit of a slot, that bit of all the slots.
        let mut columns = [[0u8; 16]; 8];
        for (at, &eight) in slots.as_chunks().0.iter().enumerate() {
            for (column, byte) in columns.iter_mut().zip(transpose(eight)) {
                column[at] = byte;
            }
        }
        let mut has = columns.map(u128::from_le_bytes);
        let (mut one, mut several) = (0, 0);
        for letter in &has[..MAX_LETTERS] {
            several |= one & letter;
            one |= letter;
        }
        has[LISTED] = (several | !one) & !has[REPEAT];
        let high = has[LISTED] | has[REPEAT];
        let planes = [
            ((has[1] | has[3] | has[5]) & !several) | has[REPEAT],
            has[2] | has[3] | high,
            has[4] | has[5] | high,
        ];
        if encoder.lines.len().is_multiple_of(GROUP_LINES) {
            encoder.counts = [0; 8];
        }
        encoder.lines.push(Line { counts: encoder.counts, planes });
        for (count, slots) in encoder.counts.iter_mut().zip(has) {
            // A group's last line can wrap a count, which is then not stored.
            *count = count.wrapping_add(slots.count_ones() as u16);
        }
        while has[LISTED] != 0 {
            encoder.masks.push(slots[has[LISTED].trailing_zeros() as usize]);
            has[LISTED] &= has[LISTED] - 1;
        }
    }
}

/// Mirrors an 8 × 8 matrix of bits, by swapping squares of side 1, 2 and 4.
#[inline(always)]
fn transpose(rows: [u8; 8]) -> [u8; 8] {
    let mut bits = u64::from_le_bytes(rows);
    for (shift, mask) in
        [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)]
    {
        let differing = (bits ^ (bits >> shift)) & mask;
        bits ^= differing ^ (differing << shift);
    }
    bits.to_le_bytes()
}

#[derive(Debug, Default)]
struct GrowingBits {
    words: Vec<u64>,
    len: usize,
}

impl GrowingBits {
    fn push(&mut self, bit: bool) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
        }
        self.words[self.len / 64] |= u64::from(bit) << (self.len % 64);
        self.len += 1;
    }
}

#[derive(Debug, Default)]
struct WideEncoder {
    opens: GrowingBits,
    degrees: GrowingBits,
    letters: Vec<Letter>,
}

impl WideEncoder {
    fn finish(mut self, alphabet_size: usize) -> [Bytes; 3] {
        self.degrees.push(true);
        let mut matrix = Vec::new();
        let mut sorted = vec![0; self.letters.len()];
        for bit in 0..level_count(alphabet_size) {
            let digit = |letter: &Letter| (letter >> bit) as usize & 1;
            let word =
                |chunk: &[Letter]| chunk.iter().rfold(0, |word, l| word << 1 | digit(l) as u64);
            matrix.extend(self.letters.chunks(64).map(word));
            let mut next = [0, sorted.len() - self.letters.iter().map(digit).sum::<usize>()];
            for letter in &self.letters {
                sorted[next[digit(letter)]] = *letter;
                next[digit(letter)] += 1;
            }
            std::mem::swap(&mut self.letters, &mut sorted);
        }
        [self.opens.words, self.degrees.words, matrix].map(share)
    }
}
