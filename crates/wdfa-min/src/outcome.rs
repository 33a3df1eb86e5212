use std::num::NonZeroU32;

use wdfa_automaton::{ClassSample, LimitError, WheelerDfa};

use crate::MAX_TUNED_LETTERS;

/// The result of a run, and what the run learnt about its states' classes.
#[derive(Clone, Debug)]
pub struct Built {
    pub(crate) automaton: WheelerDfa,
    pub(crate) sample: Option<ClassSample>,
    pub(crate) copies: Option<Vec<u32>>,
    pub(crate) bin_shift: u32,
    pub(crate) bins: Vec<u64>,
}

impl Built {
    /// The automaton.
    pub fn automaton(&self) -> &WheelerDfa {
        &self.automaton
    }

    /// The automaton, by value.
    pub fn into_automaton(self) -> WheelerDfa {
        self.automaton
    }

    /// Takes the sample that [`MinWheeler::sample`](crate::MinWheeler::sample) asked for.
    pub fn take_sample(&mut self) -> Option<ClassSample> {
        self.sample.take()
    }

    /// The states of each class, if [`MinWheeler::count_copies`](crate::MinWheeler::count_copies)
    /// asked for them.
    pub fn copies(&self) -> Option<&[u32]> {
        self.copies.as_deref()
    }

    /// A coarse count that is always made: how many consecutive classes form a bin, and the states
    /// in each bin.
    pub fn states_by_bin(&self) -> (u64, &[u64]) {
        (1 << self.bin_shift, &self.bins)
    }
}

/// Why there is no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached, or the run was cancelled.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The tuned engine was asked for, and the alphabet has this many letters.
    #[error("the tuned engine takes {MAX_TUNED_LETTERS} letters, not {0}; use the general engine")]
    TooManyLetters(usize),
}

/// A run that stopped early, and where its states had gone.
#[derive(Clone, thiserror::Error)]
#[error("{reason}")]
pub struct Stopped {
    pub(crate) reason: LimitError,
    pub(crate) copies: Vec<u32>,
    pub(crate) fitting_depth: Option<NonZeroU32>,
}

impl Stopped {
    /// What stopped it.
    pub fn reason(&self) -> LimitError {
        self.reason
    }

    /// The states that each class had by then. It is empty if the run had made none, and may
    /// be empty if [`MinWheeler::explain_stops`](crate::MinWheeler::explain_stops) was turned off.
    pub fn copies(&self) -> &[u32] {
        &self.copies
    }

    /// If the run was to a [depth](crate::MinWheeler::depth), the greatest one that kept within the
    /// limits. There is none if not even 1 did.
    pub fn fitting_depth(&self) -> Option<NonZeroU32> {
        self.fitting_depth
    }
}

impl std::fmt::Debug for Stopped {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Stopped").field("reason", &self.reason).finish_non_exhaustive()
    }
}

impl From<LimitError> for Error {
    fn from(reason: LimitError) -> Self {
        Stopped { reason, copies: Vec::new(), fitting_depth: None }.into()
    }
}
