//! What an index asks the engine to remember of its states' classes.

use crate::State;

/// A set of minimum-DFA states, at one bit each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassSet(Vec<u64>);

impl ClassSet {
    /// The empty set over `class_count` classes. The other methods panic far beyond that count.
    pub fn new(class_count: u64) -> Self {
        Self(vec![0; class_count.div_ceil(64) as usize])
    }

    /// Adds `class`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, class: State) -> bool {
        let is_new = !self.contains(class);
        self.0[class as usize / 64] |= 1 << (class % 64);
        is_new
    }

    /// Adds all of `classes`, a word at a time.
    pub fn insert_range(&mut self, mut classes: std::ops::Range<State>) {
        while !classes.is_empty() {
            let (offset, len) = (classes.start % 64, classes.end - classes.start);
            let taken = len.min(64 - offset);
            self.0[classes.start as usize / 64] |= (u64::MAX >> (64 - taken)) << offset;
            classes.start += taken;
        }
    }

    /// Whether `class` is in the set.
    #[inline]
    pub fn contains(&self, class: State) -> bool {
        (self.0[class as usize / 64] >> (class % 64)) & 1 == 1
    }
}

/// Some states of a Wheeler DFA with their classes: a bit a state and 4 bytes a sample.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClassSample {
    marks: Vec<u64>,
    classes: Vec<State>,
}

impl ClassSample {
    /// No samples yet, with room for the marks of `state_count` states.
    pub fn new(state_count: u64) -> Self {
        Self { marks: vec![0; state_count.div_ceil(64) as usize], classes: Vec::new() }
    }

    /// Notes the class of a state that is larger than all the earlier ones.
    #[inline]
    pub fn push(&mut self, state: u64, class: State) {
        self.marks[(state / 64) as usize] |= 1 << (state % 64);
        self.classes.push(class);
    }

    /// A bit for each state, lowest first, that is set if it is sampled, and the sampled classes.
    pub fn into_parts(self) -> (Vec<u64>, Vec<State>) {
        (self.marks, self.classes)
    }
}
