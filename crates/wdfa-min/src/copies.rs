//! The states of each class, counted from any thread.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use wdfa_automaton::storage::{huge_defaults, prefetch};
use wdfa_automaton::{MinDfa, State};

/// How many classes' cache misses overlap.
const GROUP: usize = 64;

/// Most classes have one state. That one sets a bit, which is far more often in the cache than a
/// count would be.
pub(crate) struct Copies {
    has_state: Vec<AtomicU64>,
    further_states: Vec<AtomicU32>,
}

impl Copies {
    pub(crate) fn new(dfa: &MinDfa) -> Self {
        let classes = dfa.state_count() as usize;
        Self {
            has_state: huge_defaults(classes.div_ceil(64)),
            further_states: huge_defaults(classes),
        }
    }

    pub(crate) fn add(&self, classes: &[State]) {
        let mut repeated = [0; GROUP];
        for group in classes.chunks(GROUP) {
            group.iter().for_each(|&class| prefetch(&self.has_state, class as usize / 64));
            let mut repeated_count = 0;
            for class in group.iter().map(|&class| class as usize) {
                let bit = 1 << (class % 64);
                if self.has_state[class / 64].fetch_or(bit, Ordering::Relaxed) & bit != 0 {
                    prefetch(&self.further_states, class);
                    repeated[repeated_count] = class;
                    repeated_count += 1;
                }
            }
            for &class in &repeated[..repeated_count] {
                self.further_states[class].fetch_add(1, Ordering::Relaxed);
            }
        }
    }

    pub(crate) fn into_counts(self) -> Vec<u32> {
        let mut counts: Vec<u32> =
            self.further_states.into_iter().map(AtomicU32::into_inner).collect();
        for (counts, word) in counts.chunks_mut(64).zip(self.has_state) {
            let word = word.into_inner();
            for (bit, count) in counts.iter_mut().enumerate() {
                *count += (word >> bit) as u32 & 1;
            }
        }
        counts
    }
}
