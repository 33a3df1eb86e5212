//! A table of the states of every short string, which spares a search its first steps.
//!
//! The first steps have the widest ranges, and so read two cache lines each. The table takes ten of them
//! at once for a chromosome. It changes no result, and is made only once enough searches have come.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use multiversion::multiversion;
use wdfa_automaton::storage::{huge_vec, prefetch};
use wdfa_automaton::{Letter, Reach, Span, WheelerDfa};
use wdfa_graph::Base;

/// The table has at most one entry for so many states. That is a quarter of a byte for each.
const STATES_PER_ENTRY: u64 = 64;
/// An automaton that would get shorter strings lies in the cache anyway.
const MIN_BASES: u32 = 7;
/// A further base would save one step in twenty, and take four times as long to make.
const MAX_BASES: u32 = 11;
/// One read's strand saves about as many steps as it takes to make so many entries.
const ENTRIES_PER_SEARCH: u64 = 32;

/// The table of one automaton, once it pays.
#[derive(Debug, Default)]
pub(super) struct LazyPrefixes {
    searches: AtomicU64,
    table: OnceLock<Prefixes>,
}

#[derive(Debug)]
pub(crate) struct Prefixes {
    /// The length of the strings.
    bases: u32,
    /// By key.
    spans: Vec<Span>,
}

/// A string of the table. Its last base has the highest bits, so that keys sort as the states do.
#[derive(Clone, Copy)]
pub(crate) struct PrefixKey(usize);

impl LazyPrefixes {
    #[inline(always)]
    pub(super) fn get(&self) -> Option<&Prefixes> {
        self.table.get()
    }

    /// Counts some searches, and makes the table if they are the ones that pay for it. Other threads go
    /// on without it meanwhile. `letters` are those of A, C, G and T.
    pub(super) fn count(&self, searches: u64, dfa: &WheelerDfa, letters: [Letter; 4]) {
        let by_size = (dfa.state_count() / STATES_PER_ENTRY).max(1).ilog(4).min(MAX_BASES);
        // Beyond the depth, a search can have states outside its range.
        let bases = dfa.depth().map_or(by_size, |depth| by_size.min(depth.get()));
        if bases < MIN_BASES || self.get().is_some() {
            return;
        }
        let paying = 4u64.pow(bases) / ENTRIES_PER_SEARCH;
        let earlier = self.searches.fetch_add(searches, Ordering::Relaxed);
        if (earlier..earlier + searches).contains(&paying) {
            self.table.get_or_init(|| Prefixes { bases, spans: all_spans(dfa, letters, bases) });
        }
    }
}

/// The span of each string of `bases` bases, by key.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn all_spans(dfa: &WheelerDfa, letters: [Letter; 4], bases: u32) -> Vec<Span> {
    let mut spans = huge_vec(Span::EMPTY, 4usize.pow(bases));
    spans[0] = dfa.everything();
    for shorter_strings in (0..bases).map(|len| 4usize.pow(len)) {
        for key in 0..shorter_strings {
            let span = spans[key];
            for (code, letter) in letters.into_iter().enumerate() {
                spans[code * shorter_strings + key] = dfa.follow(span, letter);
            }
        }
    }
    spans
}

impl Prefixes {
    #[inline(always)]
    pub(crate) fn bases(&self) -> u32 {
        self.bases
    }

    /// The key of the string whose bases `base_at` gives in the order of reading, unless one is unknown.
    /// Its entry is being loaded.
    #[inline(always)]
    pub(crate) fn key(&self, base_at: impl Fn(u32) -> Base) -> Option<PrefixKey> {
        let mut key = 0;
        let mut are_known = true;
        for base in (0..self.bases).rev().map(base_at) {
            key = key << 2 | usize::from(base.code() & 3);
            are_known &= base.is_known();
        }
        prefetch(&self.spans, key);
        are_known.then_some(PrefixKey(key))
    }

    /// The states of a string. `dfa` must be the table's.
    #[inline(always)]
    pub(crate) fn reach(&self, dfa: &WheelerDfa, key: PrefixKey) -> Option<Reach> {
        Reach::resumed(dfa, self.spans[key.0], self.bases).filter(|reach| !reach.is_empty())
    }
}
