//! Sorting the suffixes that start with a rare letter, such as those in a chromosome's runs of N.
//!
//! Such a suffix is some copies of its letter, and then what follows its run. If that is smaller
//! than the letter, fewer copies sort first, and otherwise more. Equal numbers go by what follows.
//! So only the runs need comparing, and not their suffixes.

use rayon::prelude::*;
use wdfa_automaton::packed::RareRun;
use wdfa_seq::Word;

use super::super::slots::{Part, SeedState, SlotWriter};
use super::super::text::Seed;
use super::compare::Comparer;
use super::text::Text;
use super::{Budget, PART_SUFFIXES};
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
        let (falling, rising) = runs.split_at_mut(before_smaller);
        let mut positions = Vec::new();
        list_by_copies(falling, seed, &mut positions);
        // Listing the others from last to first takes them by fewer copies too.
        let first_rising = positions.len();
        rising.reverse();
        list_by_copies(rising, seed, &mut positions);
        positions[first_rising..].reverse();

        let to_state = |position: u32| {
            let position = position as usize;
            let onward = text.letters.get(position - 1);
            SeedState { position, onward, is_irregular: text.is_irregular(position) }
        };
        parts.par_extend(positions.par_chunks(PART_SUFFIXES).map(|positions| {
            let mut part = writer.start(letter, positions.len());
            writer.write(positions, to_state, &mut part);
            part
        }));
    }
    Some(parts)
}

/// Lists the positions with one copy left in each run, then those with two, and so on.
fn list_by_copies(runs: &[RareRun], seed: &Seed<'_>, positions: &mut Vec<u32>) {
    let mut long_enough = runs.to_vec();
    let mut copies = 1;
    while !long_enough.is_empty() {
        let at_this_count = long_enough.iter().map(|run| run.end - copies);
        let own = at_this_count.filter(|&position| !seed.is_duplicate(position));
        positions.extend(own.map(|position| position as u32));
        copies += 1;
        long_enough.retain(|run| run.end - run.start >= copies);
    }
}
