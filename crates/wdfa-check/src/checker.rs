//! The question whether a language is Wheeler, a little work at a time.

use wdfa_automaton::{LimitError, Limits, MinDfa};

use crate::Witness;
use crate::extremes::Extremes;
use crate::product::{Outcome, Product, Search};

/// The test of [`check`](crate::check) in a form that can pause, so that a caller can show progress
/// or share its time with other work.
///
/// ```
/// use wdfa_automaton::{Limits, formats};
/// use wdfa_check::{Checker, Turn};
///
/// let dfa = formats::regex("(aa)*")?.determinize(&Limits::new())?.minimize();
/// let mut checker = Checker::new(&dfa, Limits::new())?;
/// while checker.take_turn(1)? == Turn::Paused {}
/// assert!(matches!(checker.take_turn(1)?, Turn::NotWheeler(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Checker<'a> {
    dfa: &'a MinDfa,
    limits: Limits,
    extremes: Extremes,
    product: Product,
    search: Search,
    /// How the last turn ended. The search cannot go on from an answer or an error.
    last_turn: Result<Turn, LimitError>,
}

/// How a turn of a [`Checker`] ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Turn {
    /// The language is Wheeler.
    Wheeler,
    /// The language is not Wheeler, as the witness shows.
    NotWheeler(Witness),
    /// The turn's work is done, and the answer needs another turn.
    Paused,
}

impl<'a> Checker<'a> {
    /// Prepares a check of the language of `dfa`, by ranking its states' intervals in O(m log n).
    /// The limit on states bounds the pairs of states that all turns together visit.
    ///
    /// # Errors
    /// If a limit is reached, or the DFA has 2^31 states or edges.
    pub fn new(dfa: &'a MinDfa, limits: Limits) -> Result<Self, LimitError> {
        let extremes = Extremes::within(dfa, &limits)?;
        let product = Product::new(dfa, &extremes);
        let search = product.start_search(&limits, Extremes::peak_bytes(dfa));
        Ok(Self { dfa, limits, extremes, product, search, last_turn: Ok(Turn::Paused) })
    }

    /// Visits about this many more pairs of states. Once a turn has ended with an answer or an
    /// error, later turns repeat that.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn take_turn(&mut self, pairs: u64) -> Result<Turn, LimitError> {
        if self.last_turn == Ok(Turn::Paused) {
            self.last_turn = self.search_further(pairs);
        }
        self.last_turn.clone()
    }

    fn search_further(&mut self, pairs: u64) -> Result<Turn, LimitError> {
        Ok(match self.product.go_on(&mut self.search, pairs, &self.limits)? {
            Outcome::NoCycle => Turn::Wheeler,
            Outcome::Paused => Turn::Paused,
            Outcome::Cycle { states, word } => {
                Turn::NotWheeler(Witness::new(self.dfa, &self.extremes, states, word))
            }
        })
    }

    /// The work of all turns so far, in pairs of states. Work that rules pairs out without visiting
    /// them counts as the number of visits that would cost as much.
    pub fn pairs_visited(&self) -> u64 {
        self.search.work()
    }

    /// The [`width`](crate::width) of the DFA, from the intervals that are already ranked.
    pub fn width(&self) -> u64 {
        self.extremes.width()
    }
}

impl std::fmt::Debug for Checker<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Checker");
        fields.field("pairs_visited", &self.pairs_visited()).finish_non_exhaustive()
    }
}
