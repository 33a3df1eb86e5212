//! Between two runs on one contig: gives the pruner its room, and an engine for its trials.

use wdfa_automaton::{LimitError, Limits};
use wdfa_min::MinWheeler;
use wdfa_pangenome::{Alarm, Pangenome, Pruner, Trigger};

use crate::evidence::Evidence;
use crate::language::{Content, Language};
use crate::settings::Settings;
use crate::supervisor::AlarmPolicy;

/// What a state takes, with its share of the pending edges, when a hot spot grows fastest.
const BYTES_PER_STATE: u64 = 10;
/// The states to aim for on a system that tells nothing of its memory.
const DEFAULT_MAX_STATES: u64 = 1 << 32;
/// A trial's subset construction may make this many sets beyond its budget.
const SPARE_SETS: u64 = 1 << 16;

/// Why a run ended early.
#[derive(Clone, Copy)]
pub(crate) enum StopCause {
    /// Its pending edges exploded, and were this many.
    Alarm { pending_edges: u64 },
    /// It met a limit, when it had made this many states.
    Limit { reason: LimitError, states: u64 },
}

/// The pruning of one contig.
pub(crate) struct VariantPruning {
    pruner: Pruner,
    alarm_policy: AlarmPolicy,
    /// The states that the result is thought to have room for.
    max_states: u64,
    /// Those of a contig that has the machine to itself, so that trials never depend on the others.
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

    /// Prepares the next run, and tells whether there is hope for it.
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
        let measure = |model: &Pangenome, budget: u64| {
            let nfa = orientation.apply(model.to_nfa()).ok()?;
            let sets = trial_limits.clone().with_max_states(budget + SPARE_SETS);
            let dfa = nfa.determinize(&sets).ok()?.minimize();
            let states = trial_limits.clone().with_max_states(dfa.state_count() + budget);
            let built = MinWheeler::new(&dfa).limits(states).explain_stops(false).run().ok()?;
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
