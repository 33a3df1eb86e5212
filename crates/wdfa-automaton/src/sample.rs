//! What an index asks the engine to remember of its states' classes.

use std::num::NonZeroU32;

use hashbrown::HashMap;

use crate::State;
use crate::storage::{huge_capacity, huge_vec};

/// A set of *classes*, the states of a minimum DFA, at one bit each.
#[derive(Debug, PartialEq, Eq)]
pub struct ClassSet(Vec<u64>);

/// A set is read at random, so a clone needs huge pages too.
impl Clone for ClassSet {
    fn clone(&self) -> Self {
        let mut words = huge_capacity(self.0.len());
        words.extend(&self.0);
        Self(words)
    }
}

impl ClassSet {
    /// The empty set over `class_count` classes. The other methods may panic on a class that is not
    /// below that count.
    pub fn new(class_count: u64) -> Self {
        Self(huge_vec(0, class_count.div_ceil(64) as usize))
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

/// A chromosome has a bit for each such group in half a megabyte.
const GROUP_CLASSES: State = 16;
/// A filter has at most 2^this regions, so that their bits stay in the cache.
const MAX_REGION_BITS: u32 = 23;

/// The classes that are multiples of a rate, and a few others.
///
/// The engine tests every state of its result against this, in no useful order. So it
/// answers nearly always from memory that stays in the cache.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassFilter {
    /// 2^64 / rate, rounded up: a multiple of the rate times this wraps to less than it.
    reciprocal: Option<u64>,
    /// For each group of classes that holds one of the others, a bit for each of its classes.
    others: HashMap<State, u16>,
    /// The keys of `others`.
    groups: ClassSet,
    /// The same for regions of 2^`region_shift` classes, which in a genome are several groups.
    regions: ClassSet,
    region_shift: u32,
}

impl ClassFilter {
    /// The multiples of `rate` among `class_count` classes, or no class.
    pub fn new(class_count: u64, rate: Option<NonZeroU32>) -> Self {
        let class_bits = class_count.next_power_of_two().ilog2();
        let region_shift = class_bits.saturating_sub(MAX_REGION_BITS).max(GROUP_CLASSES.ilog2());
        Self {
            regions: ClassSet::new((class_count >> region_shift) + 1),
            region_shift,
            reciprocal: rate.map(|rate| (u64::MAX / u64::from(rate.get())).wrapping_add(1)),
            others: HashMap::new(),
            groups: ClassSet::new(class_count.div_ceil(GROUP_CLASSES.into())),
        }
    }

    /// The rate whose multiples are members, if there is one.
    pub fn rate(&self) -> Option<u64> {
        // The reciprocal of 1 wraps to zero.
        self.reciprocal.map(|reciprocal| u64::MAX / reciprocal.wrapping_sub(1))
    }

    /// Adds `class`.
    pub fn insert(&mut self, class: State) {
        *self.others.entry(class / GROUP_CLASSES).or_default() |= 1 << (class % GROUP_CLASSES);
        self.groups.insert(class / GROUP_CLASSES);
        self.regions.insert(class >> self.region_shift);
    }

    /// A test without branches that passes every member, and few other classes.
    #[inline(always)]
    pub fn may_contain(&self, class: State) -> bool {
        self.is_multiple(class) | self.groups.contains(class / GROUP_CLASSES)
    }

    /// Replaces `indexes` by those of the `classes` that pass [`ClassFilter::may_contain`].
    #[inline(always)]
    pub fn list_candidates(&self, classes: &[State], indexes: &mut Vec<u32>) {
        indexes.clear();
        for (first_index, some_classes) in (0..).step_by(64).zip(classes.chunks(64)) {
            let is_near = |class: State| {
                self.is_multiple(class) | self.regions.contains(class >> self.region_shift)
            };
            let mut bits =
                some_classes.iter().rfold(0, |bits, &class| bits << 1 | u64::from(is_near(class)));
            while bits != 0 {
                indexes.push(first_index + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        if self.region_shift > GROUP_CLASSES.ilog2() {
            // This loop has no branch on a lookup either, so that its cache misses overlap.
            let mut kept = 0;
            for place in 0..indexes.len() {
                let index = indexes[place];
                indexes[kept] = index;
                kept += usize::from(self.may_contain(classes[index as usize]));
            }
            indexes.truncate(kept);
        }
    }

    /// Whether `class` is a member.
    #[inline]
    pub fn contains(&self, class: State) -> bool {
        self.is_multiple(class) || self.is_other(class)
    }

    /// Whether `class` was inserted.
    #[inline]
    pub fn is_other(&self, class: State) -> bool {
        let group = class / GROUP_CLASSES;
        let has_it = |members: &u16| members >> (class % GROUP_CLASSES) & 1 == 1;
        self.groups.contains(group) && self.others.get(&group).is_some_and(has_it)
    }

    #[inline(always)]
    fn is_multiple(&self, class: State) -> bool {
        self.reciprocal
            .is_some_and(|factor| factor.wrapping_mul(class.into()) <= factor.wrapping_sub(1))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_candidates_are_the_same_whatever_the_size_of_the_regions() {
        for class_count in [5000, 1 << 30] {
            let mut filter = ClassFilter::new(class_count, NonZeroU32::new(32));
            let first = class_count as State - 5000;
            (first..first + 5000).step_by(701).for_each(|class| filter.insert(class));
            let classes: Vec<State> = (0..5000).map(|number| first + number * 7 % 5000).collect();
            let mut candidates = Vec::new();
            filter.list_candidates(&classes, &mut candidates);
            let expected = (0..5000).filter(|&index| filter.may_contain(classes[index as usize]));
            assert!(candidates.iter().copied().eq(expected) && candidates.len() < 400);
            assert_eq!(filter.region_shift > 4, class_count > 5000);
        }
    }
}
