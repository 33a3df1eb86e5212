//! The tuned engine: MinWheeler in sorted rounds, on one sequence.
//!
//! `docs/algorithm.md` has the argument, a glossary and a worked round. The steps are:
//!
//! 1. [`seed`] sorts long paths from the source, which hold most of the result. Their states become
//!    a [`Partial`] automaton, whose other edges are pending.
//! 2. [`rounds`] inserts the pending edges. That makes new states, whose edges are pending in turn.
//! 3. [`encode`] reads the sequence out once nothing is pending.

mod encode;
mod letter_sets;
mod look_ahead;
mod marking;
mod partial;
mod rounds;
mod seed;

use letter_sets::LetterSets;
use marking::Marking;
use partial::Partial;
use rounds::Rounds;
use wdfa_automaton::LimitError;
use wdfa_seq::{Bits, Word};

use crate::{Built, Error, MinWheeler, Phase, Stopped, general};

/// Runs with the narrowest slots that hold the classes and the letters.
pub(crate) fn run(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let has_few_classes = job.dfa.state_count() < u16::MAX.into();
    match job.dfa.alphabet().len() {
        ..=8 if has_few_classes => run_as::<u16, _>(job, Bits::<u8>::default()),
        ..=8 => run_as::<u32, _>(job, Bits::<u8>::default()),
        9..=32 => run_as::<u32, _>(job, Bits::<u32>::default()),
        33..=64 => run_with_sets::<64>(job),
        65..=128 => run_with_sets::<128>(job),
        _ => run_with_sets::<256>(job),
    }
}

fn run_with_sets<const N: usize>(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    match LetterSets::<N>::new(job.dfa) {
        Some(sets) => run_as::<u32, _>(job, sets),
        None => general::run(job),
    }
}

fn run_as<V: Word, K: Marking>(job: &mut MinWheeler<'_>, marking: K) -> Result<Built, Error> {
    let mut partial = seed::start::<V, K>(job, marking)?;
    if let Err(reason) = grow(job, &mut partial) {
        let copies =
            if job.explains_stops { encode::count_copies(job.dfa, partial) } else { Vec::new() };
        return Err(Stopped { reason, copies }.into());
    }
    let collector = job.collector(partial.progress(Phase::Encode));
    Ok(encode::encode(partial, collector))
}

/// Runs rounds until no edge is pending.
fn grow<V: Word, K: Marking>(
    job: &mut MinWheeler<'_>,
    partial: &mut Partial<V, K>,
) -> Result<(), LimitError> {
    let mut rounds = Rounds::new(job.dfa, partial.sequence.counter().clone(), &job.monitor.limits);
    while !partial.pending.is_empty() {
        job.monitor.step(partial.progress(Phase::Grow), partial.working_bytes())?;
        rounds.run_one(partial)?;
    }
    job.monitor.step(partial.progress(Phase::Encode), partial.working_bytes())
}
