//! Choosing the variants to drop. `docs/pangenomes.md` explains the policy to users.
//!
//! Building a contig is slow, so the choice is made on *models*. The worst hot spots are grouped
//! into *families* that share sequence, and each family is cut out as a small pangenome. A *trial*
//! builds a model without some of its variants, and so tells what dropping them would save.

mod alarm;
mod family;
mod trials;

use std::cmp::Reverse;

pub use alarm::Alarm;
use family::{Family, families, sort_by_rarity};
use trials::Solution;

use crate::{HotSpot, Pangenome};

/// The extra states that a trial may make, which takes some tens of milliseconds.
const TRIAL_STATES: u64 = 1 << 20;
/// At most this many spots are modelled.
const MODELLED_SPOTS: usize = 256;
/// A spot is not modelled if the worst one has this many times its extra states.
const NEGLIGIBLE_FACTOR: u64 = 256;
/// Where no model helps, the first cut takes one variant for this many spots.
const SPOTS_PER_BLIND_DROP: usize = 256;

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// An [`Alarm`] rang. The result may still fit.
    Alarm,
    /// A limit was reached. Something must go.
    Limit,
}

/// Drops variants from hot spots, between the runs that try to build one contig.
#[derive(Clone, Debug)]
pub struct Pruner {
    fills_room: bool,
    /// How many variants went the last time that no model explained the growth.
    blind_drops: usize,
}

impl Pruner {
    /// With `fills_room`, an exploding spot keeps as many variants as the room allows. Without, it
    /// is cut to about a million extra states, since each further variant doubles it.
    pub fn new(fills_room: bool) -> Self {
        Self { fills_room, blind_drops: 0 }
    }

    /// Drops variants so that the next run may fit, and tells whether it dropped any.
    ///
    /// `spots` come from the stopped run, worst first, and `room` is how many extra states the
    /// limits allow. `measure(model, budget)` must return the extra states of a small pangenome's
    /// minimum Wheeler DFA, or nothing if they pass the budget.
    ///
    /// # Panics
    /// If `spots` are those of another pangenome.
    pub fn prune(
        &mut self,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
        room: u64,
        mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> bool {
        let mut unwanted = self.choose_by_trials(pangenome, spots, room, &mut measure);
        if unwanted.is_empty() && trigger == Trigger::Limit {
            unwanted = self.choose_blindly(pangenome, spots);
        }
        unwanted.sort_unstable();
        pangenome.drop_variants(&unwanted);
        !unwanted.is_empty()
    }

    /// The variants whose loss makes the models of the worst spots fit the room together.
    fn choose_by_trials(
        &self,
        pangenome: &Pangenome,
        spots: &[HotSpot],
        room: u64,
        measure: &mut impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> Vec<usize> {
        let mut families = families(pangenome, worth_modelling(spots));

        // The spots without a model keep the states that they had.
        let in_all_spots: u64 = spots.iter().map(HotSpot::extra_states).sum();
        let in_families: u64 = families.iter().map(Family::observed_states).sum();
        let mut room = room.saturating_sub(in_all_spots - in_families);

        // Mild families go first, and leave what they do not use of their share to the worse ones.
        families.sort_by_key(Family::observed_states);
        let mut solutions = Vec::new();
        for (solved, family) in families.iter().enumerate() {
            let share = room / (families.len() - solved) as u64;
            let solution = trials::solve(family, pangenome, share.min(TRIAL_STATES), measure);
            let used = match &solution {
                Some(solution) => solution.extra_states,
                None => family.observed_states(),
            };
            room = room.saturating_sub(used);
            solutions.extend(solution);
        }

        let cut_to_trial_size = dropped_by(&solutions);
        restore_within(room, &mut solutions);
        let cut_to_room = dropped_by(&solutions);
        if self.fills_room || cut_to_room.is_empty() { cut_to_room } else { cut_to_trial_size }
    }

    /// The rarest variants of the worst spots, twice as many as the last time.
    fn choose_blindly(&mut self, pangenome: &Pangenome, spots: &[HotSpot]) -> Vec<usize> {
        /// The fields stand in the order that they sort by.
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Candidate {
            saving: Reverse<u64>,
            /// How many variants of its spot are rarer.
            rank: usize,
            variant: usize,
        }

        let least = (spots.len() / SPOTS_PER_BLIND_DROP).max(1);
        self.blind_drops = least.max(self.blind_drops * 2);
        let mut candidates = Vec::new();
        for spot in spots {
            let mut suspects: Vec<usize> = pangenome.suspects(spot).collect();
            sort_by_rarity(pangenome, &mut suspects);
            for (rank, variant) in suspects.into_iter().enumerate() {
                // Each further variant of a spot is taken to save half as much as the one before.
                let saving = Reverse(spot.extra_states() >> rank.min(63));
                candidates.push(Candidate { saving, rank, variant });
            }
        }
        candidates.sort_unstable();
        candidates.truncate(self.blind_drops);
        candidates.into_iter().map(|candidate| candidate.variant).collect()
    }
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
