use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Bounds for the steps whose result can be exponentially larger than their input.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    states: Option<u64>,
    memory: Option<u64>,
    cancelled: Option<Arc<AtomicBool>>,
    backstop: Option<fn() -> bool>,
    meter: Option<Arc<Meter>>,
    /// What is in use besides the step.
    held_bytes: u64,
}

/// Records the largest counts that steps have checked against some [`Limits`]. These are the lowest
/// limits under which the same steps would pass.
///
/// ```
/// use std::sync::Arc;
/// use wdfa_automaton::{Limits, Meter};
///
/// let meter = Arc::new(Meter::default());
/// let limits = Limits::new().with_meter(meter.clone());
/// limits.check(10, 500)?;
/// limits.check(20, 300)?;
/// assert_eq!((meter.states(), meter.bytes()), (20, 500));
/// # Ok::<(), wdfa_automaton::LimitError>(())
/// ```
#[derive(Debug, Default)]
pub struct Meter {
    states: AtomicU64,
    bytes: AtomicU64,
}

impl Meter {
    /// The most states that were checked.
    pub fn states(&self) -> u64 {
        self.states.load(Ordering::Relaxed)
    }

    /// The most bytes that were checked, with the [held bytes](Limits::with_held_bytes).
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Ordering::Relaxed)
    }
}

/// Reading first spares most calls the cost of an atomic write.
fn raise(most: &AtomicU64, value: u64) {
    if value > most.load(Ordering::Relaxed) {
        most.fetch_max(value, Ordering::Relaxed);
    }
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
    ///
    /// # Errors
    /// With the bound that it passes, or if the step is cancelled.
    pub fn check(&self, states: u64, bytes: u64) -> Result<(), LimitError> {
        self.check_estimate(states, bytes)?;
        match self.memory {
            Some(limit) if self.is_memory_full() => Err(LimitError::Memory(limit)),
            _ => Ok(()),
        }
    }

    /// As [`Limits::check`], without asking the [backstop](Limits::with_backstop). It suits a step
    /// that has not begun, which is not to blame if the memory is full.
    ///
    /// # Errors
    /// With the bound that the step would pass, or if it is cancelled.
    pub fn check_estimate(&self, states: u64, bytes: u64) -> Result<(), LimitError> {
        let bytes = bytes.saturating_add(self.held_bytes);
        if let Some(meter) = &self.meter {
            raise(&meter.states, states);
            raise(&meter.bytes, bytes);
        }
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(LimitError::Cancelled);
        }
        match (self.states, self.memory) {
            (Some(limit), _) if states > limit => Err(LimitError::States(limit)),
            (_, Some(limit)) if bytes > limit => Err(LimitError::Memory(limit)),
            _ => Ok(()),
        }
    }
}

/// For a program that shares its memory between several steps.
impl Limits {
    /// Counts the bound on memory as reached whenever `is_full` says so, whatever a step has
    /// estimated. With no bound on memory, [`Limits::check`] ignores it.
    #[must_use]
    pub fn with_backstop(self, is_full: fn() -> bool) -> Self {
        Self { backstop: Some(is_full), ..self }
    }

    /// Records every check in `meter`.
    #[must_use]
    pub fn with_meter(self, meter: Arc<Meter>) -> Self {
        Self { meter: Some(meter), ..self }
    }

    /// Counts `held_bytes` as in use besides whatever a step takes.
    #[must_use]
    pub fn with_held_bytes(self, held_bytes: u64) -> Self {
        Self { held_bytes, ..self }
    }

    /// Whether there is a [backstop](Limits::with_backstop), and it says that the memory is full.
    pub fn is_memory_full(&self) -> bool {
        self.backstop.is_some_and(|is_full| is_full())
    }
}
