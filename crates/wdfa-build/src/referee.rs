//! Following a run of the engine, and ending one that could not end well.
//!
//! On a language that is not Wheeler the engine grows for ever, and the checker can be quadratic
//! where the engine is quick. So they take turns, and the checker gets as much time as the engine has had.
//! The clock never changes an answer or a witness. But it can decide whether a "no" comes before a limit.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use wdfa_automaton::{LimitError, Limits, MinDfa};
use wdfa_check::{Checker, Turn, Witness};
use wdfa_min::{Phase, Progress};
use wdfa_pangenome::Alarm;

use crate::progress::{Clock, Step};

/// The checker's first turn waits for twice as many states as the input has edges, and this many.
const SPARE_STATES: u64 = 1000;
/// It also waits until the engine has had about the time that ranking the intervals takes, for each edge.
const RANKING_TIME: Duration = Duration::from_nanos(500);
/// The checker looks at the clock after this many pairs.
pub(crate) const PAIRS_PER_SLICE: u64 = 1 << 14;
/// After a stop it may have visited this many pairs for each edge, or the least below.
const LAST_PAIRS_PER_EDGE: u64 = 32;
const LEAST_LAST_PAIRS: u64 = 1 << 22;
/// The caller hears of a round with this many edges, and of one smaller round in so many.
const LARGE_ROUND_EDGES: u64 = 1 << 14;
const ROUNDS_PER_REPORT: u64 = 64;

/// The alarm for one run, and whether the run ends when it rings.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub(crate) alarm: Alarm,
    pub(crate) ends_the_run: bool,
}

/// Whether the language is Wheeler, as far as that is known.
pub(crate) enum Question<'a> {
    Unasked,
    Open(Box<Checker<'a>>),
    Wheeler,
    NotWheeler(Witness),
    /// The checker has met a limit.
    GivenUp(LimitError),
}

impl<'a> Question<'a> {
    /// Ranks the intervals, unless that has been done.
    pub(crate) fn ask(&mut self, dfa: &'a MinDfa, limits: &Limits) {
        if matches!(self, Self::Unasked) {
            *self = Checker::new(dfa, limits.clone())
                .map_or_else(Self::GivenUp, |checker| Self::Open(checker.into()));
        }
    }

    /// Visits slice after slice of pairs, while `goes_on` says so of their number, which `clock` tells too.
    pub(crate) fn work(&mut self, clock: &Clock<'_>, mut goes_on: impl FnMut(u64) -> bool) {
        while let Self::Open(checker) = self
            && goes_on(checker.pairs_visited())
        {
            clock.tell(checker.pairs_visited(), 0);
            match checker.take_turn(PAIRS_PER_SLICE) {
                Ok(Turn::Paused) => {}
                Ok(Turn::Wheeler) => *self = Self::Wheeler,
                Ok(Turn::NotWheeler(witness)) => *self = Self::NotWheeler(witness),
                Err(reason) => *self = Self::GivenUp(reason),
            }
        }
    }
}

pub(crate) struct Referee<'a, 'b, 'c> {
    dfa: &'a MinDfa,
    /// Those of the checker.
    limits: Limits,
    watch: Watch,
    clock: &'b mut Clock<'c>,
    pub(crate) question: Question<'a>,
    started: Instant,
    checker_time: Duration,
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

impl<'a, 'b, 'c> Referee<'a, 'b, 'c> {
    /// The limit on states among `limits` bounds the checker's pairs.
    pub(crate) fn new(
        dfa: &'a MinDfa,
        limits: Limits,
        watch: Watch,
        clock: &'b mut Clock<'c>,
    ) -> Self {
        Self {
            dfa,
            limits,
            watch,
            clock,
            question: if dfa.is_acyclic() { Question::Wheeler } else { Question::Unasked },
            started: Instant::now(),
            checker_time: Duration::ZERO,
            rounds: 0,
            seen: Seen::default(),
        }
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
        // A run that ends is itself proof, so the checker waits until the result looks too large. Each
        // pending edge may make a state, and over many letters that is most of them.
        let looks_too_large =
            progress.states + progress.pending >= 2 * self.dfa.edge_count() + SPARE_STATES;
        if looks_too_large && matches!(self.question, Question::Unasked | Question::Open(_)) {
            self.let_the_checker_catch_up();
        }
        self.seen.alarm_rang |= self.watch.alarm.rings(progress.pending);
        let is_exploding = self.seen.alarm_rang && self.watch.ends_the_run;
        if is_exploding || matches!(self.question, Question::NotWheeler(_)) {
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
        if matches!(self.question, Question::Unasked | Question::Open(_)) {
            let stopped_in = self.clock.step();
            self.clock.enter(Step::Check);
            let pairs = LEAST_LAST_PAIRS.max(LAST_PAIRS_PER_EDGE * self.dfa.edge_count());
            self.question.ask(self.dfa, &self.limits);
            self.question.work(self.clock, |visited| visited < pairs);
            self.clock.enter(stopped_in);
        }
        if let Question::NotWheeler(witness) = self.question {
            self.seen.witness = Some(witness);
        }
        self.seen
    }

    fn let_the_checker_catch_up(&mut self) {
        let turn_started = Instant::now();
        let engine_time = (turn_started - self.started).saturating_sub(self.checker_time);
        let owed = engine_time.saturating_sub(self.checker_time);
        let least_turn = match self.question {
            Question::Unasked => {
                RANKING_TIME.saturating_mul(self.dfa.edge_count().try_into().unwrap_or(u32::MAX))
            }
            // Turns grow with the time so far, so that there are few.
            _ => engine_time / 4,
        };
        if owed < least_turn {
            return;
        }
        self.clock.enter(Step::Check);
        self.question.ask(self.dfa, &self.limits);
        self.question.work(self.clock, |visited| visited == 0 || turn_started.elapsed() < owed);
        self.checker_time += turn_started.elapsed();
    }
}
