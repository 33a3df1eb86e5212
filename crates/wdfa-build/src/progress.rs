//! Telling the caller how far each contig has come, and timing the steps.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A part of a build. A contig goes through them in this order, as far as it needs them, and starts
/// again after pruning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Reading the source, once for all contigs.
    Read,
    /// Making the contig's automaton.
    Automaton,
    /// The subset construction. For a contig, it has most of the work of the steps on either side.
    Determinize,
    /// Making the minimum DFA.
    Minimize,
    /// Choosing and sorting the paths that the Wheeler DFA starts from.
    Seed,
    /// Putting those paths into the engine's sequences. The radix sort of DNA runs here, as it
    /// loads.
    Load,
    /// Adding the other edges, and the states that they call for.
    Grow,
    /// Asking whether a language that keeps growing is Wheeler at all.
    Check,
    /// Writing the finished automaton.
    Encode,
    /// Adding the locate samples and the metadata.
    Index,
    /// Finding the hot spots after a stop.
    HotSpots,
    /// Choosing variants to drop.
    Prune,
    /// The work on the contig has ended: it is built, resumed or stopped, or waits for more memory.
    Done,
}

impl Step {
    /// The step's name, as one word in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Automaton => "automaton",
            Self::Determinize => "determinize",
            Self::Minimize => "minimize",
            Self::Seed => "seed",
            Self::Load => "load",
            Self::Grow => "grow",
            Self::Check => "check",
            Self::Encode => "encode",
            Self::Index => "index",
            Self::HotSpots => "hotspots",
            Self::Prune => "prune",
            Self::Done => "done",
        }
    }
}

/// How far one contig has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The contig's name, or an empty one.
    pub contig: &'a str,
    /// The contig's place in the input, from 0.
    pub contig_number: usize,
    /// The number of further contigs that are [joined](crate::Builder::join) with this one. They go through the
    /// steps with it, and `contig` is a label for them all.
    pub joined_with: usize,
    /// The number of contigs, or 0 while the source is read.
    pub contig_count: usize,
    /// The step that the contig is in.
    pub step: Step,
    /// The contig's states so far, during [`Step::Grow`]. The count is of sets during
    /// [`Step::Determinize`], and of pairs while [`Step::Check`] runs alone.
    pub states: u64,
    /// The edges that are known to be missing, during [`Step::Grow`]. New states bring more.
    pub pending_edges: u64,
}

pub(crate) type Listener<'a> = Box<dyn Fn(Progress<'_>) + Send + Sync + 'a>;

/// The caller's listener, and the time of each step summed over contigs.
#[derive(Default)]
pub(crate) struct Tracker<'a> {
    pub(crate) listener: Option<Listener<'a>>,
    pub(crate) contig_count: usize,
    times: Mutex<BTreeMap<Step, Duration>>,
}

/// Reports one contig's steps to the listener, and times them. Dropping the reporter ends the last
/// step.
pub(crate) struct Reporter<'a> {
    tracker: &'a Tracker<'a>,
    contig: String,
    contig_numbers: Range<usize>,
    step: Step,
    since: Instant,
}

impl Tracker<'_> {
    /// A reporter for one contig, or for several that are joined.
    pub(crate) fn reporter(&self, contig: &str, contig_numbers: Range<usize>) -> Reporter<'_> {
        let contig = contig.to_owned();
        Reporter { tracker: self, contig, contig_numbers, step: Step::Done, since: Instant::now() }
    }

    /// Reports [`Step::Done`] for a contig that needs no work.
    pub(crate) fn send_done(&self, contig: &str, contig_numbers: Range<usize>) {
        // A reporter sends `Step::Done` when it is dropped.
        drop(self.reporter(contig, contig_numbers));
    }

    /// Runs `read` as [`Step::Read`].
    pub(crate) fn reading<T>(&self, read: impl FnOnce() -> T) -> T {
        let mut reporter = self.reporter("", 0..1);
        reporter.enter(Step::Read);
        read()
    }

    pub(crate) fn into_times(self) -> BTreeMap<Step, Duration> {
        self.times.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reporter<'_> {
    /// Starts `step` and reports it, unless the contig is in that step already.
    pub(crate) fn enter(&mut self, step: Step) {
        if step != self.step {
            self.switch_to(step);
            self.send(0, 0);
        }
    }

    /// Enters `step`, and reports its `states` if it has made any yet.
    pub(crate) fn follow(&mut self, step: Step, states: u64) {
        self.enter(step);
        if states > 0 {
            self.send(states, 0);
        }
    }

    pub(crate) fn step(&self) -> Step {
        self.step
    }

    /// Calls the listener with the present step and these counts.
    pub(crate) fn send(&self, states: u64, pending_edges: u64) {
        if let Some(listener) = &self.tracker.listener {
            listener(Progress {
                contig: &self.contig,
                contig_number: self.contig_numbers.start,
                joined_with: self.contig_numbers.len() - 1,
                contig_count: self.tracker.contig_count,
                step: self.step,
                states,
                pending_edges,
            });
        }
    }

    /// Adds the time of the present step to the totals, and starts timing `step`.
    fn switch_to(&mut self, step: Step) {
        if self.step != Step::Done {
            let mut times = self.tracker.times.lock().unwrap_or_else(PoisonError::into_inner);
            *times.entry(self.step).or_default() += self.since.elapsed();
        }
        self.step = step;
        self.since = Instant::now();
    }
}

impl Drop for Reporter<'_> {
    fn drop(&mut self) {
        // Reading belongs to no contig, so it ends without `Step::Done`. A listener that has
        // panicked must not be called again.
        let should_send = self.step != Step::Read && !std::thread::panicking();
        self.switch_to(Step::Done);
        if should_send {
            self.send(0, 0);
        }
    }
}
