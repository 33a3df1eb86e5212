//! How the segments of a GFA graph make up the text.
//!
//! A *node* is one side of a segment as it stands in the text. A side can have several nodes, where
//! only the walks of some paths are in the language. Where links overlap, a node *skips* the first bases of its side,
//! which the node before it has.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Attachments, Tag};

use super::exits::{Exits, Jump, TextPort};
use super::routes::Routes;
use super::segments::{Segments, SideBase};
use super::table::Table;
use crate::damage::Damage;
use crate::position::{Coordinate, TextPosition};
use crate::side::Side;
use crate::strand::Direction;

pub(crate) const SIDES: Tag = *b"NODE";
const SKIPS: Tag = *b"NODO";
const ENDS: Tag = *b"NODX";
pub(crate) const JUMPS: Tag = *b"NODJ";

/// A link between two nodes, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct NodeLink {
    pub(crate) from: u32,
    pub(crate) to: u32,
}

pub(crate) struct Node {
    pub(crate) side: Side,
    /// The bases of the side before those of the node.
    pub(crate) skip: u32,
    pub(crate) positions: Range<TextPosition>,
}

impl Node {
    /// The base of the side at one of the node's positions.
    pub(crate) fn side_base(&self, position: TextPosition) -> SideBase {
        SideBase { side: self.side, bases_before: self.skip + (position - self.positions.start) }
    }
}

#[derive(Debug)]
pub(crate) struct Nodes {
    pub(crate) segments: Segments,
    pub(crate) routes: Routes,
    /// By node.
    sides: Table<Side>,
    /// By node, or empty if no link overlaps.
    skips: Table<u32>,
    arrangement: Arrangement,
}

/// Where the nodes are in the text, and how walks go between them.
#[derive(Debug)]
pub(crate) struct Arrangement {
    /// The first position of each node, and then the end of the text.
    starts: Vec<TextPosition>,
    /// Sorted: the nodes that do not lead to the next one. The last node is among them.
    part_ends: Table<u32>,
    /// The links that do not lead to the next node.
    jumps: Table<NodeLink>,
}

/// Where nodes with these sides and skips start, and then where they end, if each has a base and positions
/// can count that far.
fn starts_of(segments: &Segments, sides: &[Side], skips: &[u32]) -> Option<Vec<TextPosition>> {
    let mut text_len: u32 = 0;
    let mut starts = Vec::with_capacity(sides.len() + 1);
    starts.push(TextPosition::new(text_len));
    for (node, side) in sides.iter().enumerate() {
        let skip = skips.get(node).copied().unwrap_or(0);
        let len = segments.len_of(side.segment()).checked_sub(skip).filter(|&len| len > 0)?;
        text_len = text_len.checked_add(len)?;
        starts.push(TextPosition::new(text_len));
    }
    Some(starts)
}

impl Nodes {
    pub(crate) fn new(
        segments: Segments,
        routes: Routes,
        sides: Vec<Side>,
        skips: Vec<u32>,
        arrangement: Arrangement,
    ) -> Self {
        Self { segments, routes, sides: Table::new(sides), skips: Table::new(skips), arrangement }
    }

    /// Reads the nodes of a text of `text_len` positions, and checks all that the other methods rely on.
    pub(crate) fn read(sections: &Attachments, text_len: u32) -> Result<Self, Damage> {
        let segments = Segments::read(sections)?;
        let routes = Routes::read(sections, &segments)?;

        let sides: Table<Side> = Table::read(sections, SIDES)?;
        let are_known = sides.iter().all(|&side| segments.has(side));
        Damage::unless(are_known, SIDES, "has a node of a segment that does not exist")?;
        let skips: Table<u32> = Table::read_or_empty(sections, SKIPS)?;
        let has_one_each = skips.is_empty() || skips.len() == sides.len();
        Damage::unless(has_one_each, SKIPS, "does not have one number a node")?;
        let starts = starts_of(&segments, &sides, &skips).unwrap_or_default();
        let fill_the_text = starts.last() == Some(&TextPosition::new(text_len));
        Damage::unless(fill_the_text, SIDES, "has nodes that do not add up to the text")?;

        let node_count = sides.len() as u32;
        let part_ends: Table<u32> = Table::read(sections, ENDS)?;
        let do_rise = part_ends.is_sorted_by(|node, next| node < next);
        Damage::unless(do_rise, ENDS, "has nodes out of order")?;
        let has_last = part_ends.last().copied() == node_count.checked_sub(1);
        Damage::unless(has_last, ENDS, "does not end with the last node")?;

        let jumps: Table<NodeLink> = Table::read(sections, JUMPS)?;
        let are_known = jumps.iter().all(|jump| jump.from < node_count && jump.to < node_count);
        Damage::unless(are_known, JUMPS, "has a link to a node that does not exist")?;
        let arrangement = Arrangement { starts, part_ends, jumps };
        Ok(Self { segments, routes, sides, skips, arrangement })
    }

