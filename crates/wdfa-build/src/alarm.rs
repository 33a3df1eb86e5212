//! The signs by which a run is taken to explode, long before it meets a limit.

use std::num::NonZeroU32;

use wdfa_min::Progress;
use wdfa_pangenome::Alarm;

use crate::language::Language;

/// A run to a depth is taken to explode once it has this many extra states, and
/// `STATES_PER_VARIANT` more for each variant. A real variant makes some 20.
const STATES_AT_DEPTH: u64 = 1 << 23;
const STATES_PER_VARIANT: u64 = 100;
/// The same for the sets of a subset construction. A real variant makes less than one.
const SETS: u64 = 1 << 18;
const SETS_PER_VARIANT: u64 = 2;
/// After a false alarm, a count may be this many times as high.
const RELAXATION: u64 = 16;

/// What makes the alarm ring while the engine runs.
#[derive(Clone, Copy)]
enum Sign {
    /// The pending edges grow exponentially.
    Growth(Alarm),
    /// The states and pending edges pass this count. In a run to a depth, growth alone means little, since
    /// it soon ends.
    Size(u64),
}

/// The alarm for one run, and whether the run ends when it rings.
#[derive(Clone, Copy)]
pub(crate) struct AlarmPolicy {
    sign: Sign,
    /// The alarm also rings if a subset construction makes more sets than this.
    pub(crate) max_sets: u64,
    pub(crate) stops_the_run: bool,
}

impl AlarmPolicy {
    /// An alarm that only takes note, for a run to `depth` on the union of `languages`.
    pub(crate) fn new(languages: &[&Language], depth: Option<NonZeroU32>) -> Self {
        let sizes = languages.iter().map(|language| language.bases_and_variants());
        let (bases, variants) = sizes.fold((0, 0), |sum, more| (sum.0 + more.0, sum.1 + more.1));
        let sign = match depth {
            Some(_) => Sign::Size(bases + STATES_AT_DEPTH + STATES_PER_VARIANT * variants),
            None => Sign::Growth(Alarm::new()),
        };
        Self { sign, max_sets: SETS + SETS_PER_VARIANT * variants, stops_the_run: false }
    }

    /// An alarm that only takes note, for a union of contigs that have been built alone with `states` in all.
    /// Each may grow as fast as pruning has let it, so only the size tells of repeats that they share.
    pub(crate) fn for_pruned_union(states: u64) -> Self {
        let sign = Sign::Size(states + states / 2 + STATES_AT_DEPTH);
        Self { sign, max_sets: u64::MAX, stops_the_run: false }
    }

    /// Takes the engine's progress after a round.
    pub(crate) fn rings(&mut self, progress: Progress) -> bool {
        match &mut self.sign {
            Sign::Growth(alarm) => alarm.rings(progress.pending),
            Sign::Size(most) => progress.states + progress.pending > *most,
        }
    }

    /// Lets the engine go much further, after the alarm rang at `pending_edges` for harmless growth.
    pub(crate) fn relax_for_engine(&mut self, pending_edges: u64) {
        self.sign = match self.sign {
            Sign::Growth(_) => Sign::Growth(Alarm::relaxed(pending_edges)),
            Sign::Size(most) => Sign::Size(most.saturating_mul(RELAXATION)),
        };
    }

    /// Lets a subset construction go much further.
    pub(crate) fn relax_for_subsets(&mut self) {
        self.max_sets = self.max_sets.saturating_mul(RELAXATION);
    }
}
