//! Limits and progress, as both engines meet them.

use std::num::NonZeroU32;
use std::ops::ControlFlow;

use wdfa_automaton::{LimitError, Limits, MinDfa, WheelerBuilder};

/// The locate samples take a bit a state, and 4 bytes for about one state in twenty.
const EDGES_PER_SAMPLE_BYTE: u64 = 3;
/// Where samples are denser than that, each takes this much with the copy that is stored.
const BYTES_PER_SAMPLE: u64 = 6;

/// A stage of a run, in the order that they come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Choosing and sorting the paths, or the spanning tree, that the result starts from.
    Seed,
    /// Putting them into the dynamic sequences. The radix sort of DNA runs here, as it loads.
    Load,
    /// Adding the other edges, and the states that they call for.
    Grow,
    /// Writing the finished automaton.
    Encode,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The present stage.
    pub phase: Phase,
    /// States so far. The result will have at least as many.
    pub states: u64,
    /// Edges so far.
    pub edges: u64,
    /// Edges that are known to be missing. New states bring more.
    pub pending: u64,
    /// In a run to a [depth](crate::MinWheeler::depth), the depth so far. Otherwise it is 0.
    pub depth: u32,
}

impl Progress {
    /// The monitor fills in the depth.
    pub(crate) fn new(phase: Phase, states: u64, edges: u64, pending: u64) -> Self {
        Self { phase, states, edges, pending, depth: 0 }
    }
}

pub(crate) struct Monitor<'a> {
    pub(crate) limits: Limits,
    pub(crate) report: Option<Box<dyn FnMut(Progress) -> ControlFlow<()> + 'a>>,
    /// One state in this many is sampled.
    pub(crate) sample_rate: Option<u64>,
    /// The depth at which the run ends, if there is one.
    pub(crate) depth: Option<NonZeroU32>,
    pub(crate) depth_so_far: u32,
    /// The greatest depth that has passed the limits.
    pub(crate) fitting_depth: Option<NonZeroU32>,
    pub(crate) keeps_room_for_copies: bool,
    dfa: &'a MinDfa,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(dfa: &'a MinDfa) -> Self {
        Self {
            limits: Limits::new(),
            report: None,
            sample_rate: None,
            depth: None,
            depth_so_far: 0,
            fitting_depth: None,
            keeps_room_for_copies: true,
            dfa,
        }
    }

    /// Counts one more round towards the depth, if there is one.
    pub(crate) fn go_deeper(&mut self) {
        self.depth_so_far += u32::from(self.depth.is_some());
    }

    pub(crate) fn is_at_depth(&self) -> bool {
        self.depth.is_some_and(|depth| depth.get() == self.depth_so_far)
    }

    /// Reports a phase that sets out from nothing, and will need `working_bytes`.
    pub(crate) fn prepare(&mut self, phase: Phase, working_bytes: u64) -> Result<(), LimitError> {
        // Every class gets a state, so the input alone may settle it.
        self.limits
            .check_estimate(self.dfa.state_count(), self.dfa.heap_bytes() + working_bytes)?;
        self.tell(Progress::new(phase, 0, 0, 0))
    }

    /// Reports progress. Room is kept to encode the result, or to count its classes on a stop.
    pub(crate) fn step(
        &mut self,
        progress: Progress,
        working_bytes: u64,
    ) -> Result<(), LimitError> {
        let edges = progress.edges + progress.pending;
        let in_dense_samples = self.sample_rate.map_or(0, |rate| edges / rate * BYTES_PER_SAMPLE);
        let sample_bytes = in_dense_samples.max(edges / EDGES_PER_SAMPLE_BYTE);
        let to_encode = WheelerBuilder::peak_bytes(self.dfa.alphabet().len(), edges) + sample_bytes;
        let to_count_copies = self.dfa.state_count() * size_of::<u32>() as u64;
        let reserve =
            if self.keeps_room_for_copies { to_encode.max(to_count_copies) } else { to_encode };
        self.limits.check(progress.states, self.dfa.heap_bytes() + working_bytes + reserve)?;
        self.fitting_depth = NonZeroU32::new(self.depth_so_far);
        self.tell(Progress { depth: self.depth_so_far, ..progress })
    }

    fn tell(&mut self, progress: Progress) -> Result<(), LimitError> {
        let stop = self.report.as_mut().is_some_and(|report| report(progress).is_break());
        if stop { Err(LimitError::Cancelled) } else { Ok(()) }
    }
}
