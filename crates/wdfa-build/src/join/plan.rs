//! Dividing contigs into as few groups as the format and the memory allow.
//!
//! A group has consecutive contigs, so that the file keeps their order. The groups are as even as they can be.
//! That leaves each the most room, and keeps them the same when the memory changes a little, as a resumed build
//! needs.

use wdfa_automaton::MAX_STATES;

use crate::language::Language;

/// The peak memory of a union, from the engine's estimates for human chromosomes.
const PEAK_BYTES_PER_BASE: u64 = 9;
const PEAK_BYTES_PER_VARIANT: u64 = 200;
const PEAK_BYTES_PER_CONTIG: u64 = 6000;
/// The classes of a union may take this much of the states that a minimum DFA can have. The rest is for
/// alleles, which make some more.
const MAX_BASES: u64 = MAX_STATES / 100 * 98;

/// What some contigs take of the format, and of the memory.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    bases: u64,
    bytes: u64,
}

impl Size {
    pub(crate) fn of(contig: &Language) -> Self {
        let (bases, variants) = contig.bases_and_variants();
        let bytes =
            bases * PEAK_BYTES_PER_BASE + variants * PEAK_BYTES_PER_VARIANT + PEAK_BYTES_PER_CONTIG;
        Self { bases, bytes }
    }
}

/// The number of contigs in each group, if each takes contigs while they are within `max_bytes`.
fn fill(sizes: &[Size], max_bytes: u64) -> Vec<usize> {
    let mut lens: Vec<usize> = Vec::new();
    let mut last = Size::default();
    for &size in sizes {
        last = Size { bases: last.bases + size.bases, bytes: last.bytes + size.bytes };
        match lens.last_mut() {
            Some(len) if last.bases <= MAX_BASES && last.bytes <= max_bytes => *len += 1,
            _ => {
                lens.push(1);
                last = size;
            }
        }
    }
    lens
}

/// The number of contigs in each group, for the fewest groups that fit `max_bytes`. A contig that is too large
/// by itself is a group.
pub(crate) fn divide(sizes: &[Size], max_bytes: u64) -> Vec<usize> {
    let group_count = fill(sizes, max_bytes).len();
    let (mut too_little, mut enough) = (0, max_bytes);
    while too_little + 1 < enough {
        let middle = too_little.midpoint(enough);
        if fill(sizes, middle).len() <= group_count { enough = middle } else { too_little = middle }
    }
    fill(sizes, enough)
}

/// Where to cut a group of two contigs or more that has not fitted, so that its parts are as even as they can be.
pub(crate) fn middle(sizes: &[Size]) -> usize {
    let total: u64 = sizes.iter().map(|size| size.bytes).sum();
    let mut before = 0;
    let larger_part = |&len: &usize| {
        before += sizes[len - 1].bytes;
        before.max(total - before)
    };
    (1..sizes.len()).min_by_key(larger_part).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(bytes: &[u64]) -> Vec<Size> {
        bytes.iter().map(|&bytes| Size { bases: 1, bytes }).collect()
    }

    #[test]
    fn groups_are_few_and_even() {
        let six = sizes(&[10; 6]);
        assert_eq!(divide(&six, u64::MAX), [6]);
        for max_bytes in 30..60 {
            assert_eq!(divide(&six, max_bytes), [3, 3]);
        }
        assert_eq!(divide(&sizes(&[5, 100, 5, 5]), 20), [1, 1, 2]);
        assert_eq!(middle(&sizes(&[50, 10, 10, 10])), 1);
        assert_eq!(middle(&six), 3);
    }

    #[test]
    fn a_group_stays_within_the_states_of_a_dfa() {
        let chromosomes = vec![Size { bases: 1_000_000_000, bytes: 1 }; 6];
        assert_eq!(divide(&chromosomes, u64::MAX), [3, 3]);
        assert_eq!(divide(&chromosomes[..4], u64::MAX), [4]);
    }
}
