//! The segments of a GFA graph: their names and lengths, and which are near each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use bytemuck::{Pod, Zeroable};
use hashbrown::HashSet;
use wdfa_automaton::{Record, Tag};

use super::table::{Table, Texts};

const NAMES: Tag = *b"SEGN";
const STARTS: Tag = *b"SEGS";
const LINKS: Tag = *b"SEGL";

/// A segment in a direction: twice its number, plus one if it is read backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Side(pub(super) u32);

/// A walk can go from the end of one side to the start of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SideLink {
    pub(super) from: Side,
    pub(super) to: Side,
}

/// A base has one *coordinate*, whichever way it is read: its place if the segments stood end to end.
#[derive(Debug)]
pub(crate) struct Segments {
    names: Texts,
    /// The coordinate of each one's first base, and then the number of bases.
    starts: Table<u32>,
    /// Sorted, and each on both strands.
    links: Table<SideLink>,
}

impl Side {
    pub(crate) fn segment(self) -> u32 {
        self.0 / 2
    }

    pub(crate) fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub(crate) fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Segments {
    pub(super) fn new(names: Texts, starts: Vec<u32>, mut links: Vec<SideLink>) -> Self {
        let mirror =
            |link: &SideLink| SideLink { from: link.to.flipped(), to: link.from.flipped() };
        links.sort_unstable();
        links.dedup();
        let mirrored: Vec<SideLink> = links.iter().map(mirror).collect();
        links.extend(mirrored);
        links.sort_unstable();
        links.dedup();
        Self { names, starts: Table::new(starts), links: Table::new(links) }
    }

    /// Nothing, unless the sections hold all that the other methods rely on.
    pub(super) fn read(record: &Record) -> Option<Self> {
        let segments = Self {
            names: Texts::read(record, NAMES)?,
            starts: Table::read(record, STARTS)?,
            links: Table::read(record, LINKS)?,
        };
        let is_sound = segments.starts.len() == segments.names.len() + 1
            && segments.starts[0] == 0
            && segments.starts.is_sorted_by(|a, b| a < b)
            && segments.links.is_sorted()
            && segments.links.iter().all(|link| segments.has(link.from) && segments.has(link.to));
        is_sound.then_some(segments)
    }

    pub(super) fn attach(&self, record: &mut Record) {
        self.names.attach(record, NAMES);
        self.starts.attach(record, STARTS);
        self.links.attach(record, LINKS);
    }

    pub(super) fn has(&self, side: Side) -> bool {
        side.segment() < self.count()
    }

    pub(crate) fn count(&self) -> u32 {
        self.names.len() as u32
    }

    pub(crate) fn name(&self, segment: u32) -> &str {
        self.names.get(segment as usize)
    }

    pub(crate) fn len_of(&self, segment: u32) -> u32 {
        self.starts[segment as usize + 1] - self.starts[segment as usize]
    }

    /// The coordinate of the base that comes after `bases_read` of a side.
    pub(crate) fn coordinate(&self, side: Side, bases_read: u32) -> u32 {
        let segment = side.segment() as usize;
        match side.is_forward() {
            true => self.starts[segment] + bases_read,
            false => self.starts[segment + 1] - 1 - bases_read,
        }
    }

    /// The coordinates that are at most `reach` steps from one, along segments and links either way.
    pub(crate) fn around(&self, coordinate: u32, reach: u32) -> Vec<RangeInclusive<u32>> {
        /// A side whose last base is some steps away.
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Exit {
            steps: Reverse<u32>,
            side: Side,
        }
        let segment = self.starts.partition_point(|&start| start <= coordinate) - 1;
        let first = self.starts[segment];
        let last = self.starts[segment + 1] - 1;
        let own = first.max(coordinate.saturating_sub(reach))
            ..=last.min(coordinate.saturating_add(reach));
        let mut ranges = vec![own];

        let forward = Side(2 * segment as u32);
        let mut exits = BinaryHeap::from([
            Exit { steps: Reverse(last - coordinate), side: forward },
            Exit { steps: Reverse(coordinate - first), side: forward.flipped() },
        ]);
        let mut taken = HashSet::new();
        while let Some(Exit { steps: Reverse(steps), side }) = exits.pop() {
            if steps >= reach || !taken.insert(side) {
                continue;
            }
            for next in self.successors(side) {
                let len = self.len_of(next.segment());
                let entrance = self.coordinate(next, 0);
                let furthest = self.coordinate(next, len.min(reach - steps) - 1);
                ranges.push(entrance.min(furthest)..=entrance.max(furthest));
                exits.push(Exit { steps: Reverse(steps.saturating_add(len)), side: next });
                // Turning back at once leads to the other alleles of a bubble.
                exits.push(Exit { steps: Reverse(steps + 1), side: next.flipped() });
            }
        }
        ranges
    }

    fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        let later = &self.links[self.links.partition_point(|link| link.from < side)..];
        later.iter().take_while(move |link| link.from == side).map(|link| link.to)
    }
}
