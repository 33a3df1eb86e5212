//! The tuned engine: MinWheeler in sorted rounds, on one sequence. See `docs/algorithm.md`.
//!
//! The sequence has a slot for the source, and then for each letter a slot for each of its edges,
//! ordered by origin and holding the target's class. A separator ends each of these stretches. The
//! states are the runs of equal class, and a run's marks are its outgoing letters. So the edge of
//! the k-th run with mark `a` is the k-th slot of `a`'s stretch, and inserting that slot does all
//! three of the paper's cases: it lengthens a run, starts one, or cuts one in two.

mod encode;
mod load;
mod paths;
mod rounds;
mod seed;

use wdfa_automaton::State;
use wdfa_seq::{Insertion, RunSequence, Word};

use crate::{Built, Error, MinWheeler, Phase, Progress, Stopped};

/// The automaton so far. `V` holds a class, and `M` a set of letters.
struct Partial<V: Word, M: Word> {
    sequence: RunSequence<V, M>,
    /// The missing edges, each as the slot that it will be.
    pending: Vec<Insertion<V>>,
    states: u64,
    letters: usize,
}

/// The value that ends a stretch. It is no class, and two take turns so that those around an empty
/// stretch are not one run.
fn separator<V: Word>(stretch: usize) -> V {
    V::narrow(State::MAX - stretch as State % 2)
}

#[inline(always)]
fn is_separator<V: Word>(value: V) -> bool {
    value.widen() >= separator::<V>(1).widen()
}

/// Where each letter's stretch starts, given how many edges each has.
fn stretch_starts(edge_counts: &[u64]) -> impl Iterator<Item = u64> {
    edge_counts.iter().scan(2, |start, count| Some(std::mem::replace(start, *start + count + 1)))
}

impl<V: Word, M: Word> Partial<V, M> {
    fn progress(&self, phase: Phase) -> Progress {
        let edges = self.sequence.len() - self.letters as u64 - 2;
        Progress { phase, states: self.states, edges, pending: self.pending.len() as u64 }
    }

    /// The memory at the peak of the next round, if that doubles the pending edges.
    fn working_bytes(&self) -> u64 {
        let per_pending = 4 * size_of::<Insertion<V>>() + 2 * (size_of::<V>() + size_of::<M>());
        (self.sequence.heap_bytes() + self.pending.len() * per_pending) as u64
    }
}

pub(crate) fn run(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let few_classes = job.dfa.state_count() < u16::MAX.into();
    match (few_classes, job.dfa.alphabet().len()) {
        (true, ..=8) => run_as::<u16, u8>(job),
        (false, ..=8) => run_as::<u32, u8>(job),
        (true, _) => run_as::<u16, u32>(job),
        (false, _) => run_as::<u32, u32>(job),
    }
}

fn run_as<V: Word, M: Word>(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let seed = paths::choose(job.dfa);
    let slot_bytes = (size_of::<V>() + size_of::<M>()) as u64 * 5 / 4;
    // The suffixes shrink while the sequence grows, and the text stays.
    let seed_bytes = seed.sorting_bytes().max(job.dfa.state_count() * (slot_bytes + 2));
    job.monitor.prepare(Phase::Seed, seed_bytes)?;
    let seed = seed.sort();
    job.monitor.prepare(Phase::Load, seed_bytes)?;
    let mut partial = load::load::<V, M>(job.dfa, seed, job.shape);

    let mut round = rounds::Round::new(job.dfa);
    loop {
        let phase = if partial.pending.is_empty() { Phase::Encode } else { Phase::Grow };
        if let Err(reason) = job.monitor.step(partial.progress(phase), partial.working_bytes()) {
            drop(round);
            return Err(Stopped { reason, copies: encode::count_copies(job.dfa, partial) }.into());
        }
        if phase == Phase::Encode {
            drop(round);
            let collector = job.collector((partial.states, partial.progress(phase).edges));
            return Ok(encode::encode(partial, collector));
        }
        round.run(&mut partial);
    }
}
