//! Shares the room for extra states between the families of one stopped run.

use rayon::prelude::*;

use super::family::{Family, families};
use super::trials::{self, HARMLESS_STATES, Solution};
use crate::{HotSpot, Pangenome};

/// The extra states that a trial may make. So many take some tens of milliseconds.
pub(super) const TRIAL_STATES: u64 = 1 << 20;
/// At most this many spots are modelled.
const MODELLED_SPOTS: usize = 256;
/// A spot is not modelled if the worst one has this many times its extra states.
const NEGLIGIBLE_FACTOR: u64 = 256;

/// The families of the worst spots, and the solutions that have been found for them.
pub(crate) struct Plan<'a> {
    pangenome: &'a Pangenome,
    /// The families that are still to be solved, those with the fewest extra states first.
    families: Vec<Family>,
    /// The extra states that the unsolved families may have together.
    room: u64,
    solutions: Vec<Solution>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(pangenome: &'a Pangenome, spots: &[HotSpot], room: u64) -> Self {
        let mut families = families(pangenome, worth_modelling(spots));
        families.sort_by_key(Family::observed_states);
        // The spots without a model keep the states that they had.
        let in_all_spots: u64 = spots.iter().map(HotSpot::extra_states).sum();
        let in_families: u64 = families.iter().map(Family::observed_states).sum();
        let room = room.saturating_sub(in_all_spots - in_families);
        Self { pangenome, families, room, solutions: Vec::new() }
    }

    /// Solves the families one after the other. Each gets an equal share of the room that is left,
    /// so the mild ones, which go first, leave more to the worse ones.
    pub(crate) fn solve_sequentially(
        &mut self,
        mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) {
        let families = std::mem::take(&mut self.families);
        for (solved, family) in families.iter().enumerate() {
            let share = self.room / (families.len() - solved) as u64;
            let budget = share.min(trial_budget(family));
            let solution = trials::solve(family, self.pangenome, budget, &mut measure);
            self.record(family, solution);
        }
    }

    /// As [`Plan::solve_sequentially`], with the same result. It uses all threads if the room is so
    /// large that no family's budget depends on what another one uses.
    pub(super) fn solve_in_parallel(
        &mut self,
        measure: &(impl Fn(&Pangenome, u64) -> Option<u64> + Sync),
    ) {
        let most_used = |family: &Family| family.observed_states().max(trial_budget(family));
        let largest = self.families.iter().map(most_used).max().unwrap_or(0);
        if largest.saturating_mul(self.families.len() as u64) > self.room {
            return self.solve_sequentially(measure);
        }
        let families = std::mem::take(&mut self.families);
        let solve = |family| trials::solve(family, self.pangenome, trial_budget(family), measure);
        let solutions: Vec<_> = families.par_iter().with_max_len(1).map(solve).collect();
        for (family, solution) in families.iter().zip(solutions) {
            self.record(family, solution);
        }
    }

    /// Takes a family's states out of the room, and keeps its solution. A family with no solution
    /// keeps the states that it had.
    fn record(&mut self, family: &Family, solution: Option<Solution>) {
        let used = match &solution {
            Some(solution) => solution.extra_states,
            None => family.observed_states(),
        };
        self.room = self.room.saturating_sub(used);
        self.solutions.extend(solution);
    }

    /// The variants whose loss makes the families fit the room together.
    ///
    /// Without `fills_room`, the families stay cut to the size of a trial, unless they would fit
    /// the room with all their variants.
    pub(crate) fn variants_to_drop(mut self, fills_room: bool) -> Vec<usize> {
        let cut_to_trial_size = dropped_by(&self.solutions);
        restore_within(self.room, &mut self.solutions);
        let cut_to_room = dropped_by(&self.solutions);
        if fills_room || cut_to_room.is_empty() { cut_to_room } else { cut_to_trial_size }
    }
}

/// The most extra states that a trial of `family` may make. Each variant adds an allowance, so that
/// a family with thousands does not lose them for states that they would cause anywhere.
fn trial_budget(family: &Family) -> u64 {
    TRIAL_STATES + HARMLESS_STATES * family.candidates().len() as u64
}

/// The first of `spots`, which are sorted worst first, as far as they have enough extra states to
/// matter.
fn worth_modelling(spots: &[HotSpot]) -> &[HotSpot] {
    let worst = spots.first().map_or(0, HotSpot::extra_states);
    let matters = |spot: &&HotSpot| spot.extra_states() > worst / NEGLIGIBLE_FACTOR;
    let count = spots.iter().take(MODELLED_SPOTS).take_while(matters).count();
    &spots[..count]
}

/// The variants that any of the `solutions` drops.
fn dropped_by(solutions: &[Solution]) -> Vec<usize> {
    solutions.iter().flat_map(|solution| &solution.dropped).copied().collect()
}

/// Gives variants back, always to the smallest family, while they are likely to fit `room`.
///
/// Trials of this size would be slow, so each variant is taken to double the extra states of its
/// family.
fn restore_within(mut room: u64, solutions: &mut [Solution]) {
    loop {
        let pruned = solutions.iter_mut().filter(|solution| !solution.dropped.is_empty());
        let Some(smallest) = pruned.min_by_key(|solution| solution.extra_states) else { return };
        // A family far below a trial's size was limited by the room itself. Its trials have already
        // shown that no further variant fits.
        let is_settled = smallest.extra_states < TRIAL_STATES / 4;
        if is_settled || smallest.extra_states > room {
            return;
        }
        room -= smallest.extra_states;
        smallest.extra_states *= 2;
        smallest.dropped.pop();
    }
}
