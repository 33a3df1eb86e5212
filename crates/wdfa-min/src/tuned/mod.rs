//! The tuned engine: MinWheeler in sorted rounds, on one sequence.
//!
//! `docs/algorithm.md` has the argument, a glossary and a worked round. The steps are:
//!
//! 1. [`paths`] chooses long paths from the source, which hold most of the result.
//! 2. [`seed`] spells them as one text and sorts it, which puts their states in Wheeler order.
//! 3. [`load`] turns those states into a [`Partial`] automaton, whose other edges are pending.
//! 4. [`rounds`] inserts the pending edges. That makes new states, whose edges are pending in turn.
//! 5. [`encode`] reads the sequence out once nothing is pending.

mod encode;
mod load;
mod partial;
mod paths;
mod rounds;
mod seed;

use partial::Partial;
use rounds::Rounds;
use wdfa_automaton::LimitError;
use wdfa_seq::Word;

use crate::{Built, Error, MinWheeler, Phase, Stopped};

/// While the seed is loaded, a state also has its byte of text and what is left of the suffixes.
const LOADING_BYTES_PER_STATE: u64 = 2;

/// Runs with the narrowest slots that hold the classes and the letters.
pub(crate) fn run(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let has_few_classes = job.dfa.state_count() < u16::MAX.into();
    match (has_few_classes, job.dfa.alphabet().len()) {
        (true, ..=8) => run_as::<u16, u8>(job),
        (false, ..=8) => run_as::<u32, u8>(job),
        (true, _) => run_as::<u16, u32>(job),
        (false, _) => run_as::<u32, u32>(job),
    }
}

fn run_as<V: Word, M: Word>(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let mut partial = start::<V, M>(job)?;
    if let Err(reason) = grow(job, &mut partial) {
        return Err(Stopped { reason, copies: encode::count_copies(job.dfa, partial) }.into());
    }
    let collector = job.collector(partial.progress(Phase::Encode));
    Ok(encode::encode(partial, collector))
}

fn start<V: Word, M: Word>(job: &mut MinWheeler<'_>) -> Result<Partial<V, M>, LimitError> {
    let seed = paths::choose(job.dfa);
    // Fresh leaves keep some room to spare, and the tree above them takes a little.
    let leaf_bytes_per_state = Partial::<V, M>::SLOT_BYTES * 5 / 4;
    let loading_bytes = job.dfa.state_count() * (leaf_bytes_per_state + LOADING_BYTES_PER_STATE);
    let peak_bytes = seed.sorting_bytes().max(loading_bytes);
    job.monitor.prepare(Phase::Seed, peak_bytes)?;
    let sorted = seed.sort(&job.monitor.limits)?;
    job.monitor.prepare(Phase::Load, peak_bytes)?;
    Ok(load::load(job.dfa, sorted, job.shape))
}

/// Runs rounds until no edge is pending.
fn grow<V: Word, M: Word>(
    job: &mut MinWheeler<'_>,
    partial: &mut Partial<V, M>,
) -> Result<(), LimitError> {
    let mut rounds = Rounds::new(job.dfa, &job.monitor.limits);
    while !partial.pending.is_empty() {
        job.monitor.step(partial.progress(Phase::Grow), partial.working_bytes())?;
        rounds.run_one(partial)?;
    }
    job.monitor.step(partial.progress(Phase::Encode), partial.working_bytes())
}
