//! Turning an engine's states, in order, into the result.

use std::num::NonZeroU32;
use std::ops::Range;

use multiversion::multiversion;
use wdfa_automaton::{ClassFilter, ClassSample, MinDfa, State, WheelerBuilder};

use crate::copies::Copies;
use crate::stand_ins::StandIns;
use crate::{Built, Progress};

const MAX_BINS: u64 = 2048;

/// Reads the classes of stretches of states, on any thread.
pub(crate) struct Surveyor<'a> {
    dfa: &'a MinDfa,
    sampled: Option<&'a ClassFilter>,
    /// Sampled, accepting or with an open state, so that most states cost one lookup.
    notable: ClassFilter,
    /// The classes that have an open state, if any has.
    open_classes: Option<ClassFilter>,
    /// From the first accepting class to the last.
    accepting: Range<State>,
    bin_shift: u32,
    copies: Option<Copies>,
}

/// What one stretch of states adds to the result.
pub(crate) struct Survey {
    states: u32,
    accepting: Vec<u32>,
    sampled: Vec<(u32, State)>,
    of_open_classes: Vec<StateOfOpenClass>,
    bins: Vec<u32>,
    /// Scratch space.
    candidates: Vec<u32>,
}

/// A state whose class has an open state.
struct StateOfOpenClass {
    /// The state's number within its survey.
    state: u32,
    class: State,
    is_open: bool,
}

/// Takes the surveys in order. The engine gives `builder` the edges.
pub(crate) struct Assembly {
    pub(crate) builder: WheelerBuilder,
    states: u64,
    edges: u64,
    sample: Option<ClassSample>,
    stand_ins: StandIns,
    bins: Vec<u64>,
}

pub(crate) struct Collector<'a> {
    pub(crate) surveyor: Surveyor<'a>,
    pub(crate) assembly: Assembly,
    depth: Option<NonZeroU32>,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(
        dfa: &'a MinDfa,
        sampled: Option<&'a ClassFilter>,
        count_copies: bool,
        Progress { states, edges, depth, .. }: Progress,
        classes_of_open_states: &[State],
    ) -> Self {
        let mut notable =
            sampled.cloned().unwrap_or_else(|| ClassFilter::new(dfa.state_count(), None));
        let mut accepting: Option<Range<State>> = None;
        for class in dfa.accepting_states() {
            notable.insert(class);
            accepting.get_or_insert(class..class).end = class + 1;
        }
        let accepting = accepting.unwrap_or_default();
        let mut open_classes = None;
        for &class in classes_of_open_states {
            open_classes
                .get_or_insert_with(|| ClassFilter::new(dfa.state_count(), None))
                .insert(class);
            notable.insert(class);
        }
        let bin_shift = dfa.state_count().div_ceil(MAX_BINS).next_power_of_two().ilog2();
        let copies = count_copies.then(|| Copies::new(dfa));
        let surveyor =
            Surveyor { dfa, sampled, notable, open_classes, accepting, bin_shift, copies };
        let assembly = Assembly {
            builder: WheelerBuilder::new(dfa.alphabet().clone(), dfa.is_reversed(), edges),
            states: 0,
            edges,
            sample: sampled.map(|_| ClassSample::new(states)),
            stand_ins: StandIns::default(),
            bins: vec![0; surveyor.bin_count()],
        };
        Self { surveyor, assembly, depth: NonZeroU32::new(depth) }
    }

    pub(crate) fn finish(self) -> Built {
        let Assembly { builder, states, edges, sample, stand_ins, bins } = self.assembly;
        let mut automaton = builder.finish(states, edges).expect("each mark has its edge");
        let open_states = stand_ins.finish();
        if let Some(depth) = self.depth.filter(|_| !open_states.is_empty()) {
            automaton = automaton.with_open_states(&open_states, depth).expect("they are in order");
        }
        Built {
            automaton,
            sample,
            copies: self.surveyor.copies.map(Copies::into_counts),
            bin_shift: self.surveyor.bin_shift,
            bins,
        }
    }
}

impl Surveyor<'_> {
    fn bin_count(&self) -> usize {
        self.dfa.state_count().div_ceil(1 << self.bin_shift) as usize
    }

    pub(crate) fn start(&self) -> Survey {
        Survey {
            states: 0,
            accepting: vec![],
            sampled: vec![],
            of_open_classes: vec![],
            bins: vec![0; self.bin_count()],
            candidates: vec![],
        }
    }

    /// Adds the next states of a stretch of fewer than 2^32. `is_edgeless` takes an index of
    /// `classes`.
    pub(crate) fn survey(
        &self,
        classes: &[State],
        is_edgeless: impl Fn(usize) -> bool,
        survey: &mut Survey,
    ) {
        list_candidates(self, classes, &mut survey.bins, &mut survey.candidates);
        for &index in &survey.candidates {
            let class = classes[index as usize];
            let state = survey.states + index;
            let accepts = self.accepting.contains(&class)
                && self.notable.is_other(class)
                && self.dfa.is_accepting(class);
            if accepts {
                survey.accepting.push(state);
            }
            let has_open_state = self.open_classes.as_ref().is_some_and(|set| set.is_other(class));
            if has_open_state {
                let is_open = is_edgeless(index as usize);
                survey.of_open_classes.push(StateOfOpenClass { state, class, is_open });
            }
            // The notable classes are in the cache, and most of them are so only for being sampled.
            let is_otherwise_notable = accepts || has_open_state;
            let filter = if is_otherwise_notable {
                self.sampled
            } else {
                self.sampled.and(Some(&self.notable))
            };
            if filter.is_some_and(|filter| filter.contains(class)) {
                survey.sampled.push((state, class));
            }
        }
        survey.states += classes.len() as u32;
        if let Some(copies) = &self.copies {
            copies.add(classes);
        }
    }
}

/// Counts the classes in their bins, and lists the indexes of those that may be notable.
#[multiversion(targets("x86_64+bmi1+bmi2"))]
fn list_candidates<'a>(
    surveyor: &Surveyor<'a>,
    classes: &[State],
    bins: &mut [u32],
    candidates: &mut Vec<u32>,
) {
    surveyor.notable.list_candidates(classes, candidates);
    classes.iter().for_each(|&class| bins[(class >> surveyor.bin_shift) as usize] += 1);
}

impl Assembly {
    pub(crate) fn absorb(&mut self, survey: &Survey) {
        for &state in &survey.accepting {
            self.builder.accept(self.states + u64::from(state));
        }
        if let Some(sample) = &mut self.sample {
            for &(state, class) in &survey.sampled {
                sample.push(self.states + u64::from(state), class);
            }
        }
        for &StateOfOpenClass { state, class, is_open } in &survey.of_open_classes {
            self.stand_ins.add(self.states + u64::from(state), class, is_open);
        }
        self.bins.iter_mut().zip(&survey.bins).for_each(|(total, &more)| *total += u64::from(more));
        self.states += u64::from(survey.states);
    }
}
