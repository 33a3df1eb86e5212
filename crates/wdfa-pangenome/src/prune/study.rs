//! Sharing the room between the families of one stopped run.

use rayon::prelude::*;

use super::family::{Family, families};
use super::trials::{self, HARMLESS_STATES, Solution};
use crate::{HotSpot, Pangenome};

/// The extra states that a trial may make, which takes some tens of milliseconds.
const TRIAL_STATES: u64 = 1 << 20;
/// At most this many spots are modelled.
const MODELLED_SPOTS: usize = 256;
/// A spot is not modelled if the worst one has this many times its extra states.
const NEGLIGIBLE_FACTOR: u64 = 256;

/// The families of the worst spots, and the solutions that have been found for them.
pub(crate) struct Study<'a> {
    pangenome: &'a Pangenome,
    /// Those that are still to be solved, mildest first.
    families: Vec<Family>,
    /// The extra states that they may have together.
    room: u64,
    solutions: Vec<Solution>,
}

impl<'a> Study<'a> {
    pub(crate) fn new(pangenome: &'a Pangenome, spots: &[HotSpot], room: u64) -> Self {
        let mut families = families(pangenome, worth_modelling(spots));
        families.sort_by_key(Family::observed_states);
        // The spots without a model keep the states that they had.
        let in_all_spots: u64 = spots.iter().map(HotSpot::extra_states).sum();
        let in_families: u64 = families.iter().map(Family::observed_states).sum();
        let room = room.saturating_sub(in_all_spots - in_families);
        Self { pangenome, families, room, solutions: Vec::new() }
    }

    /// Mild families go first, and leave what they do not use of their share to the worse ones.
    pub(crate) fn solve_in_turn(
        &mut self,
        mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) {
        let families = std::mem::take(&mut self.families);
        for (solved, family) in families.iter().enumerate() {
            let share = self.room / (families.len() - solved) as u64;
            let budget = share.min(trial_states(family));
            let solution = trials::solve(family, self.pangenome, budget, &mut measure);
            self.record(family, solution);
        }
    }

    /// The same, on all threads if the room is so large that no family's share depends on another.
    pub(super) fn solve_side_by_side(
        &mut self,
        measure: &(impl Fn(&Pangenome, u64) -> Option<u64> + Sync),
    ) {
        let most_used = |family: &Family| family.observed_states().max(trial_states(family));
        let largest = self.families.iter().map(most_used).max().unwrap_or(0);
        if largest.saturating_mul(self.families.len() as u64) > self.room {
            return self.solve_in_turn(measure);
        }
        let families = std::mem::take(&mut self.families);
        let solve = |family| trials::solve(family, self.pangenome, trial_states(family), measure);
        let solutions: Vec<_> = families.par_iter().with_max_len(1).map(solve).collect();
        for (family, solution) in families.iter().zip(solutions) {
            self.record(family, solution);
        }
    }

    fn record(&mut self, family: &Family, solution: Option<Solution>) {
        let used = match &solution {
            Some(solution) => solution.extra_states,
            None => family.observed_states(),
        };
        self.room = self.room.saturating_sub(used);
        self.solutions.extend(solution);
    }

    /// The variants whose loss makes the families fit the room together.
    pub(crate) fn conclude(mut self, fills_room: bool) -> Vec<usize> {
        let cut_to_trial_size = dropped_by(&self.solutions);
        restore_within(self.room, &mut self.solutions);
        let cut_to_room = dropped_by(&self.solutions);
        if fills_room || cut_to_room.is_empty() { cut_to_room } else { cut_to_trial_size }
    }
}

/// A family of thousands of variants is not to lose them for states that they would have anywhere.
fn trial_states(family: &Family) -> u64 {
    TRIAL_STATES + HARMLESS_STATES * family.candidates().len() as u64
}

fn worth_modelling(spots: &[HotSpot]) -> &[HotSpot] {
    let worst = spots.first().map_or(0, HotSpot::extra_states);
    let matters = |spot: &&HotSpot| spot.extra_states() > worst / NEGLIGIBLE_FACTOR;
    &spots[..spots.iter().take(MODELLED_SPOTS).take_while(matters).count()]
}

fn dropped_by(solutions: &[Solution]) -> Vec<usize> {
    solutions.iter().flat_map(|solution| &solution.dropped).copied().collect()
}

/// Gives variants back, always to the smallest family, while they are likely to fit `room`.
///
/// Trials of this size would be slow, so each variant is taken to double its family.
fn restore_within(mut room: u64, solutions: &mut [Solution]) {
    loop {
        let pruned = solutions.iter_mut().filter(|solution| !solution.dropped.is_empty());
        let Some(smallest) = pruned.min_by_key(|solution| solution.extra_states) else { return };
        // A family far below a trial's size was cut by the room itself, and its trials were exact.
        let is_settled = smallest.extra_states < TRIAL_STATES / 4;
        if is_settled || smallest.extra_states > room {
            return;
        }
        room -= smallest.extra_states;
        smallest.extra_states *= 2;
        smallest.dropped.pop();
    }
}
