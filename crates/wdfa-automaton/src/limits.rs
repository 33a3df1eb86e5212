use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Bounds for the steps whose result can be exponentially larger than their input.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    states: Option<u64>,
    memory: Option<u64>,
    cancelled: Option<Arc<AtomicBool>>,
}

/// The bound that stopped a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    /// The result would have more than this many states.
    #[error("the limit of {0} states was reached")]
    States(u64),
    /// The step would need more than this many bytes.
    #[error("the memory limit of {0} bytes was reached")]
    Memory(u64),
    /// The caller asked for the step to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

impl Limits {
    /// No bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the states that a step may create.
    #[must_use]
    pub fn with_max_states(self, states: u64) -> Self {
        Self { states: Some(states), ..self }
    }

    /// Bounds the bytes of a step's input, working memory and result together.
    #[must_use]
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Stops a step soon after another thread sets `flag`.
    #[must_use]
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: Some(flag), ..self }
    }

    /// The bound on states, if any.
    pub fn max_states(&self) -> Option<u64> {
        self.states
    }

    /// The bound on memory, if any.
    pub fn max_memory(&self) -> Option<u64> {
        self.memory
    }

    /// Whether a step with this many states and bytes may go on.
    pub fn check(&self, states: u64, bytes: u64) -> Result<(), LimitError> {
        match (self.states, self.memory, &self.cancelled) {
            (_, _, Some(flag)) if flag.load(Ordering::Relaxed) => Err(LimitError::Cancelled),
            (Some(limit), _, _) if states > limit => Err(LimitError::States(limit)),
            (_, Some(limit), _) if bytes > limit => Err(LimitError::Memory(limit)),
            _ => Ok(()),
        }
    }
}
