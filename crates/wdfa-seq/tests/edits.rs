//! `BitVector` and `Symbols` under insertions and removals: their answers against a plain vector,
//! and their space.
//!
//! A block has about 1,000 symbols, a segment up to 57,600, and a node of the tree up to 30 segments.
//! The lengths here are chosen to split and merge each of those.

use std::collections::HashMap;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_seq::{BitVector, RankSelect, Symbols};

/// Either sequence, with bits as the symbols 0 and 1.
enum Sequence {
    Bits(BitVector),
    Symbols(Symbols),
}

impl Sequence {
    fn insert(&mut self, position: usize, symbol: u32) {
        match self {
            Self::Bits(bits) => bits.insert(position as u64, symbol == 1),
            Self::Symbols(string) => string.insert(position as u64, symbol),
        }
    }

    fn remove(&mut self, position: usize) -> u32 {
        match self {
            Self::Bits(bits) => bits.remove(position as u64).into(),
            Self::Symbols(string) => string.remove(position as u64),
        }
    }

    fn bits_a_symbol(&self) -> f64 {
        let (bytes, len) = match self {
            Self::Bits(bits) => (bits.heap_bytes(), bits.len()),
            Self::Symbols(string) => (string.heap_bytes(), string.len()),
        };
        8.0 * bytes as f64 / len as f64
    }
}

/// A sequence, and a plain vector that gets the same edits.
struct Pair {
    sequence: Sequence,
    plain: Vec<u32>,
    letters: u64,
    rng: ChaCha8Rng,
}

impl Pair {
    /// A random sequence. With two letters it is a `BitVector`.
    fn new(letters: u64, len: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(letters);
        let plain: Vec<u32> = (0..len).map(|_| random_symbol(&mut rng, letters)).collect();
        let sequence = match letters {
            2 => Sequence::Bits(plain.iter().map(|&symbol| symbol == 1).collect()),
            _ => Sequence::Symbols(Symbols::from_symbols(letters, plain.clone())),
        };
        Self { sequence, plain, letters, rng }
    }

    fn insert(&mut self, position: usize) {
        let symbol = random_symbol(&mut self.rng, self.letters);
        self.sequence.insert(position, symbol);
        self.plain.insert(position, symbol);
    }

    fn remove(&mut self, position: usize) {
        assert_eq!(self.sequence.remove(position), self.plain.remove(position));
    }

    /// Goes through `range`, and at each symbol inserts one and removes one with the given chances.
    /// Editing from left to right keeps the plain vector's cost linear.
    fn sweep(&mut self, range: Range<usize>, insertion_chance: f64, removal_chance: f64) {
        let later = self.plain.split_off(range.end);
        for symbol in self.plain.split_off(range.start) {
            if self.rng.random_bool(insertion_chance) {
                self.insert(self.plain.len());
            }
            self.plain.push(symbol);
            if self.rng.random_bool(removal_chance) {
                self.remove(self.plain.len() - 1);
            }
        }
        self.plain.extend(later);
    }

    fn assert_same(&self) {
        match &self.sequence {
            Sequence::Bits(bits) => assert_same(bits, &self.plain, |symbol| symbol == 1),
            Sequence::Symbols(string) => assert_same(string, &self.plain, |symbol| symbol),
        }
    }
}

/// One of at most 200 symbols, which are spread over the alphabet and include both its ends.
fn random_symbol(rng: &mut ChaCha8Rng, letters: u64) -> u32 {
    (rng.random_range(0..200) * letters / 199).min(letters - 1) as u32
}

