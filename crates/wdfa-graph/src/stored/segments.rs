//! The segments of a GFA graph: their names and lengths, and which are near each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use bytemuck::{Pod, Zeroable};
use hashbrown::HashSet;
use wdfa_automaton::storage::huge_capacity;
use wdfa_automaton::{Attachments, Lists, Tag};

use super::table::{Names, Table};
use crate::damage::Damage;
use crate::position::Coordinate;
use crate::side::Side;
use crate::strand::Strand;

pub(crate) const NAMES: Tag = *b"SEGN";
pub(crate) const STARTS: Tag = *b"SEGS";
pub(crate) const LINKS: Tag = *b"SEGL";
pub(crate) const OVERLAPS: Tag = *b"SEGO";

/// A walk can go from the end of one side to the start of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SideLink {
    pub(crate) from: Side,
    pub(crate) to: Side,
}

/// The segments of a stored GFA graph, numbered from 0 as a [`Side`] numbers them.
#[derive(Debug)]
pub struct Segments {
    names: Names,
    /// The coordinate of each segment's first base, and then the one after the last segment.
    starts: Table<Coordinate>,
    /// Sorted, and each on both strands.
    links: Table<SideLink>,
    /// For each link, the bases that its two sides share. The table is empty if all links are blunt.
    overlaps: Table<u32>,
}

/// A side whose last base is some steps away from where a search began. The nearest sorts last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SideEnd {
    steps: Reverse<u32>,
    side: Side,
}

/// One base of a side.
#[derive(Clone, Copy)]
pub(crate) struct SideBase {
    pub(crate) side: Side,
    pub(crate) bases_before: u32,
}

/// The `links` between `segment_count` segments, as they are stored.
fn sorted_on_both_strands(
    segment_count: usize,
    links: impl Iterator<Item = SideLink> + Clone,
) -> Vec<SideLink> {
    let key = |side: Side| side.index() as u32;
    let on_both_strands =
        |SideLink { from, to }| [(key(from), to), (key(to.flipped()), from.flipped())];
    let successors = Lists::of_sets(2 * segment_count, links.flat_map(on_both_strands));
    let mut sorted = huge_capacity(successors.item_count());
    for segment in 0..segment_count {
        for from in Strand::BOTH.map(|strand| Side::new(segment, strand)) {
            sorted.extend(successors.of(key(from)).iter().map(|&to| SideLink { from, to }));
        }
    }
    sorted
}

impl Segments {
    /// Each of the `links` may be given on either strand, and several times.
    pub(crate) fn new(
        names: Names,
        starts: Vec<Coordinate>,
        links: impl Iterator<Item = SideLink> + Clone,
    ) -> Self {
        let links = Table::new(sorted_on_both_strands(names.len(), links));
        Self { names, starts: Table::new(starts), links, overlaps: Table::new(Vec::new()) }
    }

    /// The same segments, whose links have the overlaps that `overlap_of` gives for their sides.
    pub(crate) fn with_overlaps(self, overlap_of: impl Fn(Side, Side) -> u32) -> Self {
        let overlaps = self.links.iter().map(|link| overlap_of(link.from, link.to)).collect();
        Self { overlaps: Table::new(overlaps), ..self }
    }

    /// Reads the segments, and checks all that the other methods rely on.
    pub(crate) fn read(sections: &Attachments) -> Result<Self, Damage> {
        let segments = Self {
            names: Names::read(sections, NAMES)?,
            starts: Table::read(sections, STARTS)?,
            links: Table::read(sections, LINKS)?,
            overlaps: Table::read_or_empty(sections, OVERLAPS)?,
        };
        let Self { names, starts, links, overlaps } = &segments;
        Damage::unless(starts.len() == names.len() + 1, STARTS, "does not have one start a name")?;
        let do_rise = starts[0].get() == 0 && starts.is_sorted_by(|start, next| start < next);
        Damage::unless(do_rise, STARTS, "has starts that do not rise from 0")?;
        Damage::unless(links.is_sorted(), LINKS, "has links that are not sorted")?;
        let are_known = links.iter().all(|link| segments.has(link.from) && segments.has(link.to));
        Damage::unless(are_known, LINKS, "has a link to a segment that does not exist")?;
        let has_one_each = overlaps.is_empty() || overlaps.len() == links.len();
        Damage::unless(has_one_each, OVERLAPS, "does not have one number a link")?;
        let fits = |(link, &overlap): (&SideLink, &u32)| {
            [link.from, link.to].iter().all(|side| overlap < segments.len_of(side.segment()))
        };
        Damage::unless(
            links.iter().zip(overlaps.iter()).all(fits),
            OVERLAPS,
            "has an overlap of a whole segment",
        )?;
        Ok(segments)
    }

    pub(crate) fn attach(&self, sections: &mut Attachments) {
        self.names.attach(sections, NAMES);
        self.starts.attach(sections, STARTS);
        self.links.attach(sections, LINKS);
        if !self.overlaps.is_empty() {
            self.overlaps.attach(sections, OVERLAPS);
        }
    }

    /// Whether the links are just `links`, which are given as to [`Segments::new`].
    pub(crate) fn has_just_links(&self, links: impl Iterator<Item = SideLink> + Clone) -> bool {
        *self.links == *sorted_on_both_strands(self.count(), links)
    }

