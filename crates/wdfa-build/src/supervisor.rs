//! Supervising a run of the engine: reporting its progress, and stopping it if it explodes or its
//! language proves not to be Wheeler.
//!
//! On a language that is not Wheeler the engine grows for ever, and the checker can be quadratic
//! where the engine is quick. So they take turns, and the checker gets as much time as the engine
//! has had. Timing never changes an answer or a witness, but it can decide whether a "no" comes
//! before a limit.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_min::{Phase, Progress};

use crate::alarm::AlarmPolicy;
use crate::decision::Decision;
use crate::progress::{Reporter, Step};

/// The checker's first turn waits until the engine has twice as many states as the input has edges,
/// and this many more.
const SPARE_STATES: u64 = 1000;
/// About what ranking the intervals takes for each edge. The checker's first turn also waits until
/// the engine has run for as long as the ranking will take.
const RANKING_TIME_PER_EDGE: Duration = Duration::from_nanos(500);
/// After a stop, the checker goes on until it has visited this many pairs for each edge, or
/// `MIN_FINAL_PAIRS` if that is more.
const FINAL_PAIRS_PER_EDGE: u64 = 32;
const MIN_FINAL_PAIRS: u64 = 1 << 22;
/// A round with more pending edges than this is always reported. Of the smaller rounds, one in
/// `ROUNDS_PER_REPORT` is.
const LARGE_ROUND_EDGES: u64 = 1 << 14;
const ROUNDS_PER_REPORT: u64 = 64;

/// Receives the engine's progress during one run, and gives the checker its turns.
pub(crate) struct Supervisor<'a, 'b, 'c> {
    dfa: &'a MinDfa,
    /// The checker's limits.
    limits: Limits,
    alarm_policy: AlarmPolicy,
    reporter: &'b mut Reporter<'c>,
    pub(crate) decision: Decision<'a>,
    started: Instant,
    checker_time: Duration,
    rounds: u64,
    summary: RunSummary,
}

/// What the supervisor observed during a run.
#[derive(Default)]
pub(crate) struct RunSummary {
    pub(crate) witness: Option<Witness>,
    pub(crate) alarm_rang: bool,
    /// The engine's states and pending edges at its last report.
    pub(crate) states: u64,
    pub(crate) pending_edges: u64,
}

impl<'a, 'b, 'c> Supervisor<'a, 'b, 'c> {
    /// A supervisor for a run on `dfa`. `limits` are for the checker, whose pairs count as states.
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
            decision: Decision::new(dfa),
            started: Instant::now(),
            checker_time: Duration::ZERO,
            rounds: 0,
            summary: RunSummary::default(),
        }
    }

    /// Gives the checker no turn. A run to a depth ends whether or not its language is Wheeler.
    pub(crate) fn dismiss_checker(&mut self) {
        self.decision = Decision::NotNeeded;
    }

    /// Takes one report of the engine, and breaks if the run should stop.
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
        // A run that ends proves the language Wheeler, so the checker waits until the result looks
        // too large. Pending edges count as states: each may make one, and over many letters most
        // do.
        let expected_states = progress.states + progress.pending;
        let usual_states = 2 * self.dfa.edge_count() + SPARE_STATES;
        let looks_too_large = expected_states >= usual_states;
        if looks_too_large && self.decision.is_pending() {
            self.give_checker_a_turn();
        }
        self.summary.alarm_rang |= self.alarm_policy.rings(progress);
        let is_exploding = self.summary.alarm_rang && self.alarm_policy.stops_the_run;
        if is_exploding || matches!(self.decision, Decision::NotWheeler(_)) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Ends the supervision of a run that finished.
    pub(crate) fn into_summary(self) -> RunSummary {
        self.summary
    }

    /// Ends the supervision of a run that stopped. The checker has a last turn, so that the user is
    /// not told to raise a limit when no limit would be enough.
    pub(crate) fn finish_after_stop(mut self) -> RunSummary {
        if self.decision.is_pending() {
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

    /// Runs the checker until it has had as much time as the engine, unless the turn would be too
    /// short to be worth taking.
    fn give_checker_a_turn(&mut self) {
        let turn_started = Instant::now();
        let engine_time = (turn_started - self.started).saturating_sub(self.checker_time);
        let owed = engine_time.saturating_sub(self.checker_time);
        let shortest_turn = match self.decision {
            Decision::NotStarted => {
                let edges = u32::try_from(self.dfa.edge_count()).unwrap_or(u32::MAX);
                RANKING_TIME_PER_EDGE.saturating_mul(edges)
            }
            // Turns grow with the time so far, so that there are few.
            _ => engine_time / 4,
        };
        if owed < shortest_turn {
            return;
        }
        self.reporter.enter(Step::Check);
        self.decision.start(self.dfa, &self.limits);
        let has_time_left = |visited| visited == 0 || turn_started.elapsed() < owed;
        self.decision.run_while(self.reporter, has_time_left);
        self.checker_time += turn_started.elapsed();
    }
}
