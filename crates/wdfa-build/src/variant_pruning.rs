//! Pruning a contig between two runs. The [`Pruner`] chooses the variants; this module tells it how
//! many states fit, and runs the engine for its trials.

use wdfa_automaton::{LimitError, Limits};
use wdfa_min::MinWheeler;
use wdfa_pangenome::{Alarm, Pangenome, Pruner, Trigger};

use crate::evidence::Evidence;
use crate::language::{Content, Language};
use crate::settings::Settings;
use crate::supervisor::AlarmPolicy;

/// The memory of a state, with its share of the pending edges, when a hot spot grows fastest.
const BYTES_PER_STATE: u64 = 10;
/// The states to aim for on a system that does not tell how much memory it has.
const DEFAULT_MAX_STATES: u64 = 1 << 32;
/// A trial's subset construction may make this many sets beyond its budget.
const SPARE_SETS: u64 = 1 << 16;

/// Why a run ended early.
#[derive(Clone, Copy)]
pub(crate) enum StopCause {
    /// The alarm rang, when the run had this many pending edges.
    Alarm { pending_edges: u64 },
    /// The run met a limit, when it had made this many states.
    Limit { reason: LimitError, states: u64 },
}

/// The state of one contig's pruning from run to run.
pub(crate) struct VariantPruning {
    pruner: Pruner,
    alarm_policy: AlarmPolicy,
    /// An estimate of how many states fit the limits.
    max_states: u64,
    /// The limits for trials. These are the limits of a contig that runs alone, so that the choice
    /// of variants never depends on the other contigs.
    trial_limits: Limits,
}

impl VariantPruning {
    pub(crate) fn new(settings: &Settings, available_bytes: Option<u64>) -> Self {
        let target = settings.target(available_bytes);
        let by_memory = available_bytes.map(|bytes| bytes / BYTES_PER_STATE);
        let max_states = target.max_states.into_iter().chain(by_memory).min();
        // The alarm only guesses. With an explicit limit, nothing may be dropped until a run has
        // really met it.
        let alarm_policy =
            AlarmPolicy { alarm: Alarm::new(), stops_the_run: !target.is_explicit() };
        let trial_limits = settings.limits_within(available_bytes).with_backstop(|| false);
        let pruner = Pruner::new(target.is_explicit());
        Self {
            pruner,
            alarm_policy,
            max_states: max_states.unwrap_or(DEFAULT_MAX_STATES),
            trial_limits,
        }
    }

    /// The alarm for the next run.
    pub(crate) fn alarm_policy(&self) -> AlarmPolicy {
        self.alarm_policy
    }

    /// Drops variants from the hot spots in `evidence`, or relaxes an alarm that rang for harmless
    /// growth. Returns whether another run could end differently.
    pub(crate) fn prune(
        &mut self,
        language: &mut Language,
        cause: StopCause,
        evidence: &Evidence<'_>,
    ) -> bool {
        let orientation = language.orientation.clone();
        let Content::Contig(pangenome) = &mut language.content else { return false };
        self.alarm_policy.stops_the_run = true;
        let trigger = match cause {
            StopCause::Alarm { .. } => Trigger::Alarm,
            StopCause::Limit { reason, states } => {
                if matches!(reason, LimitError::Memory(_)) {
                    self.max_states = self.max_states.min(states);
                }
                Trigger::Limit
            }
        };

        let spots = evidence.hot_spots(pangenome);
        let states_without_growth = match evidence {
            Evidence::Copies { minimum, .. } => minimum.dfa.state_count(),
            _ => pangenome.base_count() + 1,
        };
        let spare_states = self.max_states.saturating_sub(states_without_growth);
        let trial_limits = &self.trial_limits;
        // A trial builds a small model of a hot spot, and returns its extra states if they fit `budget`.
        let measure = |model: &Pangenome, budget: u64| {
            let nfa = orientation.apply(model.to_nfa()).ok()?;
            let subset_limits = trial_limits.clone().with_max_states(budget + SPARE_SETS);
            let dfa = nfa.determinize(&subset_limits).ok()?.minimize();
            let engine_limits = trial_limits.clone().with_max_states(dfa.state_count() + budget);
            let engine = MinWheeler::new(&dfa).limits(engine_limits).explain_stops(false);
            let built = engine.run().ok()?;
            Some(built.automaton().state_count() - dfa.state_count())
        };
        if self.pruner.prune_in_parallel(pangenome, &spots, trigger, spare_states, measure) {
            return true;
        }
        match cause {
            // The growth looks harmless, so the next run may go much further.
            StopCause::Alarm { pending_edges } => {
                self.alarm_policy.alarm = Alarm::relaxed(pending_edges);
                true
            }
            StopCause::Limit { .. } => false,
        }
    }
}
