//! Pruning a contig between two runs. The [`Thinner`] and the [`Pruner`] choose the variants; this module
//! tells them how many states fit, and runs the engine for them.

use std::sync::Arc;

use wdfa_automaton::{LimitError, Limits, Meter};
use wdfa_pangenome::{HotSpot, Pangenome, Pruner, Thinner, Trigger};

use crate::alarm::AlarmPolicy;
use crate::evidence::Evidence;
use crate::language::Orientation;
use crate::portions;
use crate::settings::{Settings, Target};

/// The memory of a state, with its share of the pending edges, when a hot spot grows fastest.
const BYTES_PER_STATE: u64 = 10;
/// The states to aim for on a system that does not tell how much memory it has.
const DEFAULT_MAX_STATES: u64 = 1 << 32;
/// A trial's subset construction may make this many sets beyond its budget.
const SPARE_SETS: u64 = 1 << 16;

/// Why a run ended early.
#[derive(Clone, Copy)]
pub(crate) enum StopCause {
    /// The alarm rang, when the engine had this many pending edges.
    Alarm { pending_edges: u64 },
    /// The run met a limit, when it had made this many states.
    Limit { reason: LimitError, states: u64 },
}

/// The state of one contig's pruning from run to run.
pub(crate) struct VariantPruning {
    /// It is made when the contig first seems not to fit.
    thinner: Option<Thinner>,
    has_refilled: bool,
    pruner: Pruner,
    alarm_policy: AlarmPolicy,
    target: Target,
    /// An estimate of how many states fit the limits.
    max_states: u64,
    orientation: Orientation,
    /// The limits of a contig that runs alone. Trials have these, so that the choice of variants never
    /// depends on the other contigs.
    limits: Limits,
}

impl VariantPruning {
    pub(crate) fn new(
        pangenome: &Pangenome,
        orientation: Orientation,
        settings: &Settings,
        available_bytes: Option<u64>,
    ) -> Self {
        let target = settings.target(available_bytes);
        let by_memory = available_bytes.map(|bytes| bytes / BYTES_PER_STATE);
        let max_states = target.max_states.into_iter().chain(by_memory).min();
        let mut alarm_policy = AlarmPolicy::new(Some(pangenome), settings.depth);
        // The alarm only guesses. With an explicit limit, nothing may be dropped until a run has
        // really met it.
        alarm_policy.stops_the_run = !target.is_explicit();
        Self {
            thinner: None,
            has_refilled: false,
            pruner: Pruner::new(target.is_explicit()),
            alarm_policy,
            target,
            max_states: max_states.unwrap_or(DEFAULT_MAX_STATES),
            orientation,
            limits: settings.limits_within(available_bytes),
        }
    }

    /// The alarm for the next run.
    pub(crate) fn alarm_policy(&self) -> AlarmPolicy {
        self.alarm_policy
    }

    /// The sets at which the alarm stops a subset construction, if it does.
    fn max_sets(&self) -> Option<u64> {
        let is_alarmed = self.alarm_policy.stops_the_run && !self.target.is_explicit();
        is_alarmed.then_some(self.alarm_policy.max_sets)
    }

    pub(crate) fn limits_for_subsets(&self, limits: &Limits) -> Limits {
        match self.max_sets() {
            Some(sets) => limits.clone().with_max_states(sets),
            None => limits.clone(),
        }
    }

    /// Comes before the first run. A contig that is dense all over is thinned at once, since its subset
    /// construction may be very slow to meet a limit. If all its variants fit, the refill gives them back.
    pub(crate) fn prepare(&mut self, pangenome: &mut Pangenome, settings: &Settings) {
        // With no limit, a refill aims lower than the alarm of a run to a depth.
        let refill_could_restore_all = self.target.is_explicit() || settings.depth.is_none();
        let is_untouched = self.thinner.is_none();
        if is_untouched && refill_could_restore_all && Thinner::is_dense_all_over(pangenome) {
            self.thin(pangenome, &[]);
        }
    }

    /// Drops variants from the hot spots in `evidence`, or relaxes an alarm that rang for harmless
    /// growth. Returns whether another run could end differently.
    pub(crate) fn prune(
        &mut self,
        pangenome: &mut Pangenome,
        settings: &Settings,
        cause: StopCause,
        evidence: &Evidence<'_>,
    ) -> bool {
        let trigger = match cause {
            StopCause::Alarm { .. } => Trigger::Alarm,
            StopCause::Limit { reason: LimitError::States(limit), .. }
                if Some(limit) == self.max_sets() =>
            {
                Trigger::Alarm
            }
            StopCause::Limit { reason, states } => {
                if matches!(reason, LimitError::Memory(_)) {
                    self.max_states = self.max_states.min(states);
                }
                Trigger::Limit
            }
        };
        // Later runs need not go all the way to the limit. At a depth, no sign tells that they would.
        self.alarm_policy.stops_the_run |= settings.depth.is_none();

        let spots = evidence.hot_spots(pangenome);
        let states_without_growth = match evidence {
            Evidence::Copies { minimum, .. } => minimum.dfa.state_count(),
            _ => pangenome.base_count() + 1,
        };
        let room = self.max_states.saturating_sub(states_without_growth);
        if self.thin(pangenome, &spots)
            || self.run_trials(pangenome, settings, &spots, trigger, room)
        {
            return true;
        }
        if trigger == Trigger::Limit {
            return false;
        }
        // The growth looks harmless, so the next run may go much further.
        match cause {
            StopCause::Alarm { pending_edges } => self.alarm_policy.relax_for_engine(pending_edges),
            StopCause::Limit { .. } => self.alarm_policy.relax_for_subsets(),
        }
        true
    }

