//! Finding, by trials on its model, the few variants that a family must lose.

use super::family::Family;
use crate::Pangenome;

/// Dropped variants are offered back in at most this many groups, at one trial each.
const MAX_RESTORE_TRIALS: usize = 128;
/// Where a group has several variants, this many groups go first, from all along the list. Unless
/// half of them can come back, the family is hot all over, and the others are not tried.
const PROBES: usize = 4;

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

    // A binary search finds how many of the candidates must go, rarest first.
    let candidates = family.candidates();
    let mut best = trial(candidates)?;
    let mut too_few = 0;
    while too_few + 1 < best.dropped.len() {
        let middle = too_few.midpoint(best.dropped.len());
        match trial(&candidates[..middle]) {
            Some(solution) => best = solution,
            None => too_few = middle,
        }
    }

    // The last of those was needed, but some before it were merely rare. Each gets a chance to
    // come back, the commonest first.
    let group_len = too_few.div_ceil(MAX_RESTORE_TRIALS).max(1);
    let mut restore = |group: &[usize]| {
        let mut fewer = best.dropped.clone();
        fewer.retain(|variant| !group.contains(variant));
        let solution = trial(&fewer);
        let came_back = solution.is_some();
        if let Some(solution) = solution {
            best = solution;
        }
        came_back
    };
    let mut groups: Vec<&[usize]> = candidates[..too_few].rchunks(group_len).collect();
    if group_len > 1 {
        let spacing = groups.len() / PROBES;
        let mut restored = 0;
        for probe in (0..PROBES).rev() {
            restored += usize::from(restore(groups.remove(probe * spacing + spacing / 2)));
        }
        if restored < PROBES / 2 {
            groups.clear();
        }
    }
    for group in groups {
        restore(group);
    }
    Some(best)
}
