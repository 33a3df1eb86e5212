//! Sorting the suffixes that start with a rare letter, such as those in a chromosome's runs of N.
//!
//! Such a suffix is some copies of its letter, and then what follows its run. If that is smaller
//! than the letter, fewer copies sort first, and otherwise more. Equal numbers go by what follows.
//! So only the runs need comparing, and not their suffixes.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use wdfa_automaton::packed::RareRun;
use wdfa_seq::Word;

use super::super::slots::{Part, SeedState, SlotWriter};
use super::super::text::Seed;
use super::compare::Comparer;
use super::text::Text;
use super::{Budget, PART_SUFFIXES, group_into_parts};
use crate::tuned::marking::Marking;

pub(super) fn sort<V: Word, K: Marking>(
    text: &Text,
    seed: &Seed<'_>,
    writer: &SlotWriter<'_, K>,
    budget: &Budget,
) -> Option<Vec<Part<V, K>>> {
    // The zeros are the source, and a run that starts among duplicates ends there.
    let mut runs = text.letters.rare_runs().to_vec();
    runs.retain(|run| run.letter != 0 && !seed.is_duplicate(run.start));
    runs.sort_by_key(|run| run.letter);
    let mut parts = Vec::new();
    for runs in runs.chunk_by_mut(|a, b| a.letter == b.letter) {
        let letter = runs[0].letter;
        // Runs that are followed alike to the end of their paths can be in any order.
        let mut comparer = Comparer::new(&text.letters);
        runs.sort_unstable_by(|a, b| comparer.compare(a.end, b.end));
        budget.spend(comparer.steps)?;

        let before_smaller = runs.partition_point(|run| text.letters.get(run.end) < letter);
        let (falling, rising) = runs.split_at(before_smaller);
        let mut layers = layers_by_copies(falling, seed);
        // Where more copies sort first, the layers and their copies go the other way, and the runs do not.
        let from_most_copies = layers_by_copies(rising, seed).into_iter().rev();
        layers.extend(from_most_copies.map(|layer| Layer { has_most_first: true, ..layer }));

        let to_state = |position: usize| {
            let onward = text.letters.get(position - 1);
            SeedState { position, onward, is_irregular: text.is_irregular(position) }
        };
        parts.par_extend(group_into_parts(layers, Layer::len).into_par_iter().map(|layers| {
            let positions: Vec<usize> = layers.iter().flat_map(Layer::positions).collect();
            let mut part = writer.start(letter, positions.len());
            writer.write(&positions, to_state, &mut part);
            part
        }));
    }
    Some(parts)
}

/// The suffixes that have any of some numbers of copies left.
struct Layer {
    copies: Range<usize>,
    has_most_first: bool,
    /// In order. Up to half of them may be too short for the least of the numbers.
    runs: Arc<[OwnRun]>,
}

/// A run whose positions from `own_end` on are duplicates.
#[derive(Clone, Copy)]
struct OwnRun {
    start: usize,
    own_end: usize,
    end: usize,
}

impl Layer {
    /// An upper bound on the number of suffixes.
    fn len(&self) -> usize {
        self.copies.len() * self.runs.len()
    }

    /// The positions of the suffixes, in order.
    fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.copies.len()).flat_map(|step| {
            let copies = if self.has_most_first {
                self.copies.end - 1 - step
            } else {
                self.copies.start + step
            };
            let own = self
                .runs
                .iter()
                .filter(move |run| copies <= run.end - run.start && run.end - copies < run.own_end);
            own.map(move |run| run.end - copies)
        })
    }
}

/// Divides the suffixes of `runs` into layers, from those with one copy left to those with the most. No layer is
/// much larger than a part, unless a single number of copies makes it so.
fn layers_by_copies(runs: &[RareRun], seed: &Seed<'_>) -> Vec<Layer> {
    let to_own = |run: &RareRun| OwnRun {
        start: run.start,
        own_end: seed.duplicates_from(run.start),
        end: run.end,
    };
    let mut runs: Arc<[OwnRun]> = runs.iter().map(to_own).collect();
    let mut lens: Vec<usize> = runs.iter().map(|run| run.end - run.start).collect();
    lens.sort_unstable();
    let longest = lens.last().copied().unwrap_or(0);
    let mut layers = Vec::new();
    let mut least_copies = 1;
    while least_copies <= longest {
        // Layers share their list of runs until half of it is of no use, so the lists take little memory.
        let long_enough = lens.len() - lens.partition_point(|&len| len < least_copies);
        if long_enough <= runs.len() / 2 {
            runs = runs.iter().copied().filter(|run| run.end - run.start >= least_copies).collect();
        }
        let end = (longest + 1).min(least_copies + PART_SUFFIXES.div_ceil(runs.len()));
        layers.push(Layer {
            copies: least_copies..end,
            has_most_first: false,
            runs: Arc::clone(&runs),
        });
        least_copies = end;
    }
    layers
}
