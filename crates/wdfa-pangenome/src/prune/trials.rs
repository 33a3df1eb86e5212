//! Finds the few variants that a family must lose, by trials on its model.

use super::family::Family;
use crate::Pangenome;

/// Where there are more variants than this, they are dropped and restored in this many groups,
/// which bounds the number of trials.
const MAX_GROUPS: usize = 128;
/// A variant in a repeat makes about this many extra states with no explosion.
pub(super) const HARMLESS_STATES: u64 = 100;

/// A way to bring a family within its budget.
pub(super) struct Solution {
    /// The variants to drop, most dispensable first.
    pub(super) dropped: Vec<usize>,
    /// The extra states that the family has without those variants.
    pub(super) extra_states: u64,
}

/// Finds a small set of variants whose loss brings the extra states of `family` within `budget`.
/// The result is `None` if even the loss of all its candidates is not enough.
pub(super) fn solve(
    family: &Family,
    pangenome: &Pangenome,
    budget: u64,
    mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
) -> Option<Solution> {
    let mut trial = |dropped: &[usize]| {
        let extra_states = measure(&family.model(pangenome, dropped), budget)?;
        Some(Solution { dropped: dropped.to_vec(), extra_states })
    };
    if let Some(unpruned) = trial(&[]) {
        return Some(unpruned);
    }

    // A binary search finds how many of the candidates must go, to within a group.
    let candidates = family.candidates();
    let mut best = trial(candidates)?;
    let mut too_few = 0;
    while too_few + group_len(best.dropped.len()) < best.dropped.len() {
        let middle = too_few.midpoint(best.dropped.len());
        match trial(&candidates[..middle]) {
            Some(solution) => best = solution,
            None => too_few = middle,
        }
    }

    // The last candidates of that prefix had to go. Some earlier ones were merely rare, and can be
    // restored. A group that fits is restored for good, and the closure returns the states that it
    // adds.
    let mut try_to_restore = |group: &[usize]| {
        let mut still_dropped = best.dropped.clone();
        still_dropped.retain(|variant| !group.contains(variant));
        let states_before = best.extra_states;
        best = trial(&still_dropped)?;
        Some(best.extra_states.saturating_sub(states_before))
    };
    let restorable = &candidates[..too_few];
    if restorable.len() <= MAX_GROUPS {
        // The commonest variants are tried first.
        for &variant in restorable.iter().rev() {
            try_to_restore(&[variant]);
        }
    } else {
        // A family that is hot all over would fail a hundred slow trials. So the trials go on only
        // while about half of the groups prove harmless.
        let mut harmless_groups = 0;
        for (tried, group) in (1..).zip(restorable.chunks(group_len(restorable.len()))) {
            let is_harmless = |added: u64| added <= HARMLESS_STATES * group.len() as u64;
            harmless_groups += usize::from(try_to_restore(group).is_some_and(is_harmless));
            if tried > 2 * harmless_groups + 1 {
                break;
            }
        }
    }
    Some(best)
}

/// The number of variants in a group, where there are this many in all.
fn group_len(variants: usize) -> usize {
    variants.div_ceil(MAX_GROUPS).max(1)
}
