//! The tuned engine: MinWheeler in sorted rounds, on one sequence.
//!
//! `docs/algorithm.md` has the argument, a glossary and a worked round. The steps are:
//!
//! 1. [`seed`] sorts long paths from the source, which hold most of the result. Their states become
//!    a [`Partial`] automaton, whose other edges are pending.
//! 2. [`rounds`] inserts the pending edges. That makes new states, whose edges are pending in turn.
//! 3. [`encode`] reads the sequence out once nothing is pending.
//!
//! A run to a depth first completes the seed to a spanning [`tree`], counts its rounds from there,
//! and lets [`close`] settle the edges that are pending after the last.

mod close;
mod encode;
mod letter_sets;
mod look_ahead;
mod marking;
mod partial;
mod rounds;
mod seed;
mod tree;

use letter_sets::LetterSets;
use marking::Marking;
use partial::Partial;
use rounds::Rounds;
use tree::SpanningTree;
use wdfa_automaton::{LimitError, State};
use wdfa_seq::{Bits, Word};

use crate::{Built, Error, MinWheeler, Phase, general};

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
    let (mut partial, tree) = seed::start::<V, K>(job, marking)?;
    match grow(job, &mut partial, tree) {
        Ok(open_classes) => {
            let collector = job.collector(partial.progress(Phase::Encode), &open_classes);
            drop(open_classes);
            Ok(encode::encode(partial, collector))
        }
        Err(reason) if job.explains_stops => {
            Err(job.stopped(reason, encode::count_copies(job.dfa, partial)))
        }
        Err(reason) => Err(job.stopped(reason, Vec::new())),
    }
}

/// Runs rounds until no edge is pending, or up to the depth. Returns the class of each open state.
fn grow<V: Word, K: Marking>(
    job: &mut MinWheeler<'_>,
    partial: &mut Partial<V, K>,
    tree: Option<SpanningTree<K::Marks>>,
) -> Result<Vec<State>, LimitError> {
    if let Some(tree) = tree {
        complete_tree(job, partial, &tree)?;
        // A tree that missed a class would make searches miss hits, so this is checked in every build.
        assert_eq!(partial.states, job.dfa.state_count(), "the tree has a state for each class");
        tree.add_other_edges(job.dfa, partial);
    }
    let marking = partial.sequence.counter().clone();
    let mut rounds = Rounds::new(job.dfa, marking, None, &job.monitor.limits);
    let mut open_classes = Vec::new();
    while !partial.pending.is_empty() {
        job.monitor.step(partial.progress(Phase::Grow), partial.working_bytes())?;
        if job.monitor.is_at_depth() {
            drop(rounds);
            open_classes = close::close(partial);
            break;
        }
        rounds.run_one(partial)?;
        job.monitor.go_deeper();
    }
    job.monitor.step(partial.progress(Phase::Encode), partial.working_bytes())?;
    Ok(open_classes)
}

/// Runs rounds on the edges of `tree` alone, until each class has a state.
fn complete_tree<V: Word, K: Marking>(
    job: &mut MinWheeler<'_>,
    partial: &mut Partial<V, K>,
    tree: &SpanningTree<K::Marks>,
) -> Result<(), LimitError> {
    let marking = partial.sequence.counter().clone();
    let mut rounds = Rounds::new(job.dfa, marking, Some(tree), &job.monitor.limits);
    while !partial.pending.is_empty() {
        let working_bytes = partial.working_bytes() + tree.heap_bytes(job.dfa);
        job.monitor.step(partial.progress(Phase::Grow), working_bytes)?;
        rounds.run_one(partial)?;
    }
    Ok(())
}