    /// Thins the variants where they are dense. Returns whether it dropped any.
    fn thin(&mut self, pangenome: &mut Pangenome, spots: &[HotSpot]) -> bool {
        let thinner = self.thinner.get_or_insert_with(|| Thinner::new(pangenome));
        // Thinning cannot help if the bases alone are too many. After a refill, it would undo that.
        match self.max_states.checked_sub(pangenome.base_count() + 1) {
            Some(room) if !self.has_refilled => thinner.thin(pangenome, spots, room),
            _ => false,
        }
    }

    /// Lets the pruner try variants out on models of the hot spots. Returns whether it dropped any.
    fn run_trials(
        &mut self,
        pangenome: &mut Pangenome,
        settings: &Settings,
        spots: &[HotSpot],
        trigger: Trigger,
        room: u64,
    ) -> bool {
        let limits = self.limits.clone().with_backstop(|| false);
        let orientation = &self.orientation;
        // A trial builds a small model of a hot spot, and returns its extra states if they fit `budget`.
        let measure = |model: &Pangenome, budget: u64| {
            let nfa = orientation.apply(model.to_nfa()).ok()?;
            let subset_limits = limits.clone().with_max_states(budget + SPARE_SETS);
            let dfa = nfa.determinize(&subset_limits).ok()?.minimize();
            let engine_limits = limits.clone().with_max_states(dfa.state_count() + budget);
            let engine = settings.fastest_engine_for(&dfa).limits(engine_limits);
            let built = engine.explain_stops(false).run().ok()?;
            Some(built.automaton().state_count() - dfa.state_count())
        };
        self.pruner.prune_in_parallel(pangenome, spots, trigger, room, measure)
    }

    /// Whether the contig has seemed not to fit, and no refill has followed yet.
    pub(crate) fn may_refill(&self) -> bool {
        self.thinner.is_some() && !self.has_refilled
    }

    /// Gives variants back to a contig that was pruned and has now been built, with `states`. The result of
    /// that run takes `held_bytes` meanwhile. Returns whether the variants have changed.
    pub(crate) fn refill(
        &mut self,
        pangenome: &mut Pangenome,
        settings: &Settings,
        states: u64,
        held_bytes: u64,
    ) -> bool {
        self.has_refilled = true;
        let Some(thinner) = &self.thinner else { return false };
        let bases = pangenome.base_count();
        let is_a_limit = self.target.is_explicit();
        let max_states = if is_a_limit {
            self.target.max_states
        } else if thinner.has_thinned() && states < bases + thinner.usual_room() {
            Some(bases + thinner.usual_room())
        } else {
            return false;
        };
        let mut limits = self.limits.clone().with_held_bytes(held_bytes);
        if let Some(states) = max_states {
            limits = limits.with_max_states(states);
        }
        let fill = |states: u64, bytes: u64| {
            let of_states =
                max_states.map_or(0.0, |most| share(states.saturating_sub(bases), most - bases));
            of_states.max(limits.max_memory().map_or(0.0, |most| share(bytes, most)))
        };
        let measure = |contig: &Pangenome| {
            let meter = Arc::new(Meter::default());
            let limits = limits.clone().with_meter(Arc::clone(&meter));
            let subset_limits = self.limits_for_subsets(&limits);
            let minimum =
                portions::minimize(contig, &self.orientation, &subset_limits, &mut |_, _| {})
                    .ok()?;
            let sampler = settings.sampler_for(&minimum, Some(contig));
            let mut engine = settings.engine_for(&minimum.dfa).limits(limits).explain_stops(false);
            if let Some(sampler) = &sampler {
                engine = engine.sample(sampler.classes());
            }
            engine.run().ok()?;
            Some(fill(meter.states(), meter.bytes()))
        };
        let present_fill = fill(states, states * BYTES_PER_STATE);
        let has_changed = thinner.refill(pangenome, present_fill, is_a_limit, measure);
        // The new variants are known to fit, however fast their states grow.
        self.alarm_policy.stops_the_run = false;
        has_changed
    }
}

/// The share of `whole` that `part` is. It is never 0, since the refill takes its logarithm.
fn share(part: u64, whole: u64) -> f64 {
    part.max(1) as f64 / whole.max(1) as f64
}
