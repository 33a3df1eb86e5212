//! Each sequence against a plain vector, and against the `succinct` crate.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use succinct::rank::BitRankSupport;
use succinct::select::{Select0Support, Select1Support};
use succinct::{BinSearchSelect, BitVecPush, Rank9};
use wdfa_seq::{BitVector, PartialSums, Permutation, RankSelect, Symbols};

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases: 12, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Anywhere, but often at either end, where splits are lopsided.
fn position(rng: &mut ChaCha8Rng, len: usize) -> usize {
    [0, len, rng.random_range(0..=len), rng.random_range(0..=len)][rng.random_range(0..4)]
}

fn assert_same_sums(sums: &PartialSums, plain: &[u64]) {
    let mut total = 0;
    for (at, &count) in (0..).zip(plain) {
        assert_eq!((sums.get(at), sums.sum_before(at)), (count, total));
        if count > 0 {
            assert_eq!(sums.search(total), Some((at, 0)));
            assert_eq!(sums.search(total + count - 1), Some((at, count - 1)));
        }
        total += count;
    }
    assert_eq!((sums.total(), sums.search(total)), (total, None));
    assert!(sums.iter().eq(plain.iter().copied()));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn bit_vector_agrees_with_succinct(seed: u64, start in 0..20_000usize, density in 0.0..1.0) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut plain: Vec<bool> = (0..start).map(|_| rng.random_bool(density)).collect();
        let mut bits: BitVector = plain.iter().copied().collect();
        for _ in 0..20_000 {
            let (at, bit) = (position(rng, plain.len()), rng.random_bool(density));
            plain.insert(at, bit);
            bits.insert(at as u64, bit);
        }
        let mut fixed = succinct::BitVector::<u64>::new();
        plain.iter().for_each(|&bit| fixed.push_bit(bit));
        let oracle = BinSearchSelect::new(Rank9::new(fixed));
        for (at, &bit) in (0..).zip(&plain) {
            assert_eq!(bits.get(at), bit);
            assert_eq!(bits.rank(true, at + 1), oracle.rank1(at));
            assert_eq!(bits.rank(false, at + 1), oracle.rank0(at));
            assert_eq!(bits.select(true, at), oracle.select1(at));
            assert_eq!(bits.select(false, at), oracle.select0(at));
        }
    }

    #[test]
    fn symbols_agree_with_a_vector(seed: u64, start in 0..30_000usize, bits in 0..=32u32) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let size = 1u64 << bits;
        let pool: Vec<u32> = (0..300).map(|_| rng.random_range(0..size) as u32).collect();
        let mut plain: Vec<u32> = (0..start).map(|_| pool[rng.random_range(0..300)]).collect();
        let mut string = Symbols::from_symbols(size, plain.clone());
        for _ in 0..10_000 {
            let (at, symbol) = (position(rng, plain.len()), pool[rng.random_range(0..300)]);
            plain.insert(at, symbol);
            string.insert(at as u64, symbol);
        }
        let mut sorted = plain.clone();
        sorted.sort_unstable();
        let mut seen = std::collections::HashMap::new();
        for (at, &symbol) in (0..).zip(&plain) {
            let rank = seen.entry(symbol).or_insert(0);
            if at % 7 == 0 {
                let smaller = sorted.partition_point(|&other| other < symbol) as u64;
                assert_eq!(string.get(at), symbol);
                assert_eq!(string.rank(symbol, at), *rank);
                assert_eq!(string.gap(symbol, at).sorted_position(), smaller + *rank);
                assert_eq!(string.select(symbol, *rank), Some(at));
            }
            *rank += 1;
        }
        for (symbol, count) in seen {
            assert_eq!(string.select(symbol, count), None);
        }
    }

    #[test]
    fn partial_sums_agree_with_a_vector(seed: u64, start in 0..3000usize, scale in 0..40u32) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut plain: Vec<u64> = (0..start).map(|_| rng.random_range(0..3) << scale).collect();
        let mut sums = PartialSums::new(&plain);
        for _ in 0..20_000 {
            let (at, count) = (position(rng, plain.len()), rng.random_range(0..2u64) << scale);
            plain.insert(at, count);
            sums.insert(at as u64, count);
            let at = rng.random_range(0..plain.len());
            sums.add(at as u64, count as i64 - plain[at] as i64);
            plain[at] = count;
        }
        assert_same_sums(&sums, &plain);
    }

    /// 30,000 counts make a tree of three levels. They are removed down to none.
    #[test]
    fn partial_sums_agree_after_removals(seed: u64, start in 0..30_000usize) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut plain: Vec<u64> = (0..start).map(|_| rng.random_range(0..5)).collect();
        let mut sums = PartialSums::new(&plain);
        while !plain.is_empty() {
            if rng.random_ratio(1, 4) {
                let at = position(rng, plain.len());
                plain.insert(at, 3);
                sums.insert(at as u64, 3);
            }
            let at = position(rng, plain.len() - 1);
            assert_eq!(sums.remove(at as u64), plain.remove(at));
            if plain.len().is_multiple_of(1000) {
                assert_same_sums(&sums, &plain);
                // A leaf takes up to 350 bytes with its share of the tree, and averages 10 counts or more.
                assert!(sums.heap_bytes() < 2000 + 35 * plain.len());
            }
        }
    }

    #[test]
    fn permutation_agrees_with_a_vector(seed: u64, start in 0..3000u32) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut plain: Vec<u32> = (0..start).rev().collect();
        let mut permutation = Permutation::new(&plain);
        for id in start..start + 30_000 {
            let at = position(rng, plain.len());
            plain.insert(at, id);
            assert_eq!(permutation.insert(at as u64), id);
        }
        for (at, &id) in (0..).zip(&plain) {
            assert_eq!((permutation.get(at), permutation.position(id)), (id, at));
        }
        assert!(permutation.iter().eq(plain));
    }
}

