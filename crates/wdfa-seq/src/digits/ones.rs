//! Counting and finding the ones in a few words, without branches.

use std::hint::select_unpredictable;

#[inline(always)]
pub(super) fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The position of the one in `words` that has `rank` others before it. It must exist.
#[inline(always)]
pub(super) fn select_one(words: &[u64; 16], rank: usize) -> usize {
    let groups = words.as_chunks::<4>().0;
    let (group, rank) = find_quarter(rank, |group| count_ones(&groups[group]));
    let (word, rank) = find_quarter(rank, |word| groups[group][word].count_ones() as usize);
    let index = 4 * group + word;
    64 * index + select_in_word(words[index], rank)
}

/// Which of four parts has the one with `rank` others before it, and its rank within that part.
#[inline(always)]
fn find_quarter(rank: usize, ones_in: impl Fn(usize) -> usize) -> (usize, usize) {
    let (mut quarter, mut rank_in_quarter, mut ones) = (0, rank, 0);
    for earlier in 0..3 {
        ones += ones_in(earlier);
        let is_later = rank >= ones;
        quarter += usize::from(is_later);
        rank_in_quarter = select_unpredictable(is_later, rank.wrapping_sub(ones), rank_in_quarter);
    }
    (quarter, rank_in_quarter)
}

/// The position of the one in `word` that has `rank` others before it. It must exist.
#[inline(always)]
fn select_in_word(word: u64, mut rank: usize) -> usize {
    // A binary search finds the byte, and a table the bit.
    let mut shift = 0;
    for bits in [32, 16, 8] {
        let lower = ((word >> shift) & ((1 << bits) - 1)).count_ones() as usize;
        let is_later = rank >= lower;
        rank = select_unpredictable(is_later, rank.wrapping_sub(lower), rank);
        shift = select_unpredictable(is_later, shift + bits, shift);
    }
    let byte = (word >> shift) as u8;
    shift + usize::from(ONES_OF_BYTE[usize::from(byte)][rank % 8])
}

/// For each byte, the positions of its ones.
static ONES_OF_BYTE: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut ones, mut rank) = (byte as u8, 0);
        while ones != 0 {
            table[byte][rank] = ones.trailing_zeros() as u8;
            ones &= ones - 1;
            rank += 1;
        }
        byte += 1;
    }
    table
};
