//! The question whether a language is Wheeler, a little work at a time.

use wdfa_automaton::{LimitError, Limits, MinDfa};

use crate::Witness;
use crate::extremes::Extremes;
use crate::product::{Outcome, Product, Search};

/// A check that can pause, so that it can take turns with an engine. For `wdfa-build`; it may change.
#[doc(hidden)]
pub struct Checker<'a> {
    dfa: &'a MinDfa,
    limits: Limits,
    extremes: Extremes,
    product: Product,
    search: Search,
}

/// How a turn of a [`Checker`] ends. It may change.
#[doc(hidden)]
pub enum Turn {
    Wheeler,
    NotWheeler(Witness),
    Paused,
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc)]
impl<'a> Checker<'a> {
    /// Ranks the intervals, in O(m log n).
    pub fn new(dfa: &'a MinDfa, limits: Limits) -> Result<Self, LimitError> {
        let extremes = Extremes::within(dfa, &limits)?;
        let product = Product::new(dfa, &extremes);
        let search = product.start_search(&limits, Extremes::peak_bytes(dfa));
        Ok(Self { dfa, limits, extremes, product, search })
    }

    /// Visits up to this many more pairs. No turn may follow an answer or an error.
    pub fn take_turn(&mut self, pairs: u64) -> Result<Turn, LimitError> {
        Ok(match self.product.go_on(&mut self.search, pairs, &self.limits)? {
            Outcome::NoCycle => Turn::Wheeler,
            Outcome::Paused => Turn::Paused,
            Outcome::Cycle { states, word } => {
                Turn::NotWheeler(Witness::new(self.dfa, &self.extremes, states, word))
            }
        })
    }

    /// Work that spares it pairs counts as so many as it costs.
    pub fn pairs_visited(&self) -> u64 {
        self.search.work()
    }

    pub fn width(&self) -> u64 {
        self.extremes.width()
    }
}
