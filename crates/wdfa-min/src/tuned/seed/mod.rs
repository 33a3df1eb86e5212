//! From the minimum DFA to the first [`Partial`] automaton.
//!
//! [`paths`] chooses the seed, and [`text`] spells it. Its suffixes are sorted by [`radix`] where
//! the text is like DNA, and otherwise by libsais in [`induced`]. Either way the sorted states go
//! straight to a [`SlotWriter`].

mod classes;
mod induced;
mod paths;
mod radix;
mod slots;
#[cfg(test)]
mod tests;
mod text;

use slots::SlotWriter;
use text::Seed;
use wdfa_automaton::LimitError;
use wdfa_seq::{Counter, Word};

use super::marking::Marking;
use super::partial::Partial;
use super::tree::SpanningTree;
use crate::{MinWheeler, Phase};

/// Below this, setting up the buckets costs more than it saves.
const MIN_RADIX_LETTERS: usize = 1 << 15;
/// While the slots are written, each sort holds up to this much for each position of the text.
const RADIX_BYTES_PER_LETTER: u64 = 1;
const INDUCED_BYTES_PER_LETTER: u64 = 2;

/// The sorted seed. For a run to a depth, it has only the edges of the tree that comes with it.
type Start<V, K> = (Partial<V, K>, Option<SpanningTree<<K as Counter>::Marks>>);

pub(super) fn start<V: Word, K: Marking>(
    job: &mut MinWheeler<'_>,
    mut marking: K,
) -> Result<Start<V, K>, LimitError> {
    job.monitor.prepare(Phase::Seed, 0)?;
    let seed = paths::choose(job.dfa);
    let needs_tree = job.monitor.depth.is_some();
    let tree_bytes = if needs_tree { SpanningTree::<K::Marks>::peak_bytes(job.dfa) } else { 0 };
    let held_bytes = seed.heap_bytes() + tree_bytes;
    job.monitor
        .prepare(Phase::Seed, held_bytes + loading_bytes::<V, K>(&seed, RADIX_BYTES_PER_LETTER))?;

    let tree = needs_tree.then(|| SpanningTree::new(job.dfa, seed.tree_legs(), &mut marking));
    let partial = sort(job, seed, marking, tree.as_ref(), held_bytes)?;
    Ok((partial, tree))
}

/// The memory of the slots, with that of a sort which holds `sort_bytes` for each letter.
fn loading_bytes<V: Word, K: Marking>(seed: &Seed<'_>, sort_bytes: u64) -> u64 {
    let letters = seed.len() as u64;
    Partial::<V, K>::fresh_bytes(letters) + letters * sort_bytes
}

/// Sorts the seed and loads it. `held_bytes` are in use besides.
fn sort<'a, V: Word, K: Marking>(
    job: &mut MinWheeler<'a>,
    mut seed: Seed<'a>,
    marking: K,
    tree: Option<&SpanningTree<K::Marks>>,
    held_bytes: u64,
) -> Result<Partial<V, K>, LimitError> {
    let packed = (seed.len() >= MIN_RADIX_LETTERS).then(|| radix::Text::pack(&seed)).flatten();
    if let Some(text) = packed {
        seed.forget_legs();
        job.monitor.prepare(
            Phase::Load,
            held_bytes + loading_bytes::<V, K>(&seed, RADIX_BYTES_PER_LETTER),
        )?;
        let writer = SlotWriter::new(&seed, marking.clone(), tree, job.shape);
        let sorted = radix::sort(&text, &seed, &writer, radix::Plan::for_text(&text));
        drop(text);
        if let Some(parts) = sorted {
            return Ok(writer.join(parts));
        }
        // The text is too repetitive for it. That is rare, so the legs were not worth keeping.
        seed = paths::choose(job.dfa);
    }
    let sorting_bytes = induced::sorting_bytes(&seed);
    let peak_bytes =
        held_bytes + sorting_bytes.max(loading_bytes::<V, K>(&seed, INDUCED_BYTES_PER_LETTER));
    job.monitor.prepare(Phase::Seed, peak_bytes)?;
    let out_of_memory = LimitError::Memory(job.monitor.limits.max_memory().unwrap_or(u64::MAX));
    let sorted = induced::sort(&mut seed).ok_or(out_of_memory)?;
    job.monitor.prepare(Phase::Load, peak_bytes)?;
    let writer = SlotWriter::new(&seed, marking, tree, job.shape);
    let parts = sorted.write(&seed, &writer);
    Ok(writer.join(parts))
}