    /// Whether each link has the overlap that `overlap_of` gives for its sides.
    pub(crate) fn has_overlaps_of(&self, overlap_of: impl Fn(Side, Side) -> u32) -> bool {
        let stored = self.overlaps.iter().copied().chain(std::iter::repeat(0));
        let is_right =
            |(link, overlap): (&SideLink, u32)| overlap == overlap_of(link.from, link.to);
        self.links.iter().zip(stored).all(is_right)
    }

    pub(crate) fn has_overlaps(&self) -> bool {
        !self.overlaps.is_empty()
    }

    pub(crate) fn has(&self, side: Side) -> bool {
        side.segment() < self.count()
    }

    /// The number of segments.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// A segment's name.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn name(&self, segment: usize) -> &str {
        self.names.get(segment)
    }

    /// The number of a segment's bases.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn len_of(&self, segment: usize) -> u32 {
        self.starts[segment + 1] - self.starts[segment]
    }

    /// The bases at the start of `to` that are those at the end of `from`, by the link between the two.
    pub(crate) fn overlap(&self, from: Side, to: Side) -> u32 {
        if self.overlaps.is_empty() {
            return 0;
        }
        self.links.binary_search(&SideLink { from, to }).map_or(0, |link| self.overlaps[link])
    }

    /// The overlap of one of a walk's `steps` with the step before. The first has none.
    ///
    /// # Panics
    /// If there is no step with that number.
    pub fn overlap_before(&self, steps: &[Side], number: usize) -> u32 {
        steps[..number].last().map_or(0, |&before| self.overlap(before, steps[number]))
    }

    /// The coordinate of the base that comes after `bases_read` of a side.
    pub(crate) fn coordinate(&self, side: Side, bases_read: u32) -> Coordinate {
        match side.strand() {
            Strand::Forward => self.starts[side.segment()] + bases_read,
            Strand::Reverse => self.starts[side.segment() + 1] - 1 - bases_read,
        }
    }

    /// The coordinates that are at most `reach` steps from `origin`, along segments and links either
    /// way. This is Dijkstra's search over the ends of sides.
    pub(crate) fn around(&self, origin: Coordinate, reach: u32) -> Vec<RangeInclusive<Coordinate>> {
        let segment = self.starts.partition_point(|&start| start <= origin) - 1;
        let bases_before = origin - self.starts[segment];
        let bases_after = self.starts[segment + 1] - origin - 1;
        let mut ranges = vec![origin - bases_before.min(reach)..=origin + bases_after.min(reach)];

        let mut ends = BinaryHeap::from([
            SideEnd { steps: Reverse(bases_after), side: Side::new(segment, Strand::Forward) },
            SideEnd { steps: Reverse(bases_before), side: Side::new(segment, Strand::Reverse) },
        ]);
        let mut visited = HashSet::new();
        while let Some(SideEnd { steps: Reverse(steps), side }) = ends.pop() {
            // An overlap reaches back from the end of the side, however far that is.
            if (steps >= reach && self.overlaps.is_empty()) || !visited.insert(side) {
                continue;
            }
            for (next, overlap) in self.successors(side) {
                let len = self.len_of(next.segment());
                // The steps to the first base of `next`. They are negative if an overlap puts that behind the origin.
                let to_first = i64::from(steps) + 1 - i64::from(overlap);
                let reach = i64::from(reach);
                if to_first > reach {
                    continue;
                }
                let [nearest, furthest] = [-reach, reach].map(|bound| {
                    let bases_read = (bound - to_first).clamp(0, i64::from(len) - 1);
                    self.coordinate(next, bases_read as u32)
                });
                ranges.push(nearest.min(furthest)..=nearest.max(furthest));
                ends.push(SideEnd {
                    steps: Reverse(steps.saturating_add(len - overlap)),
                    side: next,
                });
                // Turning back at once leads to the other alleles of a bubble.
                if to_first >= -reach {
                    ends.push(SideEnd {
                        steps: Reverse(to_first.unsigned_abs() as u32),
                        side: next.flipped(),
                    });
                }
            }
        }
        ranges
    }

    /// The fewest steps that lead from one base to another along sides and links. Ways of more than
    /// `most_steps` need not be found.
    pub(crate) fn steps_between(
        &self,
        from: SideBase,
        to: SideBase,
        most_steps: u32,
    ) -> Option<u32> {
        if from.side == to.side && from.bases_before <= to.bases_before {
            return Some(to.bases_before - from.bases_before);
        }
        let bases_after = self.len_of(from.side.segment()) - from.bases_before - 1;
        let mut ends = BinaryHeap::from([SideEnd { steps: Reverse(bases_after), side: from.side }]);
        let mut visited = HashSet::new();
        while let Some(SideEnd { steps: Reverse(steps), side }) = ends.pop() {
            if steps >= most_steps || !visited.insert(side) {
                continue;
            }
            for (next, overlap) in self.successors(side) {
                if next == to.side {
                    return steps.checked_add(to.bases_before + 1)?.checked_sub(overlap);
                }
                let steps = steps.saturating_add(self.len_of(next.segment()) - overlap);
                ends.push(SideEnd { steps: Reverse(steps), side: next });
            }
        }
        None
    }

    /// The sides that links lead to from `side`, each with its overlap.
    fn successors(&self, side: Side) -> impl Iterator<Item = (Side, u32)> {
        let first = self.links.partition_point(|link| link.from < side);
        let own =
            (first..).zip(&self.links[first..]).take_while(move |(_, link)| link.from == side);
        own.map(|(number, link)| (link.to, self.overlaps.get(number).copied().unwrap_or(0)))
    }
}
