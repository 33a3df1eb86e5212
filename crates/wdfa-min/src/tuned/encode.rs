//! Reading the finished sequence out, and freeing it on the way.

use std::cell::LazyCell;

use rayon::prelude::*;
use wdfa_automaton::storage::return_freed_memory;
use wdfa_automaton::{MinDfa, State, WheelerBuilder};
use wdfa_seq::{Leaf, Word};

use super::marking::Marking;
use super::partial::{Partial, is_separator, separator};
use crate::Built;
use crate::collect::{Assembly, Collector, Survey, Surveyor};
use crate::copies::Copies;

/// One thread reads this many leaves at a time.
const TASK_LEAVES: usize = 256;
/// A wave of tasks is read before its slots and samples are appended. It has at most this many tasks
/// and this share of the leaves, which bounds the memory between.
const WAVE_TASKS: usize = 32;
const MIN_WAVES: usize = 16;

/// The leaves are read in lots that end at these sixteenths of them. The memory of each lot goes back to the
/// system once it is read. The result is some seven times smaller than the sequence, so it then adds little to the peak.
const LOT_ENDS: [usize; 4] = [1, 3, 7, 16];
const MIN_TRIMMED_LEAVES: usize = 1 << 15;

/// The slots of some leaves, without separators.
enum Slots {
    /// As [`WheelerBuilder::push_slots`] takes them.
    Packed(Vec<u8>),
    /// Each state's marks, or `None` for one more edge into the state before.
    Wide(Vec<Option<u32>>),
}

/// A slot, with what its neighbour tells of it.
struct Slot<V, M> {
    class: V,
    /// Whether it is the first of its run, and so stands for a state.
    opens_state: bool,
    letters: M,
}

#[inline(always)]
fn slots<V: Word, M: Word>(leaf: &Leaf<V, M>) -> impl Iterator<Item = Slot<V, M>> {
    let mut previous = leaf.previous().unwrap_or(separator(0));
    leaf.values().iter().zip(leaf.marks()).map(move |(&class, &letters)| {
        let opens_state = class != previous;
        previous = class;
        Slot { class, opens_state, letters }
    })
}

/// The classes of the states that open in `leaf`.
fn classes<'a, V: Word, M: Word>(leaf: &Leaf<V, M>, buffer: &'a mut Vec<State>) -> &'a [State] {
    buffer.resize(buffer.len().max(leaf.values().len()), 0);
    let mut len = 0;
    // Every class is written, and only those that count are kept, which needs no branch.
    for slot in slots(leaf) {
        buffer[len] = slot.class.widen();
        len += usize::from(slot.opens_state & !is_separator(slot.class));
    }
    &buffer[..len]
}

/// Whether each state that opens in `leaf` has no edge.
fn list_edgeless<V: Word, M: Word>(leaf: &Leaf<V, M>) -> Vec<bool> {
    let states = slots(leaf).filter(|slot| slot.opens_state && !is_separator(slot.class));
    states.map(|slot| slot.letters == M::default()).collect()
}

fn pack<V: Word, M: Word>(leaf: &Leaf<V, M>, packed: &mut Vec<u8>) {
    let byte = |opens_state: bool, letters: M| {
        if opens_state { letters.widen() as u8 } else { WheelerBuilder::REPEAT }
    };
    let values = leaf.values();
    let marks = leaf.marks();
    let has_separator = values.iter().fold(false, |found, &value| found | is_separator(value));
    if has_separator {
        let kept = slots(leaf).filter(|slot| !is_separator(slot.class));
        packed.extend(kept.map(|slot| byte(slot.opens_state, slot.letters)));
        return;
    }
    // Comparing two slices vectorises, where carrying the previous value along does not.
    packed.push(byte(leaf.previous() != Some(values[0]), marks[0]));
    let later = values.iter().zip(&values[1..]).zip(&marks[1..]);
    packed.extend(later.map(|((before, value), &letters)| byte(before != value, letters)));
}

