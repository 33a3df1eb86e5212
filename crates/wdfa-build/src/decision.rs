//! The checker's way to an answer, which callers advance a slice at a time.

use wdfa_automaton::{LimitError, Limits, MinDfa};
use wdfa_check::{Checker, Turn, Witness};

use crate::progress::Reporter;

/// The checker visits this many pairs of states before its caller decides whether to go on.
pub(crate) const PAIRS_PER_SLICE: u64 = 1 << 14;

/// Whether the language is Wheeler, as far as that is known.
pub(crate) enum Decision<'a> {
    NotStarted,
    /// The answer would change nothing.
    NotNeeded,
    Running(Box<Checker<'a>>),
    Wheeler,
    NotWheeler(Witness),
    /// The checker has met a limit.
    Stopped(LimitError),
}

impl<'a> Decision<'a> {
    /// What is known before the checker starts: a finite language is always Wheeler.
    pub(crate) fn new(dfa: &MinDfa) -> Self {
        if dfa.is_acyclic() { Self::Wheeler } else { Self::NotStarted }
    }

    /// Whether the checker has neither an answer nor a reason to give up.
    pub(crate) fn is_pending(&self) -> bool {
        matches!(self, Self::NotStarted | Self::Running(_))
    }

    /// Starts the checker, which ranks the intervals, unless it has been started before.
    pub(crate) fn start(&mut self, dfa: &'a MinDfa, limits: &Limits) {
        if matches!(self, Self::NotStarted) {
            *self = match Checker::new(dfa, limits.clone()) {
                Ok(checker) => Self::Running(Box::new(checker)),
                Err(reason) => Self::Stopped(reason),
            };
        }
    }

    /// Runs the checker until it has an answer, or `should_continue` returns false for the number
    /// of pairs visited so far. That number also goes to `reporter` before each slice.
    pub(crate) fn run_while(
        &mut self,
        reporter: &Reporter<'_>,
        mut should_continue: impl FnMut(u64) -> bool,
    ) {
        while let Self::Running(checker) = self
            && should_continue(checker.pairs_visited())
        {
            reporter.send(checker.pairs_visited(), 0);
            match checker.take_turn(PAIRS_PER_SLICE) {
                Ok(Turn::Paused) => {}
                Ok(Turn::Wheeler) => *self = Self::Wheeler,
                Ok(Turn::NotWheeler(witness)) => *self = Self::NotWheeler(witness),
                Err(reason) => *self = Self::Stopped(reason),
            }
        }
    }
}
