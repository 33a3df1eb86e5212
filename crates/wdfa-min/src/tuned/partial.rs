//! The automaton while it grows, as one sequence.
//!
//! The sequence has a *slot* for the source, and then for each letter a *stretch* with a slot for
//! each edge that reads it, ordered by origin. A slot holds the class of its edge's target, and a
//! separator ends the source's slot and each stretch:
//!
//! ```text
//! source | edges that read a | edges that read b |
//! ```
//!
//! The states are the *runs* of equal class, and a run's *marks* are its outgoing letters. So the
//! `a`-edge of the k-th run with mark `a` is the k-th slot of `a`'s stretch.

use wdfa_automaton::State;
use wdfa_seq::{Insertion, RunSequence, Word};

use super::marking::Marking;
use crate::{Phase, Progress};

/// The source's slot and its separator.
const SLOTS_BEFORE_STRETCHES: u64 = 2;

/// The automaton so far. `V` holds a class, and `K` says how marks hold letters.
pub(super) struct Partial<V: Word, K: Marking> {
    pub(super) sequence: RunSequence<V, K::Marks, K>,
    /// The missing edges, each as the slot that it will be, in order.
    pub(super) pending: Vec<Insertion<V>>,
    pub(super) states: u64,
    pub(super) letters: usize,
}

/// The value that ends a stretch. It is no class, and two take turns so that those around an empty
/// stretch are not one run.
pub(super) fn separator<V: Word>(stretch: usize) -> V {
    V::narrow(State::MAX - stretch as State % 2)
}

#[inline(always)]
pub(super) fn is_separator<V: Word>(value: V) -> bool {
    value.widen() >= separator::<V>(1).widen()
}

/// Where each letter's stretch starts, given how many edges each has.
pub(super) fn stretch_starts(edge_counts: &[u64]) -> impl Iterator<Item = u64> {
    let mut next_start = SLOTS_BEFORE_STRETCHES;
    edge_counts.iter().map(move |edges| {
        let start = next_start;
        next_start += edges + 1;
        start
    })
}

impl<V: Word, K: Marking> Partial<V, K> {
    /// A slot's class and marks.
    const SLOT_BYTES: u64 = (size_of::<V>() + size_of::<K::Marks>()) as u64;

    /// An edge that a round finds is held twice: in its letter's list, and then among the pending.
    pub(super) const FOUND_EDGE_BYTES: u64 = 2 * size_of::<Insertion<V>>() as u64;

    /// What a seed of this many states takes once it is loaded.
    pub(super) fn fresh_bytes(states: u64) -> u64 {
        RunSequence::<V, K::Marks, K>::fresh_bytes(states)
    }

    pub(super) fn progress(&self, phase: Phase) -> Progress {
        let edges = self.sequence.len() - SLOTS_BEFORE_STRETCHES - self.letters as u64;
        Progress::new(phase, self.states, edges, self.pending.len() as u64)
    }

    /// The sequence's memory after the next round, if its new slots leave their leaves half full.
    pub(super) fn grown_bytes(&self) -> u64 {
        self.sequence.heap_bytes() as u64 + self.pending.len() as u64 * 2 * Self::SLOT_BYTES
    }

    /// The memory at the peak of the next round, if that finds twice the edges that it inserts.
    pub(super) fn working_bytes(&self) -> u64 {
        self.grown_bytes() + 2 * self.pending.len() as u64 * Self::FOUND_EDGE_BYTES
    }
}
