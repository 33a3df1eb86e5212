//! Why the front end ends without a DFA.

use std::ops::Range;

use wdfa_automaton::{LimitError, Overgrowth};

use crate::error::Error;
use crate::evidence::{Evidence, Subsets};

/// A subset construction that met a limit.
pub(crate) struct Explosion {
    pub(crate) reason: LimitError,
    /// Roughly how many states the construction had made when it stopped.
    pub(crate) states: u64,
    pub(crate) evidence: Evidence<'static>,
}

/// Why there is no DFA. A limit is kept apart from other errors, since pruning can answer it.
pub(crate) enum Halt {
    Limit(Box<Explosion>),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Halt {
    /// The subset constructions that stopped, if they are the cause.
    pub(crate) fn subsets(&mut self) -> Option<&mut Vec<Subsets>> {
        let Self::Limit(explosion) = self else { return None };
        let Evidence::Subsets(all) = &mut explosion.evidence else { return None };
        Some(all)
    }

    /// A limit that the size of the input explains, and no growth.
    pub(crate) fn without_hot_spots(reason: LimitError) -> Self {
        Self::Limit(Box::new(Explosion { reason, states: 0, evidence: Evidence::None }))
    }

    /// A subset construction over `bases` that met a limit. `other_states` estimates the states of
    /// the automaton without that growth.
    pub(crate) fn overgrown(
        overgrowth: Overgrowth,
        is_mirrored: bool,
        bases: Range<u32>,
        other_states: u64,
    ) -> Self {
        let reason = overgrowth.reason;
        let sets: u64 = overgrowth.crowds.iter().map(|crowd| crowd.sets).sum();
        let evidence = Evidence::Subsets(vec![Subsets { overgrowth, is_mirrored, bases }]);
        Self::Limit(Box::new(Explosion { reason, states: other_states + sets, evidence }))
    }
}