/// Compares the answers at the end, and at about 2,000 positions.
fn assert_same<S>(sequence: &S, plain: &[u32], convert: impl Fn(u32) -> S::Symbol)
where
    S: RankSelect<Symbol: PartialEq + std::fmt::Debug>,
{
    assert_eq!(sequence.len(), plain.len() as u64);
    let stride = (plain.len() / 2000) as u64 | 1;
    let mut counts = HashMap::from([(0, 0)]);
    for (position, &symbol) in (0..).zip(plain) {
        let rank = *counts.entry(symbol).or_insert(0);
        if position % stride == 0 {
            assert_eq!(sequence.get(position), convert(symbol));
            assert_eq!(sequence.rank(convert(symbol), position), rank);
            assert_eq!(sequence.rank(convert(0), position), counts[&0]);
            assert_eq!(sequence.select(convert(symbol), rank), Some(position));
        }
        counts.insert(symbol, rank + 1);
    }
    for (symbol, count) in counts {
        assert_eq!(sequence.rank(convert(symbol), sequence.len()), count);
        assert_eq!(sequence.select(convert(symbol), count), None);
    }
}

#[test]
fn short_sequences_of_every_width_grow_and_shrink_to_nothing() {
    let places: [fn(&mut ChaCha8Rng, usize) -> usize; 3] =
        [|_, _| 0, |_, last| last, |rng, last| rng.random_range(0..=last)];
    for letters in [2, 1, 3, 4, 5, 16, 20, 64, 128, 256, 1 << 32] {
        let mut pair = Pair::new(letters, 0);
        for place in places {
            for last in 0..3000 {
                let position = place(&mut pair.rng, last);
                pair.insert(position);
            }
            pair.assert_same();
            for last in (0..3000).rev() {
                let position = place(&mut pair.rng, last);
                pair.remove(position);
                if last % 1500 == 0 {
                    pair.assert_same();
                }
            }
        }
    }
}

#[test]
fn sequences_can_be_built_at_the_edges_of_words_blocks_and_segments() {
    for letters in [2, 4] {
        for len in [64, 960, 46_080].into_iter().flat_map(|edge| edge - 1..=edge + 1) {
            let mut pair = Pair::new(letters, len);
            pair.assert_same();
            pair.insert(len);
            pair.remove(0);
            pair.assert_same();
        }
    }
}

#[test]
fn segments_split_empty_and_merge() {
    for letters in [2, 4, 100, 300] {
        let mut pair = Pair::new(letters, 140_000);
        pair.sweep(0..140_000, 0.4, 0.05);
        pair.assert_same();
        // This empties at least one segment, but too few for a merge.
        let mut pair = Pair::new(letters, 230_000);
        pair.sweep(40_000..100_000, 0.0, 1.0);
        pair.assert_same();
        pair.sweep(39_000..41_000, 1.0, 0.0);
        pair.sweep(0..pair.plain.len(), 0.02, 0.5);
        pair.assert_same();
    }
}

#[test]
fn a_tree_gains_and_loses_a_level() {
    for letters in [2, 4] {
        // These are 29 segments.
        let mut pair = Pair::new(letters, 1_330_000);
        pair.sweep(300_000..600_000, 0.4, 0.0);
        pair.assert_same();
        pair.sweep(0..pair.plain.len(), 0.0, 0.4);
        pair.assert_same();
    }
}

#[test]
fn a_bit_takes_at_most_1_25_bits_and_one_of_four_letters_2_5() {
    const SHORTEST: usize = 500_000;
    const LONGEST: usize = 700_000;
    for (letters, most_bits) in [(2, 1.25), (4, 2.5)] {
        for is_at_end in [false, true] {
            let Pair { mut sequence, mut rng, .. } = Pair::new(letters, SHORTEST);
            let mut place = |last: usize| if is_at_end { last } else { rng.random_range(0..=last) };
            let assert_small = |sequence: &Sequence, len: usize| {
                let bits = sequence.bits_a_symbol();
                assert!(bits <= most_bits, "{bits} bits with {letters} letters, at {len}");
            };
            for len in SHORTEST..LONGEST {
                assert_small(&sequence, len);
                sequence.insert(place(len), (len as u64 % letters) as u32);
            }
            for len in (SHORTEST..LONGEST).rev() {
                sequence.remove(place(len));
                assert_small(&sequence, len);
            }
        }
    }
}
