//! The progress bar, and the seconds of each phase.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::console;

/// The phases that each contig goes through, in order.
const STEPS: [&str; 8] =
    ["automaton", "determinize", "minimize", "seed", "load", "grow", "encode", "index"];
const REFRESH: Duration = Duration::from_millis(100);

pub struct Tracker {
    started: Instant,
    seconds: Mutex<BTreeMap<&'static str, f64>>,
    bar: ProgressBar,
}

/// One thread's way through the phases. Dropping it ends the last one.
pub struct Clock<'a> {
    tracker: &'a Tracker,
    name: String,
    phase: Option<(&'static str, Instant)>,
    steps_shown: u64,
}

impl Tracker {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
        Self { started: Instant::now(), seconds: Mutex::default(), bar }
    }

    /// Shows the bar, if standard error is a terminal.
    pub fn show(&self, contigs: usize) {
        if let Ok(style) =
            ProgressStyle::with_template("{spinner} {elapsed:>3} [{bar:24}] {wide_msg}")
        {
            self.bar.set_style(style.progress_chars("=> "));
        }
        self.bar.set_length((contigs * STEPS.len()) as u64);
        if !console::is_quiet() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(REFRESH);
        }
    }

    pub fn hide(&self) {
        self.bar.finish_and_clear();
    }

    pub fn clock(&self) -> Clock<'_> {
        self.clock_for("")
    }

    pub fn clock_for(&self, contig: &str) -> Clock<'_> {
        let name = if contig.is_empty() { String::new() } else { format!("{contig}: ") };
        Clock { tracker: self, name, phase: None, steps_shown: 0 }
    }

    pub fn elapsed(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn seconds(&self) -> BTreeMap<&'static str, f64> {
        self.seconds.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Clock<'_> {
    pub fn enter(&mut self, phase: &'static str) {
        if self.phase.is_some_and(|current| current.0 == phase) {
            return;
        }
        self.leave();
        self.phase = Some((phase, Instant::now()));
        let steps = STEPS.iter().position(|&step| step == phase).map_or(0, |step| step as u64 + 1);
        self.tracker.bar.inc(steps.saturating_sub(self.steps_shown));
        self.steps_shown = self.steps_shown.max(steps);
        self.describe(|| phase.to_owned());
    }

    pub fn describe(&self, message: impl FnOnce() -> String) {
        if !self.tracker.bar.is_hidden() {
            self.tracker.bar.set_message(format!("{}{}", self.name, message()));
        }
    }

    pub fn time<T>(mut self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        self.enter(phase);
        work()
    }

    fn leave(&mut self) {
        if let Some((phase, since)) = self.phase.take() {
            let mut seconds = self.tracker.seconds.lock().unwrap_or_else(PoisonError::into_inner);
            *seconds.entry(phase).or_default() += since.elapsed().as_secs_f64();
        }
    }
}

impl Drop for Clock<'_> {
    fn drop(&mut self) {
        self.leave();
    }
}
