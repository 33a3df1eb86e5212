//! What gives the segments of a GFA graph linear coordinates: paths, walks and stable sequences.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Record, Tag};

use super::segments::{Segments, Side};
use super::table::{Table, Texts};

const HEADS: Tag = *b"PTHH";
const NAMES: Tag = *b"PTHN";
const STEPS: Tag = *b"PTHS";

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RouteHead {
    /// The coordinate of its first base, from 0.
    pub(super) start: u64,
    /// Where its steps end among those of all routes. They start where the last route's end.
    pub(super) steps_end: u64,
}

/// A P line, a W line, or one segment of an rGFA stable sequence.
pub(crate) struct Route<'a> {
    /// For a W line, its sample, haplotype and sequence between tabs.
    pub(crate) name: &'a str,
    pub(crate) start: u64,
    pub(crate) steps: &'a [Side],
}

#[derive(Debug)]
pub(crate) struct Routes {
    heads: Table<RouteHead>,
    names: Texts,
    steps: Table<Side>,
}

impl Routes {
    pub(super) fn new(heads: Vec<RouteHead>, names: Texts, steps: Vec<Side>) -> Self {
        Self { heads: Table::new(heads), names, steps: Table::new(steps) }
    }

    /// Nothing, unless the sections hold all that the other methods rely on.
    pub(super) fn read(record: &Record, segments: &Segments) -> Option<Self> {
        let heads: Table<RouteHead> = Table::read(record, HEADS)?;
        let names = Texts::read(record, NAMES)?;
        let steps: Table<Side> = Table::read(record, STEPS)?;
        let is_sound = heads.len() == names.len()
            && heads.iter().map(|head| head.steps_end).chain([steps.len() as u64]).is_sorted()
            && steps.iter().all(|&side| segments.has(side));
        is_sound.then_some(Self { heads, names, steps })
    }

    pub(super) fn attach(&self, record: &mut Record) {
        self.heads.attach(record, HEADS);
        self.names.attach(record, NAMES);
        self.steps.attach(record, STEPS);
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Route<'_>> {
        (0..self.heads.len()).map(|number| Route {
            name: self.names.get(number),
            start: self.heads[number].start,
            steps: &self.steps[self.steps_of(number)],
        })
    }

    fn steps_of(&self, number: usize) -> Range<usize> {
        let start = number.checked_sub(1).map_or(0, |before| self.heads[before].steps_end);
        start as usize..self.heads[number].steps_end as usize
    }
}
