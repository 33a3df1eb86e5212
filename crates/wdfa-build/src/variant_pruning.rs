//! Pruning a contig between two runs. The [`Thinner`] and the [`Pruner`] choose the variants; this module
//! tells them how many states fit, and runs the engine for them.

use std::sync::Arc;

use wdfa_automaton::{LimitError, Limits, Meter};
use wdfa_pangenome::{HotSpot, Pangenome, Pruner, Thinner, Trigger};

use crate::alarm::AlarmPolicy;
use crate::evidence::Evidence;
use crate::language::{Language, Orientation};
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
    /// Whether the alarm stops a subset construction.
    watches_subsets: bool,
    target: Target,
    /// An estimate of how many states fit the limits.
    max_states: u64,
    orientation: Orientation,
    /// The limits of a contig that runs alone. Trials have these, so that the choice of variants never
    /// depends on the other contigs.
    limits: Limits,
}

impl VariantPruning {
    /// `pangenome` is that of `language`.
    pub(crate) fn new(
        language: &Language,
        pangenome: &Pangenome,
        settings: &Settings,
        available_bytes: Option<u64>,
    ) -> Self {
        let target = settings.target(available_bytes);
        let by_memory = available_bytes.map(|bytes| bytes / BYTES_PER_STATE);
        let max_states = target.max_states.into_iter().chain(by_memory).min();
        let mut alarm_policy = AlarmPolicy::new(&[language], settings.depth);
        // The alarm only guesses. With an explicit limit, nothing may be dropped until a run has
        // really met it.
        alarm_policy.stops_the_run = !target.is_explicit();
        // The exception is a contig that is dense all over. Its sets are so large that they would take minutes
        // to meet a high limit, and if all its variants do fit, the refill gives them back.
        let watches_subsets = !target.is_explicit() || Thinner::is_dense_all_over(pangenome);
        Self {
            watches_subsets,
            thinner: None,
            has_refilled: false,
            pruner: Pruner::new(target.is_explicit()),
            alarm_policy,
            target,
            max_states: max_states.unwrap_or(DEFAULT_MAX_STATES),
            orientation: language.orientation.clone(),
            limits: settings.limits_within(available_bytes),
        }
    }

    /// The alarm for the next run.
    pub(crate) fn alarm_policy(&self) -> AlarmPolicy {
        self.alarm_policy
    }

    pub(crate) fn limits_for_subsets(&self, limits: &Limits) -> Limits {
        match self.alarming_sets() {
            Some(sets) => limits.clone().with_max_states(sets),
            None => limits.clone(),
        }
    }

    /// The sets at which the alarm stops a subset construction, if it does so before the caller's limit.
    fn alarming_sets(&self) -> Option<u64> {
        let sets = self.alarm_policy.max_sets;
        let comes_first = self.target.max_states.is_none_or(|limit| sets < limit);
        (self.watches_subsets && comes_first).then_some(sets)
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
        let spots = evidence.hot_spots(pangenome);
        let (trigger, is_subset_alarm) = match cause {
            StopCause::Alarm { .. } => (Trigger::Alarm, false),
            // A subset construction can only be stopped by a limit, so its alarm comes as one.
            StopCause::Limit { reason, .. }
                if self.alarming_sets().map(LimitError::States) == Some(reason) =>
            {
                (Trigger::Alarm, true)
            }
            StopCause::Limit { reason, states } => {
                if matches!(reason, LimitError::Memory(_)) {
                    self.max_states = self.max_states.min(states);
                }
                (Trigger::Limit, false)
            }
        };
        if self.target.is_explicit() {
            self.watches_subsets = false;
            if is_subset_alarm {
                // No limit has been met, so only what a refill can give back may be dropped.
                self.thin(pangenome, &spots);
                return true;
            }
        }
        // Later runs need not go all the way to the limit. At a depth, no sign tells that they would.
        self.alarm_policy.stops_the_run |= settings.depth.is_none();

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
        // If an alarm rang, the growth looks harmless, so the next run may go much further.
        match cause {
            StopCause::Alarm { pending_edges } => self.alarm_policy.relax_for_engine(pending_edges),
            StopCause::Limit { .. } if is_subset_alarm => self.alarm_policy.relax_for_subsets(),
            StopCause::Limit { .. } => return false,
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

    /// Whether a refill could improve on a contig that has been built with `states`. Without a limit, only
    /// thinned variants come back, and only while the contig is within the usual room.
    pub(crate) fn wants_refill(&self, pangenome: &Pangenome, states: u64) -> bool {
        let Some(thinner) = self.thinner.as_ref().filter(|_| !self.has_refilled) else {
            return false;
        };
        let has_room = states < pangenome.base_count() + thinner.usual_room();
        self.target.is_explicit() || thinner.has_thinned() && has_room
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
        let max_states =
            if is_a_limit { self.target.max_states } else { Some(bases + thinner.usual_room()) };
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
            let engine = settings.engine_for(&minimum.dfa, sampler.as_ref());
            engine.limits(limits).explain_stops(false).run().ok()?;
            Some(fill(meter.states(), meter.bytes()))
        };
        let present_fill = fill(states, states * BYTES_PER_STATE);
        let has_changed = thinner.refill(pangenome, present_fill, is_a_limit, measure);
        // The new variants are known to fit, however fast their states grow.
        self.alarm_policy.stops_the_run = false;
        self.watches_subsets = false;
        has_changed
    }
}

/// The share of `whole` that `part` is. It is never 0, since the refill takes its logarithm.
fn share(part: u64, whole: u64) -> f64 {
    part.max(1) as f64 / whole.max(1) as f64
}
