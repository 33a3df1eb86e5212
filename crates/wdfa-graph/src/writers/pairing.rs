//! Which positions of the graph each class of the minimum DFA stands for.
//!
//! The two are walked together. Where neither has a choice, both numbers go up by one with each
//! step, so a whole stretch is one [`ValueRun`] and none of its bases needs reading.

use std::ops::Range;

use hashbrown::HashSet;
use rayon::prelude::*;
use wdfa_automaton::{MinDfa, Positions, State};

use crate::position::{DirectedPosition, SampleValue};
use crate::stored::exits::{Port, Successors, TextPort};
use crate::stored::sample_map::{self, ValueRun};
use crate::stored::table::Directory;
use crate::stored::view::View;

/// Classes are handled in *groups* of 2^this. A walk stays in one group for long, so the group's
/// data stays in the cache. No stored run crosses the end of a group.
const GROUP_BITS: u32 = 14;
/// Breaks are looked up in blocks of 2^this classes.
const BREAK_BLOCK_BITS: u32 = 6;

/// A word has led to this class, and one of its walks has just read this position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    class: State,
    position: DirectedPosition,
}

struct Pairing<'a> {
    view: View<'a>,
    dfa: &'a MinDfa,
    unvisited: Vec<Pair>,
    successors: Successors,
}

/// The runs of the words that go from the first of `classes` and one of `entrances`, up to the class
/// at the range's end, if there is such a class. No word may leave `classes` by another way.
///
/// `values` are what the locate samples hold for the classes.
pub(crate) fn value_runs(
    view: View<'_>,
    dfa: &MinDfa,
    values: &Positions,
    classes: Range<State>,
    entrances: &[TextPort],
) -> Vec<ValueRun> {
    let mut runs = Vec::new();
    for_each_run(view, dfa, values, classes, entrances, |run| runs.push(run));
    sample_map::normalize(runs)
}

/// As [`value_runs`] for all classes, where the locate samples hold the classes themselves.
pub(crate) fn class_runs(view: View<'_>, dfa: &MinDfa, entrances: &[TextPort]) -> Vec<ValueRun> {
    let class_count = dfa.state_count() as State;
    let mut groups: Vec<Vec<ValueRun>> = vec![Vec::new(); group_of(class_count) + 1];
    let add_to_groups = |mut rest: ValueRun| {
        while rest.len > 0 {
            let room_in_group = (1 << GROUP_BITS) - rest.value.get() % (1 << GROUP_BITS);
            let len = rest.len.min(room_in_group);
            groups[group_of(rest.value.get())].push(ValueRun { len, ..rest });
            rest.value += len;
            rest.position += len;
            rest.len -= len;
        }
    };
    let values = Positions::identity(dfa.state_count());
    for_each_run(view, dfa, &values, 0..class_count, entrances, add_to_groups);
    let groups: Vec<Vec<ValueRun>> = groups.into_par_iter().map(sample_map::normalize).collect();
    groups.concat()
}

fn group_of(class: State) -> usize {
    (class >> GROUP_BITS) as usize
}

/// Reports the runs of [`value_runs`] as the walk finds them: in any order, and overlapping.
fn for_each_run(
    view: View<'_>,
    dfa: &MinDfa,
    values: &Positions,
    classes: Range<State>,
    entrances: &[TextPort],
    mut report: impl FnMut(ValueRun),
) {
    let breaks = breaks(dfa, values, classes.clone());
    let offsets = breaks.iter().map(|class| u64::from(class - classes.start));
    let directory = Directory::new(offsets, BREAK_BLOCK_BITS);
    let next_break = |class: State| {
        let block = directory.block((class - classes.start).into());
        breaks[block.start + breaks[block].partition_point(|&at| at < class)]
    };

    let mut pairing =
        Pairing { view, dfa, unvisited: Vec::new(), successors: Successors::default() };
    for &entrance in entrances {
        pairing.step_from(classes.start, view.port(entrance));
    }
    // The pairs that have been stepped from, by group.
    let mut branched = vec![HashSet::<Pair>::new(); group_of(classes.end - classes.start) + 1];
    while let Some(Pair { class, position }) = pairing.unvisited.pop() {
        let later_in_stretch = view.stretch_at(position).end - position - 1;
        let steps = (next_break(class) - class).min(later_in_stretch);
        let value = SampleValue::new(values.get(class));
        report(ValueRun { value, position, len: steps + 1 });
        let last = Pair { class: class + steps, position: position + steps };
        if last.class != classes.end && branched[group_of(last.class - classes.start)].insert(last)
        {
            pairing.step_from(last.class, Port::after(last.position));
        }
    }
}

/// The classes after which the next class and value need not follow, and the end. Sorted.
fn breaks(dfa: &MinDfa, values: &Positions, classes: Range<State>) -> Vec<State> {
    let is_to_the_end = u64::from(classes.end) == dfa.state_count();
    let end_block = if is_to_the_end { dfa.block_count() } else { dfa.block_of(classes.end) };
    let blocks = dfa.block_of(classes.start)..end_block;
    let forks = blocks.filter_map(|block| {
        let class = dfa.junction(block);
        dfa.block_edges(block).iter().any(|edge| edge.target != class + 1).then_some(class)
    });
    let mut breaks: Vec<State> = forks.chain(values.run_ends(classes.clone())).collect();
    breaks.sort();
    breaks.push(classes.end);
    breaks
}

impl Pairing<'_> {
    /// Notes the pairs that one more base leads to.
    fn step_from(&mut self, class: State, port: Port) {
        for &position in self.view.exits().positions_from(port, &mut self.successors) {
            for base in self.view.bases(position) {
                let letter = self.dfa.alphabet().letter(base.character().into());
                let next = letter.and_then(|letter| self.dfa.next(class, letter));
                let class = next.expect("every walk spells a word");
                self.unvisited.push(Pair { class, position });
            }
        }
    }
}
