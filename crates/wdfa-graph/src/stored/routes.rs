//! What gives the segments of a GFA graph linear coordinates: paths, walks and stable sequences.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::storage::huge_capacity;
use wdfa_automaton::{Attachments, Tag};

use super::segments::Segments;
use super::table::{Names, Table};
use crate::damage::Damage;
use crate::side::Side;

const HEADS: Tag = *b"PTHH";
pub(crate) const NAMES: Tag = *b"PTHN";
pub(crate) const STEPS: Tag = *b"PTHS";

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct RouteHead {
    /// The place of the route's first base on its sequence, from 0.
    start: u64,
    /// Where the route's steps end among those of all routes. The next route's start there.
    steps_end: u64,
}

/// A P line, a W line, or one segment of an rGFA stable sequence.
#[derive(Clone, Copy, Debug)]
pub struct NamedRoute<'a> {
    /// For a W line, its sample, haplotype and sequence between tabs. It has no line feed.
    pub name: &'a str,
    /// The place of the route's first base on its sequence, from 0.
    pub start: u64,
    /// The sides in the order of reading.
    pub steps: &'a [Side],
}

impl NamedRoute<'_> {
    /// The name of a P line for the route. One sequence may come in several W lines, which their starts tell
    /// apart. vg writes those in the same way.
    pub fn name_as_path(&self) -> String {
        let name = wdfa_io::path_name(self.name);
        if self.start > 0 { format!("{name}[{}]", self.start) } else { name.into_owned() }
    }

    /// The bases of the route that each step has, from 0. The ranges overlap as the links do.
    pub(crate) fn bases_of_steps(&self, segments: &Segments) -> impl Iterator<Item = Range<u64>> {
        let mut end = 0;
        self.steps.iter().enumerate().map(move |(number, &side)| {
            let start = end - u64::from(segments.overlap_before(self.steps, number));
            end = start + u64::from(segments.len_of(side.segment()));
            start..end
        })
    }
}

#[derive(Debug)]
pub(crate) struct Routes {
    heads: Table<RouteHead>,
    names: Names,
    steps: Table<Side>,
}

impl Routes {
    pub(crate) fn new(routes: &[NamedRoute<'_>]) -> Self {
        let mut heads = Vec::with_capacity(routes.len());
        let mut names = String::new();
        let mut steps = huge_capacity(routes.iter().map(|route| route.steps.len()).sum());
        for route in routes {
            names.extend([route.name, "\n"]);
            steps.extend_from_slice(route.steps);
            heads.push(RouteHead { start: route.start, steps_end: steps.len() as u64 });
        }
        Self { heads: Table::new(heads), names: Names::new(names), steps: Table::new(steps) }
    }

    /// Reads the routes, and checks all that the other methods rely on.
    pub(crate) fn read(sections: &Attachments, segments: &Segments) -> Result<Self, Damage> {
        let heads: Table<RouteHead> = Table::read(sections, HEADS)?;
        let names = Names::read(sections, NAMES)?;
        let steps: Table<Side> = Table::read(sections, STEPS)?;
        Damage::unless(heads.len() == names.len(), NAMES, "does not have one name a path")?;
        let ends = heads.iter().map(|head| head.steps_end);
        let are_sorted = ends.chain([steps.len() as u64]).is_sorted();
        Damage::unless(are_sorted, HEADS, "has paths out of order, or beyond the steps")?;
        let are_known = steps.iter().all(|&side| segments.has(side));
        Damage::unless(are_known, STEPS, "has a step on a segment that does not exist")?;
        Ok(Self { heads, names, steps })
    }

    pub(crate) fn attach(&self, sections: &mut Attachments) {
        self.heads.attach(sections, HEADS);
        self.names.attach(sections, NAMES);
        self.steps.attach(sections, STEPS);
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = NamedRoute<'_>> {
        (0..self.heads.len()).map(|number| NamedRoute {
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
