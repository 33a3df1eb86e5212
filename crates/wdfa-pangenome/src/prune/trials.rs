//! Finding, by trials on its model, the few variants that a family must lose.

use super::family::Family;
use crate::Pangenome;

/// More variants than this are dropped and offered back in groups.
const MAX_GROUPS: usize = 128;
/// A variant in a repeat makes about this many extra states with no explosion.
pub(super) const HARMLESS_STATES: u64 = 100;

/// A way to bring a family within its budget.
pub(super) struct Solution {
    /// The variants to drop, most dispensable first.
    pub(super) dropped: Vec<usize>,
    /// The extra states that are left without them.
    pub(super) extra_states: u64,
}

/// A small set of variants whose loss brings a family's extra states within `budget`. There is none
/// if even the loss of all its candidates does not.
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
    if let Some(as_it_is) = trial(&[]) {
        return Some(as_it_is);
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

    // The last of those were needed, but some before them were merely rare, and may come back.
    let mut states_added_by = |group: &[usize]| {
        let mut fewer = best.dropped.clone();
        fewer.retain(|variant| !group.contains(variant));
        let states_before = best.extra_states;
        best = trial(&fewer)?;
        Some(best.extra_states.saturating_sub(states_before))
    };
    let doubtful = &candidates[..too_few];
    if doubtful.len() <= MAX_GROUPS {
        // The commonest get the first chance.
        for &variant in doubtful.iter().rev() {
            states_added_by(&[variant]);
        }
    } else {
        // A family that is hot all over would fail a hundred slow trials, so these go on only while
        // half of the groups prove harmless.
        let mut harmless_groups = 0;
        for (tried, group) in (1..).zip(doubtful.chunks(group_len(doubtful.len()))) {
            let is_harmless = |added: u64| added <= HARMLESS_STATES * group.len() as u64;
            harmless_groups += usize::from(states_added_by(group).is_some_and(is_harmless));
            if tried > 2 * harmless_groups + 1 {
                break;
            }
        }
    }
    Some(best)
}

fn group_len(variants: usize) -> usize {
    variants.div_ceil(MAX_GROUPS).max(1)
}
