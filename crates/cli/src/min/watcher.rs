//! Follows a run of the engine, and ends one that could not end well.

use std::ops::ControlFlow;

use wdfa_automaton::{Limits, MinDfa};
use wdfa_min::{Phase, Progress};
use wdfa_pangenome::Alarm;

use super::tracker::Clock;
use crate::check::explain;
use crate::console::Count;
use crate::failure::Failure;

/// The check can be quadratic where the engine is quick, so each gets time in step with the other.
const PAIRS_PER_STATE: u64 = 16;
const MIN_PAIRS: u64 = 1 << 22;

pub struct Watcher<'a, 'b> {
    dfa: &'a MinDfa,
    limits: &'a Limits,
    alarm: Option<Alarm>,
    clock: &'a mut Clock<'b>,
    /// The states at which to ask whether the language is Wheeler, while that is open. A run that
    /// ends is itself proof, so the first time waits until the result looks too large.
    check_at: Option<u64>,
    refutation: Option<Failure>,
    latest: Option<Progress>,
    reports: u64,
}

impl<'a, 'b> Watcher<'a, 'b> {
    pub fn new(
        dfa: &'a MinDfa,
        limits: &'a Limits,
        alarm: Option<Alarm>,
        clock: &'a mut Clock<'b>,
    ) -> Self {
        let check_at = (!dfa.is_acyclic()).then(|| 2 * dfa.edge_count() + 1000);
        Self { dfa, limits, alarm, clock, check_at, refutation: None, latest: None, reports: 0 }
    }

    pub fn observe(&mut self, progress: Progress) -> ControlFlow<()> {
        self.clock.enter(match progress.phase {
            Phase::Seed => "seed",
            Phase::Load => "load",
            Phase::Encode => "encode",
            _ => "grow",
        });
        (self.latest, self.reports) = (Some(progress), self.reports + 1);
        if progress.phase != Phase::Grow {
            return ControlFlow::Continue(());
        }
        if self.reports.is_multiple_of(64) || progress.pending > 1 << 14 {
            self.clock.describe(|| {
                format!(
                    "{} states, {} edges pending",
                    Count(progress.states),
                    Count(progress.pending)
                )
            });
        }
        if self.check_at.is_some_and(|states| progress.states >= states) {
            self.check();
        }
        let is_exploding = self.alarm.as_mut().is_some_and(|alarm| alarm.rings(progress.pending));
        if is_exploding || self.refutation.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// After a stop: the last progress, unless no limit would have been enough.
    pub fn conclude(mut self) -> Result<Option<Progress>, Failure> {
        self.check();
        self.refutation.map_or(Ok(self.latest), Err)
    }

    fn check(&mut self) {
        let Some(states) = self.check_at.take() else { return };
        self.clock.enter("check");
        let limits = self.limits.clone().with_max_states(MIN_PAIRS.max(states * PAIRS_PER_STATE));
        match wdfa_check::check(self.dfa, &limits) {
            Ok(witness) => {
                self.refutation = witness.map(|witness| Failure::no(explain(self.dfa, &witness)))
            }
            Err(_) => self.check_at = Some(states * 4),
        }
    }
}
