//! Following a run of the engine, and ending one that could not end well.
//!
//! On a language that is not Wheeler the engine grows for ever, and the checker can be quadratic
//! where the engine is quick. So they take turns, and the checker gets as much time as the engine has had.
//! The clock never changes an answer or a witness. But it can decide whether a "no" comes before a limit.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_min::{Phase, Progress};
use wdfa_pangenome::Alarm;

use crate::decision::Decision;
use crate::progress::{Reporter, Step};

/// The checker's first turn waits for twice as many states as the input has edges, and this many.
const SPARE_STATES: u64 = 1000;
/// It also waits until the engine has had about the time that ranking the intervals takes, for each edge.
const RANKING_TIME_PER_EDGE: Duration = Duration::from_nanos(500);
/// After a stop it may have visited this many pairs for each edge, or the least below.
const FINAL_PAIRS_PER_EDGE: u64 = 32;
const MIN_FINAL_PAIRS: u64 = 1 << 22;
/// The caller hears of a round with this many edges, and of one smaller round in so many.
const LARGE_ROUND_EDGES: u64 = 1 << 14;
const ROUNDS_PER_REPORT: u64 = 64;

/// The alarm for one run, and whether the run ends when it rings.
#[derive(Clone, Copy)]
pub(crate) struct AlarmPolicy {
    pub(crate) alarm: Alarm,
    pub(crate) stops_the_run: bool,
}

pub(crate) struct Supervisor<'a, 'b, 'c> {
    dfa: &'a MinDfa,
    /// Those of the checker.
    limits: Limits,
    alarm_policy: AlarmPolicy,
    reporter: &'b mut Reporter<'c>,
    pub(crate) decision: Decision<'a>,
    started: Instant,
    checker_time: Duration,
    rounds: u64,
    summary: RunSummary,
}

/// What the referee saw of a run.
#[derive(Default)]
pub(crate) struct RunSummary {
    pub(crate) witness: Option<Witness>,
    pub(crate) alarm_rang: bool,
    /// At the last report.
    pub(crate) states: u64,
    pub(crate) pending_edges: u64,
}

impl<'a, 'b, 'c> Supervisor<'a, 'b, 'c> {
    /// The limit on states among `limits` bounds the checker's pairs.
    pub(crate) fn new(
        dfa: &'a MinDfa,
        limits: Limits,
        alarm_policy: AlarmPolicy,
        reporter: &'b mut Reporter<'c>,
    ) -> Self {
        Self {
            dfa,
            limits,
            alarm_policy,
            reporter,
            decision: if dfa.is_acyclic() { Decision::Wheeler } else { Decision::NotStarted },
            started: Instant::now(),
            checker_time: Duration::ZERO,
            rounds: 0,
            summary: RunSummary::default(),
        }
    }

    pub(crate) fn observe(&mut self, progress: Progress) -> ControlFlow<()> {
        self.reporter.enter(match progress.phase {
            Phase::Seed => Step::Seed,
            Phase::Load => Step::Load,
            Phase::Encode => Step::Encode,
            _ => Step::Grow,
        });
        self.summary.states = progress.states;
        self.summary.pending_edges = progress.pending;
        if progress.phase != Phase::Grow {
            return ControlFlow::Continue(());
        }
        self.rounds += 1;
        if progress.pending > LARGE_ROUND_EDGES || self.rounds.is_multiple_of(ROUNDS_PER_REPORT) {
            self.reporter.send(progress.states, progress.pending);
        }
        // A run that ends is itself proof, so the checker waits until the result looks too large. Each
        // pending edge may make a state, and over many letters that is most of them.
        let looks_too_large =
            progress.states + progress.pending >= 2 * self.dfa.edge_count() + SPARE_STATES;
        if looks_too_large && matches!(self.decision, Decision::NotStarted | Decision::Running(_)) {
            self.give_checker_a_turn();
        }
        self.summary.alarm_rang |= self.alarm_policy.alarm.rings(progress.pending);
        let is_exploding = self.summary.alarm_rang && self.alarm_policy.stops_the_run;
        if is_exploding || matches!(self.decision, Decision::NotWheeler(_)) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// After a run that ended by itself.
    pub(crate) fn into_summary(self) -> RunSummary {
        self.summary
    }

    /// After a stop. The checker has a last turn, in case no limit would have been enough.
    pub(crate) fn finish_after_stop(mut self) -> RunSummary {
        if matches!(self.decision, Decision::NotStarted | Decision::Running(_)) {
            let stopped_in = self.reporter.step();
            self.reporter.enter(Step::Check);
            let pairs = MIN_FINAL_PAIRS.max(FINAL_PAIRS_PER_EDGE * self.dfa.edge_count());
            self.decision.start(self.dfa, &self.limits);
            self.decision.run_while(self.reporter, |visited| visited < pairs);
            self.reporter.enter(stopped_in);
        }
        if let Decision::NotWheeler(witness) = self.decision {
            self.summary.witness = Some(witness);
        }
        self.summary
    }

    fn give_checker_a_turn(&mut self) {
        let turn_started = Instant::now();
        let engine_time = (turn_started - self.started).saturating_sub(self.checker_time);
        let owed = engine_time.saturating_sub(self.checker_time);
        let shortest_turn = match self.decision {
            Decision::NotStarted => RANKING_TIME_PER_EDGE
                .saturating_mul(self.dfa.edge_count().try_into().unwrap_or(u32::MAX)),
            // Turns grow with the time so far, so that there are few.
            _ => engine_time / 4,
        };
        if owed < shortest_turn {
            return;
        }
        self.reporter.enter(Step::Check);
        self.decision.start(self.dfa, &self.limits);
        self.decision
            .run_while(self.reporter, |visited| visited == 0 || turn_started.elapsed() < owed);
        self.checker_time += turn_started.elapsed();
    }
}
