//! Choosing the variants to drop. `docs/pangenomes.md` explains the policy to users.
//!
//! Building a contig is slow, so the choice is made on *models*. The worst hot spots are grouped
//! into *families* that share sequence, and each family is cut out as a small pangenome. A *trial*
//! builds a model without some of its variants, and so tells what dropping them would save.

mod alarm;
mod family;
pub(crate) mod study;
mod trials;

use std::cmp::Reverse;

pub use alarm::Alarm;
use family::sort_by_rarity;
use study::Study;

use crate::{HotSpot, Pangenome};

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
    pub(crate) fills_room: bool,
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
    /// limits allow. `measure(model, budget)` must return the extra states of the minimum Wheeler
    /// DFA of a small pangenome, or `None` if they pass the budget. It is called from several of
    /// rayon's threads at once, and the result does not depend on their number.
    ///
    /// # Panics
    /// If `spots` are those of another pangenome.
    pub fn prune_in_parallel(
        &mut self,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
        room: u64,
        measure: impl Fn(&Pangenome, u64) -> Option<u64> + Sync,
    ) -> bool {
        let mut study = Study::new(pangenome, spots, room);
        study.solve_side_by_side(&measure);
        let unwanted = study.conclude(self.fills_room);
        self.drop_variants(unwanted, pangenome, spots, trigger)
    }

    /// Drops those that the trials chose, or else some at a guess if something must go.
    pub(crate) fn drop_variants(
        &mut self,
        mut unwanted: Vec<usize>,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
    ) -> bool {
        if unwanted.is_empty() && trigger == Trigger::Limit {
            unwanted = self.choose_blindly(pangenome, spots);
        }
        unwanted.sort_unstable();
        pangenome.drop_variants(&unwanted);
        !unwanted.is_empty()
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
            let mut near: Vec<usize> = pangenome.variants_near(spot).collect();
            sort_by_rarity(pangenome, &mut near);
            for (rank, variant) in near.into_iter().enumerate() {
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
