//! The progress bar.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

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
    /// By contig.
    standings: Vec<Mutex<Standing>>,
}

/// How far one contig has come, with any that are joined with it.
#[derive(Default)]
struct Standing {
    notches: u64,
    pending_edges: u64,
    /// Between the last two counts of them.
    trend: Option<Ordering>,
}

impl Standing {
    /// Until the pending edges fall, nobody knows how much is left, so the contig counts as not begun.
    fn follow(&mut self, progress: Progress<'_>) {
        if progress.step == Step::Grow && progress.states > 0 {
            self.trend = Some(progress.pending_edges.cmp(&self.pending_edges));
            self.pending_edges = progress.pending_edges;
        }
        let notch = NOTCHES.iter().position(|&notch| notch == progress.step);
        let contigs = progress.joined_with as u64 + 1;
        self.notches = match (progress.step, notch) {
            (Step::Done, _) => NOTCHES.len() as u64 * contigs,
            (Step::Grow, _) if self.trend.is_some_and(Ordering::is_ge) => 0,
            (_, Some(notch)) => notch as u64 * contigs,
            (_, None) => self.notches,
        };
    }
}

impl Bar {
    pub fn new(contigs: usize) -> Self {
        let bar = console::progress_bar("{spinner} {elapsed:>3} [{bar:16}] {wide_msg}");
        bar.set_length((contigs * NOTCHES.len()) as u64);
        Self { bar, standings: (0..contigs).map(|_| Mutex::default()).collect() }
    }

    /// For work on one contig at a time, whose steps are not known in advance.
    pub fn spinner() -> Self {
        let bar = console::progress_bar("{spinner} {elapsed:>3} {wide_msg}");
        Self { bar, standings: vec![Mutex::default()] }
    }

    pub fn note(&self, message: &str) {
        self.bar.suspend(|| console::note(message));
    }

    pub fn show(&self, progress: Progress<'_>) {
        if self.bar.is_hidden() || progress.step == Step::Read {
            return;
        }
        let mut standing =
            self.standings[progress.contig_number].lock().unwrap_or_else(PoisonError::into_inner);
        let before = standing.notches;
        standing.follow(progress);
        self.bar.inc(standing.notches.saturating_sub(before));
        self.bar.dec(before.saturating_sub(standing.notches));

        let states = Count(progress.states);
        let doing = match progress.step {
            Step::Done => return,
            step if progress.states == 0 => step.name().to_owned(),
            Step::Determinize => format!("determinize: {states} sets"),
            Step::Check => format!("check: {states} pairs"),
            _ => {
                let trend =
                    if standing.trend == Some(Ordering::Greater) { ", growing" } else { "" };
                format!("{states} states, {} edges pending{trend}", Count(progress.pending_edges))
            }
        };
        self.bar.set_message(match progress.contig {
            "" => doing,
            contig => format!("{contig}: {doing}"),
        });
    }
}

#[cfg(test)]
mod tests {
    use wdfa_build::{Builder, Source};

    use super::*;

    #[test]
    fn an_explosion_never_looks_nearly_done() {
        let source = Source::genome("data/duplication.fa", ["data/duplication-45.vcf"]);
        let standing = Mutex::new(Standing::default());
        let while_large = Mutex::new(Vec::new());
        let listener = |progress: Progress<'_>| {
            let mut standing = standing.lock().unwrap();
            let has_grown = progress.pending_edges > standing.pending_edges.max(20_000);
            standing.follow(progress);
            while_large.lock().unwrap().extend(has_grown.then_some(standing.notches));
        };
        assert!(Builder::new(source).max_states(5_000_000).on_progress(listener).build().is_err());
        let notches = while_large.into_inner().unwrap();
        assert!(notches.len() > 2 && notches.iter().all(|&notches| notches == 0), "{notches:?}");
    }
}