fn read<V: Word, M: Word>(
    leaves: &[Box<Leaf<V, M>>],
    letters: usize,
    surveyor: &Surveyor<'_>,
) -> (Slots, Survey) {
    let mut survey = surveyor.start();
    let mut buffer = Vec::new();
    let mut read = if letters <= WheelerBuilder::MAX_SLOT_LETTERS {
        Slots::Packed(Vec::with_capacity(leaves.len() * 512))
    } else {
        Slots::Wide(Vec::new())
    };
    for leaf in leaves {
        // Few leaves have a class with an open state, so the list is made only when it is asked for.
        let is_edgeless = LazyCell::new(|| list_edgeless(leaf));
        surveyor.survey(classes(leaf, &mut buffer), |index| is_edgeless[index], &mut survey);
        match &mut read {
            Slots::Packed(packed) => pack(leaf, packed),
            Slots::Wide(wide) => {
                let kept = slots(leaf).filter(|slot| !is_separator(slot.class));
                wide.extend(kept.map(|slot| slot.opens_state.then_some(slot.letters.widen())));
            }
        }
    }
    (read, survey)
}

fn append<K: Marking>(assembly: &mut Assembly, slots: &Slots, marking: &K) {
    let wide = match slots {
        Slots::Packed(packed) => return assembly.builder.push_slots(packed),
        Slots::Wide(wide) => wide,
    };
    for &slot in wide {
        match slot {
            Some(marks) => assembly.builder.push_state(1, marking.letters(K::Marks::narrow(marks))),
            None => assembly.builder.push_repeat(),
        }
    }
}

pub(super) fn encode<V: Word, K: Marking>(
    partial: Partial<V, K>,
    mut collector: Collector<'_>,
) -> Built {
    let Partial { sequence, letters, pending, .. } = partial;
    drop(pending);
    let marking = sequence.counter().clone();
    let mut unread = sequence.into_leaves().into_iter();
    let leaf_count = unread.len();
    let wave_tasks = (leaf_count / TASK_LEAVES / MIN_WAVES).clamp(1, WAVE_TASKS);
    // Leaves are freed a lot at a time, and not as they are read. Each allocation among millions of scattered free
    // blocks would have the allocator sort those, while the other threads wait for its lock.
    let mut finished = Vec::new();
    for sixteenths in LOT_ENDS {
        let leaves_after = leaf_count - leaf_count * sixteenths / 16;
        let lot_len = unread.len() - leaves_after;
        let lot: Vec<_> = unread.by_ref().take(lot_len).collect();
        let free_finished = || {
            let is_worth_trimming = !finished.is_empty() && leaf_count >= MIN_TRIMMED_LEAVES;
            drop(finished);
            if is_worth_trimming {
                return_freed_memory();
            }
        };
        rayon::join(free_finished, || {
            read_in_waves(&lot, wave_tasks, letters, &marking, &mut collector)
        });
        finished = lot;
    }
    rayon::join(|| collector.finish(), || drop(finished)).0
}

/// Gives `collector` the states of `leaves`. One wave of tasks is appended, which is sequential, while the next is read.
fn read_in_waves<V: Word, K: Marking>(
    leaves: &[Box<Leaf<V, K::Marks>>],
    wave_tasks: usize,
    letters: usize,
    marking: &K,
    Collector { surveyor, assembly, .. }: &mut Collector<'_>,
) {
    let mut waves = leaves.chunks(wave_tasks * TASK_LEAVES);
    let mut ready: Vec<(Slots, Survey)> = Vec::new();
    while waves.len() > 0 || !ready.is_empty() {
        let tasks = waves.next().unwrap_or_default().par_chunks(TASK_LEAVES).with_max_len(1);
        let append_ready = || {
            for (slots, survey) in &ready {
                append(assembly, slots, marking);
                assembly.absorb(survey);
            }
        };
        let read_wave = || tasks.map(|task| read(task, letters, surveyor)).collect();
        let ((), just_read) = rayon::join(append_ready, read_wave);
        ready = just_read;
    }
}

pub(super) fn count_copies<V: Word, K: Marking>(dfa: &MinDfa, partial: Partial<V, K>) -> Vec<u32> {
    drop(partial.pending);
    let copies = Copies::new(dfa);
    let leaves = partial.sequence.into_leaves().into_par_iter();
    leaves.for_each_init(Vec::new, |buffer, leaf| copies.add(classes(&leaf, buffer)));
    copies.into_counts()
}