    pub(crate) fn attach(&self, sections: &mut Attachments) {
        self.segments.attach(sections);
        self.routes.attach(sections);
        self.sides.attach(sections, SIDES);
        if self.has_skips() {
            self.skips.attach(sections, SKIPS);
        }
        self.arrangement.part_ends.attach(sections, ENDS);
        self.arrangement.jumps.attach(sections, JUMPS);
    }

    /// Whether any link overlaps.
    pub(crate) fn has_skips(&self) -> bool {
        !self.skips.is_empty()
    }

    pub(crate) fn count(&self) -> u32 {
        self.sides.len() as u32
    }

    /// Every link between two nodes, in no particular order.
    pub(crate) fn links(&self) -> impl Iterator<Item = NodeLink> + Clone {
        let Arrangement { part_ends, jumps, .. } = &self.arrangement;
        let part_starts = std::iter::once(0).chain(part_ends.iter().map(|last| last + 1));
        let within_parts = part_starts.zip(part_ends.iter()).flat_map(|(first, &last)| first..last);
        within_parts.map(|from| NodeLink { from, to: from + 1 }).chain(jumps.iter().copied())
    }

    pub(crate) fn get(&self, number: u32) -> Node {
        let skip = self.skips.get(number as usize).copied().unwrap_or(0);
        Node {
            side: self.sides[number as usize],
            skip,
            positions: self.arrangement.positions(number),
        }
    }

    pub(crate) fn holding(&self, position: TextPosition) -> Node {
        self.get(self.arrangement.number_holding(position))
    }

    pub(crate) fn coordinate(&self, position: TextPosition) -> Coordinate {
        let SideBase { side, bases_before } = self.holding(position).side_base(position);
        self.segments.coordinate(side, bases_before)
    }

    /// The base at `position`, on the side that a walk in `direction` reads there.
    pub(crate) fn side_base(&self, position: TextPosition, direction: Direction) -> SideBase {
        let node = self.holding(position);
        match direction {
            Direction::Forward => node.side_base(position),
            Direction::Backward => SideBase {
                side: node.side.flipped(),
                bases_before: node.positions.end - position - 1,
            },
        }
    }

    /// The parts and jumps, for reading in `direction`.
    pub(crate) fn exits(&self, direction: Direction) -> Exits {
        self.arrangement.exits(direction)
    }
}

impl Arrangement {
    /// `starts` has the first position of each node, and then the end of the text.
    pub(crate) fn new(starts: Vec<TextPosition>, links: impl Iterator<Item = NodeLink>) -> Self {
        let node_count = starts.len() - 1;
        let mut leads_to_next = vec![false; node_count];
        let mut jumps = Vec::new();
        for link in links {
            if link.to == link.from + 1 {
                leads_to_next[link.from as usize] = true;
            } else {
                jumps.push(link);
            }
        }
        let part_ends = (0..node_count as u32).filter(|&node| !leads_to_next[node as usize]);
        Self { starts, part_ends: Table::new(part_ends.collect()), jumps: Table::new(jumps) }
    }

    pub(crate) fn number_holding(&self, position: TextPosition) -> u32 {
        self.starts.partition_point(|&start| start <= position) as u32 - 1
    }

    pub(crate) fn positions(&self, node: u32) -> Range<TextPosition> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    /// The parts and jumps, for reading in `direction`.
    pub(crate) fn exits(&self, direction: Direction) -> Exits {
        let mut parts = Vec::with_capacity(self.part_ends.len());
        let mut text_end = TextPosition::new(0);
        for &last_node in self.part_ends.iter() {
            let part_end = self.positions(last_node).end;
            parts.push(text_end..part_end);
            text_end = part_end;
        }
        let to_jump = |link: &NodeLink| Jump {
            from: TextPort::Right(self.positions(link.from).end - 1),
            to: TextPort::Left(self.positions(link.to).start),
        };
        let jumps: Vec<_> = self.jumps.iter().map(to_jump).collect();
        Exits::new(text_end.get(), &parts, &jumps, direction)
    }
}
