#![doc = include_str!("../README.md")]

mod collect;
mod copies;
mod general;
mod monitor;
mod outcome;
mod stand_ins;
mod tuned;

use std::num::NonZeroU32;
use std::ops::ControlFlow;

use collect::Collector;
use monitor::Monitor;
pub use monitor::{Phase, Progress};
pub use outcome::{Built, Error, Stopped};
use wdfa_automaton::{ClassFilter, LimitError, Limits, MinDfa, State};
use wdfa_seq::Shape;

/// The most letters that the tuned engine takes. A later release may take more.
pub const MAX_TUNED_LETTERS: usize = 256;

/// A way to build the result. All give the same one, unless it has open states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The tuned engine if the alphabet allows it.
    #[default]
    Auto,
    /// Sorted rounds on one sequence, at 4 to 8 bytes an edge for DNA.
    Tuned,
    /// The paper's Algorithm 1, on one thread, at some 100 bytes a state and 20 an edge.
    General,
}

/// One run of MinWheeler, with its options.
#[must_use]
pub struct MinWheeler<'a> {
    dfa: &'a MinDfa,
    engine: Engine,
    sampled: Option<&'a ClassFilter>,
    count_copies: bool,
    explains_stops: bool,
    shape: Shape,
    monitor: Monitor<'a>,
}

impl<'a> MinWheeler<'a> {
    /// A run on `dfa`, with no limits.
    pub fn new(dfa: &'a MinDfa) -> Self {
        Self {
            dfa,
            engine: Engine::Auto,
            sampled: None,
            count_copies: false,
            explains_stops: true,
            shape: Shape::default(),
            monitor: Monitor::new(dfa),
        }
    }

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Ends the run `depth` letters beyond a spanning tree of the classes, whatever the language.
    ///
    /// If states then lack edges, they are left [open](wdfa_automaton::WheelerDfa::depth). The result is
    /// then not the minimum Wheeler DFA, but a [`Reach`](wdfa_automaton::Reach) finds in it exactly
    /// what it would find there. With no open state, the result is that of a run without a depth.
    ///
    /// ```
    /// use std::num::NonZeroU32;
    /// use wdfa_automaton::{Limits, formats};
    /// use wdfa_min::MinWheeler;
    ///
    /// // Counting modulo 2 is not Wheeler.
    /// let dfa = formats::regex("(aa)*")?.determinize(&Limits::new())?.minimize();
    /// let depth = NonZeroU32::new(8).unwrap();
    /// let automaton = MinWheeler::new(&dfa).depth(depth).run()?.into_automaton();
    /// assert_eq!((automaton.state_count(), automaton.open_states().len()), (10, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn depth(mut self, depth: NonZeroU32) -> Self {
        self.monitor.depth = Some(depth);
        self
    }

    /// Sets the limits, and with them a way to cancel.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.monitor.limits = limits;
        self
    }

    /// Calls `report` at each phase and each round, which may be a million times a second. If it
    /// breaks, the run stops as cancelled.
    pub fn on_progress(mut self, report: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        self.monitor.report = Some(Box::new(report));
        self
    }

    /// Remembers which states have a class in `classes`, for [`Built::take_sample`].
    pub fn sample(mut self, classes: &'a ClassFilter) -> Self {
        self.monitor.sample_rate = classes.rate();
        Self { sampled: Some(classes), ..self }
    }

    /// Counts the states of each class, for [`Built::copies`].
    pub fn count_copies(self, count_copies: bool) -> Self {
        Self { count_copies, ..self }
    }

    /// Whether a run that stops counts the states of each class, for [`Stopped::copies`]. It does by
    /// default. A caller that only asks whether the result fits can save that pass over the states.
    pub fn explain_stops(mut self, explains_stops: bool) -> Self {
        self.explains_stops = explains_stops;
        self
    }

    /// Whether the limit on memory keeps room for counting the states of each class, which takes four bytes a
    /// class. It does by default, even if nothing is to be counted, so that a trial fits just if the real run does.
    pub fn keep_room_for_copies(mut self, keeps_room: bool) -> Self {
        self.monitor.keeps_room_for_copies = keeps_room;
        self
    }

    /// Lets tests make the tuned engine's leaves tiny.
    #[doc(hidden)]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Builds the minimum Wheeler DFA. If the language is not Wheeler, only a limit or a
    /// [depth](MinWheeler::depth) ends the run.
    ///
    /// # Errors
    /// If a limit is reached, the run is cancelled, or the tuned engine was asked for and the
    /// alphabet is too large for it.
    pub fn run(mut self) -> Result<Built, Error> {
        let letters = self.dfa.alphabet().len();
        match (self.engine, letters <= MAX_TUNED_LETTERS) {
            (Engine::Tuned, false) => Err(Error::TooManyLetters(letters)),
            (Engine::General, _) | (_, false) => general::run(&mut self),
            (_, true) => tuned::run(&mut self),
        }
    }

    fn collector(&self, finished: Progress, classes_of_open_states: &[State]) -> Collector<'a> {
        let finished = Progress { depth: self.monitor.depth_so_far, ..finished };
        Collector::new(self.dfa, self.sampled, self.count_copies, finished, classes_of_open_states)
    }

    fn stopped(&self, reason: LimitError, copies: Vec<u32>) -> Error {
        Stopped { reason, copies, fitting_depth: self.monitor.fitting_depth }.into()
    }
}

impl std::fmt::Debug for MinWheeler<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("MinWheeler").field("engine", &self.engine).finish_non_exhaustive()
    }
}
