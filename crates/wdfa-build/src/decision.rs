//! The checker's way to an answer, which callers advance a slice at a time.

use wdfa_automaton::{LimitError, Limits, MinDfa};
use wdfa_check::{Checker, Turn, Witness};

use crate::progress::Reporter;

/// The checker visits this many pairs of states before its caller decides whether to go on.
pub(crate) const PAIRS_PER_SLICE: u64 = 1 << 14;

/// Whether the language is Wheeler, as far as that is known.
pub(crate) enum Decision<'a> {
    NotStarted,
    Running(Box<Checker<'a>>),
    Wheeler,
    NotWheeler(Witness),
    /// The checker has met a limit.
    Stopped(LimitError),
}

impl<'a> Decision<'a> {
    /// Starts the checker, which ranks the intervals, unless it has been started before.
    pub(crate) fn start(&mut self, dfa: &'a MinDfa, limits: &Limits) {
        if matches!(self, Self::NotStarted) {
            *self = Checker::new(dfa, limits.clone())
                .map_or_else(Self::Stopped, |checker| Self::Running(checker.into()));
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
