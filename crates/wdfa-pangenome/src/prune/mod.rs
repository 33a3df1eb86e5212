//! Chooses the variants to drop. `docs/pangenomes.md` explains the policy to users.
//!
//! Building a contig is slow, so the choice is made on *models*. The worst hot spots are grouped
//! into *families* that share sequence, and each family is cut out as a small pangenome. A *trial*
//! builds a model without some of its variants, and so tells what dropping them would save.
//! Variants that explode by their density alone are [thinned](thin) before that.

mod alarm;
mod family;
pub(crate) mod plan;
mod thin;
mod trials;

use std::cmp::Reverse;

pub use alarm::Alarm;
use family::sort_by_rarity;
use plan::Plan;
pub use thin::Thinner;

use crate::{HotSpot, Pangenome};

/// When the trials find nothing to drop, the fallback starts by dropping one variant for this many
/// spots.
const SPOTS_PER_FALLBACK_DROP: usize = 256;

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// An [`Alarm`] rang. The result may still fit.
    Alarm,
    /// A limit was reached, so some variants must be dropped.
    Limit,
}

/// Drops variants from hot spots, between the runs that try to build one contig.
///
/// ```
/// use wdfa_pangenome::{Pangenome, Pruner, Trigger};
///
/// # use wdfa_automaton::Limits;
/// # use wdfa_io::Input;
/// # use wdfa_pangenome::Loader;
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n"[..])?;
/// let records = "chr1\t2\tcommon\tA\tC\t.\t.\tAF=0.4\n\
///                chr1\t4\trare\tT\tG\t.\t.\tAF=0.01\n";
/// let vcf = Input::from_reader("calls.vcf", records.as_bytes())?;
/// let mut contig = Loader::new().load(fasta, [vcf])?.into_contigs().remove(0);
/// let dfa = contig.to_nfa().determinize(&Limits::new())?.minimize();
///
/// // These stand in for an engine, whose extra states grow tenfold with each variant.
/// let copies = vec![13; dfa.state_count() as usize];
/// let measure = |model: &Pangenome, budget: u64| {
///     let extra_states = 10u64.pow(model.variant_count() as u32);
///     (extra_states <= budget).then_some(extra_states)
/// };
///
/// let spots = contig.hot_spots(&dfa, &copies);
/// let room = 50;
/// assert!(Pruner::new(true).prune_in_parallel(&mut contig, &spots, Trigger::Limit, room, measure));
/// assert_eq!(contig.variant_count(), 1);
/// assert_eq!(contig.dropped()[0].id, "rare");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pruner {
    pub(crate) fills_room: bool,
    /// The number of variants that the fallback chose the last time.
    fallback_drops: usize,
}

impl Pruner {
    /// A pruner for one contig.
    ///
    /// With `fills_room`, an exploding spot keeps as many variants as the room allows. Without, the
    /// spot is cut to about a million extra states, since each further variant doubles them.
    pub fn new(fills_room: bool) -> Self {
        Self { fills_room, fallback_drops: 0 }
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
        let mut plan = Plan::new(pangenome, spots, room);
        plan.solve_in_parallel(&measure);
        let unwanted = plan.variants_to_drop(self.fills_room);
        self.drop_variants(unwanted, pangenome, spots, trigger)
    }

    /// Drops the `unwanted` variants that the trials chose, and tells whether any was dropped. If
    /// they chose none though a limit was reached, the fallback chooses.
    pub(crate) fn drop_variants(
        &mut self,
        mut unwanted: Vec<usize>,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
    ) -> bool {
        if unwanted.is_empty() && trigger == Trigger::Limit {
            unwanted = self.choose_without_trials(pangenome, spots);
        }
        unwanted.sort_unstable();
        pangenome.drop_variants(&unwanted);
        !unwanted.is_empty()
    }

    /// The fallback: chooses the rarest variants of the worst spots. It takes twice as many each
    /// time, so that few runs are needed.
    fn choose_without_trials(&mut self, pangenome: &Pangenome, spots: &[HotSpot]) -> Vec<usize> {
        /// A variant that could be dropped. Candidates sort by their fields in this order, best
        /// first.
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Candidate {
            /// The estimated states that dropping the variant saves.
            saving: Reverse<u64>,
            /// The number of variants in its spot that are rarer.
            rank: usize,
            variant: usize,
        }

        let least = (spots.len() / SPOTS_PER_FALLBACK_DROP).max(1);
        self.fallback_drops = least.max(self.fallback_drops * 2);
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
        candidates.truncate(self.fallback_drops);
        candidates.into_iter().map(|candidate| candidate.variant).collect()
    }
}
