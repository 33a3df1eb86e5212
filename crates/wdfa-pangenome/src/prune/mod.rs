//! Choosing the variants to drop. `docs/pangenomes.md` explains the policy.

mod alarm;
mod family;

pub use alarm::Alarm;
use family::{Solution, families, sort_by_rarity};

use crate::{HotSpot, Pangenome};

/// The extra states that a trial may make, which takes some tens of milliseconds.
const TRIAL_STATES: u64 = 1 << 20;
/// Spots are modelled if they are among this many worst, and within this factor of the worst.
const MODELLED_SPOTS: usize = 256;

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
    /// How many variants go next where no model explains the growth.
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
    /// `spots` come from the stopped run, and `room` is how many extra states the limits allow.
    /// `measure(model, budget)` must return the extra states of a small pangenome's minimum
    /// Wheeler DFA, or nothing if they pass the budget.
    pub fn prune(
        &mut self,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
        room: u64,
        mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> bool {
        let mut dropped = self.plan(pangenome, spots, room, &mut measure);
        if dropped.is_empty() && trigger == Trigger::Limit {
            dropped = self.drop_blindly(pangenome, spots);
        }
        dropped.sort_unstable();
        for (index, variant) in std::mem::take(&mut pangenome.variants).into_iter().enumerate() {
            let goes = dropped.binary_search(&index).is_ok();
            if goes { &mut pangenome.dropped } else { &mut pangenome.variants }.push(variant);
        }
        !dropped.is_empty()
    }

    fn plan(
        &self,
        pangenome: &Pangenome,
        spots: &[HotSpot],
        room: u64,
        measure: &mut impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> Vec<usize> {
        let least = spots.first().map_or(0, HotSpot::extra_states) / MODELLED_SPOTS as u64;
        let modelled =
            spots.iter().take(MODELLED_SPOTS).take_while(|spot| spot.extra_states() > least);
        let mut families = families(pangenome, &spots[..modelled.count()]);
        let all: u64 = spots.iter().map(HotSpot::extra_states).sum();
        let mut room =
            room.saturating_sub(all - families.iter().map(|family| family.observed).sum::<u64>());

        // Mild families go first, and leave what they do not use to the worse ones.
        families.sort_by_key(|family| family.observed);
        let mut solutions = Vec::new();
        for (done, family) in families.iter().enumerate() {
            let budget = (room / (families.len() - done) as u64).min(TRIAL_STATES);
            let solution = family.solve(pangenome, budget, measure);
            room = room.saturating_sub(
                solution.as_ref().map_or(family.observed, |found| found.extra_states),
            );
            solutions.extend(solution);
        }

        // Each variant that comes back is taken to double its family.
        let cut: Vec<usize> =
            solutions.iter().flat_map(|solution| solution.dropped.clone()).collect();
        let can_grow = |solution: &&mut Solution| !solution.dropped.is_empty();
        while let Some(smallest) =
            solutions.iter_mut().filter(can_grow).min_by_key(|found| found.extra_states)
        {
            // A smaller one was cut by the room itself, where the trials were exact.
            if smallest.extra_states > room || smallest.extra_states < TRIAL_STATES / 4 {
                let left = solutions.into_iter().flat_map(|solution| solution.dropped);
                return if self.fills_room { left.collect() } else { cut };
            }
            room -= smallest.extra_states;
            smallest.extra_states *= 2;
            smallest.dropped.pop();
        }
        Vec::new()
    }

    /// The rarest variants of the worst spots, twice as many each time.
    fn drop_blindly(&mut self, pangenome: &Pangenome, spots: &[HotSpot]) -> Vec<usize> {
        self.blind_drops = (self.blind_drops * 2).max(spots.len() / 256).max(1);
        // Each further variant of a spot is taken to save half as much as the one before.
        let mut savings: Vec<(std::cmp::Reverse<u64>, usize, usize)> = Vec::new();
        for spot in spots {
            let mut suspects: Vec<usize> = pangenome.suspects(spot).collect();
            sort_by_rarity(pangenome, &mut suspects);
            let saving = |turn: usize| std::cmp::Reverse(spot.extra_states() >> turn.min(63));
            savings.extend(
                suspects.into_iter().enumerate().map(|(turn, index)| (saving(turn), turn, index)),
            );
        }
        savings.sort_unstable();
        savings.iter().take(self.blind_drops).map(|saving| saving.2).collect()
    }
}