#[test]
#[should_panic(expected = "the gap is out of date")]
fn a_gap_of_a_longer_string_is_refused() {
    let longer = Symbols::from_symbols(4, vec![1; 1000]);
    Symbols::new(4).fill(&longer.gap(1, 10));
}

#[test]
#[should_panic(expected = "the gap is out of date")]
fn a_gap_is_refused_after_changes_that_keep_the_length() {
    let mut string = Symbols::from_symbols(4, vec![0, 1, 2]);
    let gap = string.gap(3, 2);
    string.remove(0);
    string.insert(2, 1);
    string.fill(&gap);
}

#[test]
#[should_panic(expected = "there is no bit at position 1")]
fn the_end_of_a_bit_vector_cannot_be_removed() {
    BitVector::from_iter([true]).remove(1);
}

#[test]
#[should_panic(expected = "there is no symbol at position 0")]
fn nothing_can_be_removed_from_an_empty_string() {
    Symbols::new(4).remove(0);
}

#[test]
fn sums_pass_32_bits() {
    let mut sums = PartialSums::new(&[1 << 31; 1000]);
    sums.insert(500, 7);
    assert_eq!(sums.sum_before(501), (500 << 31) + 7);
    assert_eq!(sums.search((999 << 31) + 8), Some((1000, 1)));
}

#[test]
#[ignore = "takes 1.2 GB"]
fn bit_positions_pass_32_bits() {
    const LEN: u64 = (1 << 32) + 4096;
    let mut bits: BitVector = (0..LEN).map(|at| at % 4 != 0).collect();
    bits.insert((1 << 32) + 1, false);
    assert_eq!(bits.rank(true, LEN + 1), LEN / 4 * 3);
    assert_eq!(bits.select(false, (1 << 30) + 1), Some((1 << 32) + 1));
    assert_eq!(bits.select(false, (1 << 30) + 2), Some((1 << 32) + 5));
    assert!(!bits.remove(1 << 32));
    assert_eq!(bits.select(false, (1 << 30) + 1), Some((1 << 32) + 4));
}
