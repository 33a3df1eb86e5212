//! From the minimum DFA to the first [`Partial`] automaton.
//!
//! [`paths`] chooses the seed, and [`text`] spells it. Its suffixes are sorted by [`radix`] where
//! the text is like DNA, and otherwise by libsais in [`induced`]. Either way the sorted states go
//! straight to a [`SlotWriter`].

mod induced;
mod paths;
mod radix;
mod slots;
#[cfg(test)]
mod tests;
mod text;

use slots::SlotWriter;
use wdfa_automaton::LimitError;
use wdfa_seq::Word;

use super::marking::Marking;
use super::partial::Partial;
use crate::{MinWheeler, Phase};

/// Below this, setting up the buckets costs more than it saves.
const MIN_RADIX_LETTERS: usize = 1 << 15;
/// While the slots are written, the sort holds up to this much for each position of the text.
const SORT_BYTES_PER_LETTER: u64 = 2;

pub(super) fn start<V: Word, K: Marking>(
    job: &mut MinWheeler<'_>,
    marking: K,
) -> Result<Partial<V, K>, LimitError> {
    job.monitor.prepare(Phase::Seed, 0)?;
    let mut seed = paths::choose(job.dfa);
    let letters = seed.len() as u64;
    let loading_bytes = Partial::<V, K>::fresh_bytes(letters) + letters * SORT_BYTES_PER_LETTER;
    let peak_bytes = seed.heap_bytes() + loading_bytes.max(induced::sorting_bytes(&seed));
    job.monitor.prepare(Phase::Seed, peak_bytes)?;

    let packed = (seed.len() >= MIN_RADIX_LETTERS).then(|| radix::Text::pack(&seed)).flatten();
    if let Some(text) = packed {
        seed.forget_legs();
        job.monitor.prepare(Phase::Load, peak_bytes)?;
        let writer = SlotWriter::new(&seed, marking.clone(), job.shape);
        let sorted = radix::sort(&text, &seed, &writer, radix::Plan::for_text(&text));
        drop(text);
        if let Some(parts) = sorted {
            return Ok(writer.join(parts));
        }
        // The text is too repetitive for it. That is rare, so the legs were not worth keeping.
        seed = paths::choose(job.dfa);
    }
    let out_of_memory = LimitError::Memory(job.monitor.limits.max_memory().unwrap_or(u64::MAX));
    let sorted = induced::sort(&mut seed).ok_or(out_of_memory)?;
    job.monitor.prepare(Phase::Load, peak_bytes)?;
    let writer = SlotWriter::new(&seed, marking, job.shape);
    let parts = sorted.write(&seed, &writer);
    Ok(writer.join(parts))
}
