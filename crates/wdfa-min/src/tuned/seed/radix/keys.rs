//! Sorting entries by their keys.
//!
//! One counting pass on the highest bits of the keys leaves groups of a dozen entries or so. In such a group each
//! entry is compared with all the others at once, in vector registers, and the number of smaller ones is its place.
//! That has no branch that depends on the keys. A larger group gets another counting pass.

use multiversion::multiversion;

use super::entry::{Entry, KEY_LETTERS};

/// A counting pass aims at groups of this many entries.
const GROUP_ENTRIES: usize = 8;
/// A counting pass takes at most this many bits, so that it writes to few enough cache lines.
const MAX_DIGIT_BITS: u32 = 10;
/// A group of up to 2^this entries is sorted by comparing.
const INDEX_BITS: u32 = 6;
/// A key and an index must fit a signed word together. So the first pass takes at least this many bits.
const MIN_DIGIT_BITS: u32 = 2 * KEY_LETTERS as u32 + INDEX_BITS - (i32::BITS - 1);

/// Sorts `entries` by their keys, and keeps the order of those with equal ones. `scratch` is as long.
pub(super) fn sort(entries: &mut [Entry], scratch: &mut [Entry]) {
    sort_by_low_bits(entries, scratch, 2 * KEY_LETTERS as u32);
}

/// Sorts entries whose keys differ only in their lowest `bits`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn sort_by_low_bits(entries: &mut [Entry], scratch: &mut [Entry], bits: u32) {
    let wanted_bits = (entries.len() / GROUP_ENTRIES).max(1).ilog2();
    let digit_bits = wanted_bits.clamp(MIN_DIGIT_BITS, MAX_DIGIT_BITS).min(bits);
    let lower_bits = bits - digit_bits;
    let digits = 1 << digit_bits;
    let digit = |entry: Entry| {
        (entry.key() >> lower_bits) as usize & (digits - 1) & ((1 << MAX_DIGIT_BITS) - 1)
    };

    let mut next_by_digit = [0u32; 1 << MAX_DIGIT_BITS];
    entries.iter().for_each(|&entry| next_by_digit[digit(entry)] += 1);
    let mut before = 0;
    for count in &mut next_by_digit[..digits] {
        before += std::mem::replace(count, before);
    }
    for &entry in &*entries {
        let next = &mut next_by_digit[digit(entry)];
        scratch[*next as usize] = entry;
        *next += 1;
    }

    let mut start = 0;
    for &end in &next_by_digit[..digits] {
        let places = start..end as usize;
        start = places.end;
        let (group, sorted) = (&mut scratch[places.clone()], &mut entries[places]);
        match group.len() {
            0 => {}
            1..=16 => place_by_rank::<16>(group, sorted),
            17..=32 => place_by_rank::<32>(group, sorted),
            33..=64 => place_by_rank::<64>(group, sorted),
            _ => {
                if lower_bits > 0 {
                    sort_by_low_bits(group, sorted, lower_bits);
                }
                sorted.copy_from_slice(group);
            }
        }
    }
}

/// Sorts a `group` of up to `N` entries into `sorted`. Their keys have the same highest [`MIN_DIGIT_BITS`].
#[inline(always)]
fn place_by_rank<const N: usize>(group: &[Entry], sorted: &mut [Entry]) {
    const { assert!(N <= 1 << INDEX_BITS) };
    // The index below each key makes them all differ, and so their ranks too.
    let mut keys = [i32::MAX; N];
    for (index, (key, entry)) in (0..).zip(keys.iter_mut().zip(group)) {
        *key = (entry.key() << INDEX_BITS | index).cast_signed() & i32::MAX;
    }
    let mut ranks = [0u32; N];
    for &other in &keys[..group.len()] {
        for (rank, &key) in ranks.iter_mut().zip(&keys) {
            *rank += u32::from(key > other);
        }
    }
    for (&entry, &rank) in group.iter().zip(&ranks) {
        sorted[rank as usize] = entry;
    }
}
