//! The progress bar.

use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::ProgressBar;
use wdfa_build::{Progress, Step};

use crate::console::{self, Count};

/// The steps that every contig goes through. The bar has a notch for each.
const NOTCHES: [Step; 8] = [
    Step::Automaton,
    Step::Determinize,
    Step::Minimize,
    Step::Seed,
    Step::Load,
    Step::Grow,
    Step::Encode,
    Step::Index,
];

pub struct Bar {
    bar: ProgressBar,
    /// By contig. Pruning repeats steps, but the bar does not go back.
    notches_passed: Vec<AtomicU64>,
}

impl Bar {
    pub fn new(contigs: usize) -> Self {
        let bar = console::progress_bar("{spinner} {elapsed:>3} [{bar:24}] {wide_msg}");
        bar.set_length((contigs * NOTCHES.len()) as u64);
        Self { bar, notches_passed: (0..contigs).map(|_| AtomicU64::new(0)).collect() }
    }

    pub fn show(&self, progress: Progress<'_>) {
        if self.bar.is_hidden() || progress.step == Step::Read {
            return;
        }
        let passed = match progress.step {
            Step::Done => NOTCHES.len(),
            step => NOTCHES.iter().position(|&notch| notch == step).unwrap_or(0),
        } as u64;
        let before =
            self.notches_passed[progress.contig_number].fetch_max(passed, Ordering::Relaxed);
        self.bar.inc(passed.saturating_sub(before));
        let doing = match (progress.step, progress.states) {
            (Step::Done, _) => return,
            (step, 0) => step.name().to_owned(),
            (_, states) => {
                format!("{} states, {} edges pending", Count(states), Count(progress.pending_edges))
            }
        };
        self.bar.set_message(match progress.contig {
            "" => doing,
            contig => format!("{contig}: {doing}"),
        });
    }
}
