//! Moore's refinement, with hashes in place of group numbers.
//!
//! Each pass hashes a state's fingerprint with its letters and its targets' fingerprints. States
//! with one language always get one fingerprint, so the groups are unions of the true classes.

use rayon::prelude::*;

use super::partition::Partition;
use crate::storage::huge_vec;
use crate::{Dfa, State};

/// Sorting costs several passes, so the states are grouped only after this many.
const PASSES_PER_SORT: usize = 6;
/// Passes go on while they make the groups more by one part in this many. Long cycles and chains
/// gain a few groups a pass, and are better left to Hopcroft's refinement.
const LEAST_GROWTH: usize = 8;
/// That alone would allow O(log n) sorts.
const MAX_SORTS: usize = 5;
const TASK_STATES: usize = 1 << 12;

/// Groups that part accepting from rejecting states, and never two states with one language.
pub(super) fn group(dfa: &Dfa) -> Partition {
    let states = dfa.state_count() as usize;
    let mut fingerprints = huge_vec(0, states);
    let mut next = huge_vec(0, states);
    let mut groups = 0;
    let mut sorted = Vec::new();
    for _ in 0..MAX_SORTS {
        for _ in 0..PASSES_PER_SORT {
            let each_state = next.par_iter_mut().with_min_len(TASK_STATES).enumerate();
            each_state.for_each(|(state, new)| *new = rehash(dfa, state as State, &fingerprints));
            std::mem::swap(&mut fingerprints, &mut next);
        }
        sorted.clear();
        sorted.extend(fingerprints.iter().copied().zip(0..));
        sorted.par_sort_unstable_by_key(|&(fingerprint, _): &(u64, State)| fingerprint);
        let groups_before = groups;
        groups = sorted.chunk_by(|a, b| a.0 == b.0).count();
        let is_nearly_done = states - groups <= states / LEAST_GROWTH;
        let has_stalled = groups <= groups_before + groups_before / LEAST_GROWTH;
        if is_nearly_done || has_stalled {
            break;
        }
    }
    Partition::from_sorted(&sorted)
}

/// The lowest bit tells exactly whether the state accepts.
#[inline(always)]
fn rehash(dfa: &Dfa, state: State, fingerprints: &[u64]) -> u64 {
    /// 2^64 divided by the golden ratio, which is odd.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(MULTIPLIER).rotate_left(29);
    let mut hash = mix(MULTIPLIER, fingerprints[state as usize]);
    for edge in dfa.edges(state) {
        hash = mix(hash, edge.letter.into());
        hash = mix(hash, fingerprints[edge.target as usize]);
    }
    (hash << 1) | u64::from(dfa.is_accepting(state))
}
