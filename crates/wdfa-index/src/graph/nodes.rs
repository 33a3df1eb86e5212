//! How the segments of a GFA graph make up the text.
//!
//! A *node* is one side of a segment as it stands in the text. A side can have several nodes, where
//! only the walks of some paths are in the language.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Record, Tag};

use super::routes::Routes;
use super::segments::{Segments, Side};
use super::table::Table;
use super::view::{Direction, Exits, Jump, Port};

const SIDES: Tag = *b"NODE";
const ENDS: Tag = *b"NODX";
const JUMPS: Tag = *b"NODJ";

/// A link between two nodes, by their numbers.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct NodeLink {
    pub(super) from: u32,
    pub(super) to: u32,
}

pub(crate) struct Node {
    pub(crate) side: Side,
    pub(crate) letters: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Nodes {
    pub(crate) segments: Segments,
    pub(crate) routes: Routes,
    sides: Table<Side>,
    /// The first letter of each node, and then the number of letters.
    first_letters: Vec<u32>,
    /// Sorted: the nodes that do not lead to the next one. The last node is among them.
    piece_ends: Table<u32>,
    /// All the other links.
    jumps: Table<NodeLink>,
}

/// Nothing if there are too many letters.
fn first_letters(segments: &Segments, sides: &[Side]) -> Option<Vec<u32>> {
    let mut letters: u32 = 0;
    let mut firsts = Vec::with_capacity(sides.len() + 1);
    firsts.push(letters);
    for side in sides {
        letters = letters.checked_add(segments.len_of(side.segment()))?;
        firsts.push(letters);
    }
    Some(firsts)
}

impl Nodes {
    /// The sides must have fewer than 2^32 bases in all.
    pub(super) fn new(
        segments: Segments,
        routes: Routes,
        sides: Vec<Side>,
        mut links: Vec<NodeLink>,
    ) -> Self {
        let mut leads_to_next = vec![false; sides.len()];
        for link in links.extract_if(.., |link| link.to == link.from + 1) {
            leads_to_next[link.from as usize] = true;
        }
        let numbers = 0..sides.len() as u32;
        let piece_ends = numbers.filter(|&node| !leads_to_next[node as usize]).collect();
        Self {
            first_letters: first_letters(&segments, &sides).expect("the text holds them"),
            segments,
            routes,
            sides: Table::new(sides),
            piece_ends: Table::new(piece_ends),
            jumps: Table::new(links),
        }
    }

    /// Nothing, unless the sections hold all that the other methods rely on.
    pub(super) fn read(record: &Record, letters: u32) -> Option<Self> {
        let segments = Segments::read(record)?;
        let routes = Routes::read(record, &segments)?;
        let sides: Table<Side> = Table::read(record, SIDES)?;
        let piece_ends: Table<u32> = Table::read(record, ENDS)?;
        let jumps: Table<NodeLink> = Table::read(record, JUMPS)?;
        if !sides.iter().all(|&side| segments.has(side)) {
            return None;
        }
        let first_letters = first_letters(&segments, &sides)?;
        let count = sides.len() as u32;
        let is_sound = first_letters.last() == Some(&letters)
            && piece_ends.is_sorted_by(|a, b| a < b)
            && piece_ends.last().copied() == count.checked_sub(1)
            && jumps.iter().all(|jump| jump.from < count && jump.to < count);
        is_sound.then_some(Self { segments, routes, sides, first_letters, piece_ends, jumps })
    }

    pub(super) fn attach(&self, record: &mut Record) {
        self.segments.attach(record);
        self.routes.attach(record);
        self.sides.attach(record, SIDES);
        self.piece_ends.attach(record, ENDS);
        self.jumps.attach(record, JUMPS);
    }

    pub(super) fn get(&self, number: u32) -> Node {
        let number = number as usize;
        let letters = self.first_letters[number]..self.first_letters[number + 1];
        Node { side: self.sides[number], letters }
    }

    pub(super) fn number_holding(&self, letter: u32) -> u32 {
        self.first_letters.partition_point(|&first| first <= letter) as u32 - 1
    }

    pub(crate) fn holding(&self, letter: u32) -> Node {
        self.get(self.number_holding(letter))
    }

    /// A letter's [coordinate](Segments).
    pub(super) fn coordinate(&self, letter: u32) -> u32 {
        let Node { side, letters } = self.holding(letter);
        self.segments.coordinate(side, letter - letters.start)
    }

    /// The pieces and jumps, for reading in `direction`.
    pub(super) fn exits(&self, direction: Direction) -> Exits {
        let mut pieces = Vec::with_capacity(self.piece_ends.len());
        let mut start = 0;
        for &last_node in self.piece_ends.iter() {
            let end = self.get(last_node).letters.end;
            pieces.push(start..end);
            start = end;
        }
        let to_jump = |link: &NodeLink| Jump {
            from: Port::after(self.get(link.from).letters.end - 1),
            to: Port::before(self.get(link.to).letters.start),
        };
        Exits::new(start, pieces, self.jumps.iter().map(to_jump).collect(), direction)
    }
}
