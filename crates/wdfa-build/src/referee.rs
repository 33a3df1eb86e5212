//! Following a run of the engine, and ending one that could not end well.
//!
//! On a language that is not Wheeler the engine grows for ever, and the checker can be quadratic
//! where the engine is quick. So they take turns, and the checker gets work in step with the engine.

use std::ops::ControlFlow;

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_min::{Phase, Progress};
use wdfa_pangenome::Alarm;

use crate::Step;
use crate::progress::Clock;

/// The checker's first turn comes at twice as many states as the input has edges, and this many.
const SPARE_STATES: u64 = 1000;
/// In a turn, it may visit this many pairs for each of the engine's states, or the least below.
const PAIRS_PER_STATE: u64 = 16;
const MIN_PAIRS: u64 = 1 << 22;
/// If it gives up, its next turn comes at this many times the states.
const GROWTH_BETWEEN_TURNS: u64 = 4;
/// The caller hears of a round with this many edges, and of one smaller round in so many.
const LARGE_ROUND_EDGES: u64 = 1 << 14;
const ROUNDS_PER_REPORT: u64 = 64;

/// The alarm for one run, and whether the run ends when it rings.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub(crate) alarm: Alarm,
    pub(crate) ends_the_run: bool,
}

pub(crate) struct Referee<'a, 'b> {
    dfa: &'a MinDfa,
    limits: &'a Limits,
    watch: Watch,
    clock: &'a mut Clock<'b>,
    /// The states at which the checker has its next turn, while the question is open. A run that
    /// ends is itself proof, so the first turn waits until the result looks too large.
    next_turn: Option<u64>,
    rounds: u64,
    seen: Seen,
}

/// What the referee saw of a run.
#[derive(Default)]
pub(crate) struct Seen {
    pub(crate) witness: Option<Witness>,
    pub(crate) alarm_rang: bool,
    /// At the last report.
    pub(crate) states: u64,
    pub(crate) pending_edges: u64,
}

impl<'a, 'b> Referee<'a, 'b> {
    pub(crate) fn new(
        dfa: &'a MinDfa,
        limits: &'a Limits,
        watch: Watch,
        clock: &'a mut Clock<'b>,
    ) -> Self {
        let next_turn = (!dfa.is_acyclic()).then(|| 2 * dfa.edge_count() + SPARE_STATES);
        Self { dfa, limits, watch, clock, next_turn, rounds: 0, seen: Seen::default() }
    }

    pub(crate) fn observe(&mut self, progress: Progress) -> ControlFlow<()> {
        self.clock.enter(match progress.phase {
            Phase::Seed => Step::Seed,
            Phase::Load => Step::Load,
            Phase::Encode => Step::Encode,
            _ => Step::Grow,
        });
        self.seen.states = progress.states;
        self.seen.pending_edges = progress.pending;
        if progress.phase != Phase::Grow {
            return ControlFlow::Continue(());
        }
        self.rounds += 1;
        if progress.pending > LARGE_ROUND_EDGES || self.rounds.is_multiple_of(ROUNDS_PER_REPORT) {
            self.clock.tell(progress.states, progress.pending);
        }
        // Each pending edge may make a state, and over many letters that is most of them.
        if self.next_turn.is_some_and(|states| progress.states + progress.pending >= states) {
            self.give_the_checker_a_turn();
        }
        self.seen.alarm_rang |= self.watch.alarm.rings(progress.pending);
        let is_exploding = self.seen.alarm_rang && self.watch.ends_the_run;
        if is_exploding || self.seen.witness.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// After a run that ended by itself.
    pub(crate) fn into_seen(self) -> Seen {
        self.seen
    }

    /// After a stop. The checker has a last turn, in case no limit would have been enough.
    pub(crate) fn conclude(mut self) -> Seen {
        let stopped_in = self.clock.step();
        self.give_the_checker_a_turn();
        self.clock.enter(stopped_in);
        self.seen
    }

    fn give_the_checker_a_turn(&mut self) {
        let Some(states) = self.next_turn.take() else { return };
        self.clock.enter(Step::Check);
        let pairs = MIN_PAIRS.max(states * PAIRS_PER_STATE);
        match wdfa_check::check(self.dfa, &self.limits.clone().with_max_states(pairs)) {
            Ok(witness) => self.seen.witness = witness,
            Err(_) => self.next_turn = Some(states * GROWTH_BETWEEN_TURNS),
        }
    }
}
