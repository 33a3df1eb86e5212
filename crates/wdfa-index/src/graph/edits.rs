//! The edits other than SNPs: as jumps for a walk, and as the way back to the reference.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Record, Tag};

use super::Extent;
use super::table::Table;
use super::view::{Direction, Exits, Jump, Port};

const EDITS: Tag = *b"EDIT";

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct StoredEdit {
    pub(super) start: u32,
    pub(super) end: u32,
    /// Where its piece starts in the text. The next edit's starts where it ends.
    pub(super) first_letter: u32,
}

/// It puts some letters of the text in place of some bases of the reference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub(crate) replaced: Range<u32>,
    pub(crate) letters: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Edits {
    /// By start.
    stored: Table<StoredEdit>,
    /// Where the reference starts on its contig, from 0.
    first_base: u64,
    /// The reference is the text's first this many letters.
    bases: u32,
    letters: u32,
}

impl Edit {
    /// The base of the reference that one of its letters stands for, unless it is an extra one.
    pub(crate) fn base_under(&self, letter: u32) -> Option<u32> {
        self.replaced.clone().nth((letter - self.letters.start) as usize)
    }
}

impl Edits {
    pub(super) fn new(stored: Vec<StoredEdit>, extent: Extent, letters: u32) -> Self {
        let Extent { first_base, bases, .. } = extent;
        Self { stored: Table::new(stored), first_base, bases, letters }
    }

    /// Nothing, unless the section holds all that the other methods rely on.
    pub(super) fn read(record: &Record, extent: Extent, letters: u32) -> Option<Self> {
        let Extent { first_base, bases, .. } = extent;
        let edits = Self { stored: Table::read(record, EDITS)?, first_base, bases, letters };
        let first_letter = edits.stored.first().map_or(letters, |edit| edit.first_letter);
        let is_sound = |edit: Edit| {
            edit.replaced.start <= edit.replaced.end
                && edit.replaced.end <= bases
                && edit.letters.start <= edit.letters.end
                && !(edit.replaced.is_empty() && edit.letters.is_empty())
        };
        let is_sorted = edits.stored.is_sorted_by_key(|edit| edit.start);
        (first_letter == bases && is_sorted && edits.all().all(is_sound)).then_some(edits)
    }

    pub(super) fn attach(&self, record: &mut Record) {
        self.stored.attach(record, EDITS);
    }

    pub(crate) fn base_count(&self) -> u32 {
        self.bases
    }

    /// The place on the contig, from 1, of a base of the stored reference.
    pub(crate) fn position(&self, base: u32) -> u64 {
        self.first_base + u64::from(base) + 1
    }

    fn get(&self, number: usize) -> Edit {
        let StoredEdit { start, end, first_letter } = self.stored[number];
        let end_letter = self.stored.get(number + 1).map_or(self.letters, |next| next.first_letter);
        Edit { replaced: start..end, letters: first_letter..end_letter }
    }

    fn all(&self) -> impl Iterator<Item = Edit> {
        (0..self.stored.len()).map(|number| self.get(number))
    }

    fn starting_at(&self, base: u32) -> impl Iterator<Item = Edit> {
        let first = self.stored.partition_point(|edit| edit.start < base);
        let later = (first..self.stored.len()).map(|number| self.get(number));
        later.take_while(move |edit| edit.replaced.start == base)
    }

    /// The edit that puts `letter` in, unless that is a base of the reference.
    #[inline]
    pub(crate) fn owner(&self, letter: u32) -> Option<Edit> {
        if letter < self.bases {
            return None;
        }
        Some(self.get(self.stored.partition_point(|edit| edit.first_letter <= letter) - 1))
    }

    /// A letter's place on the stored reference, from 0. An inserted one has the next base's.
    #[inline]
    pub(crate) fn coordinate(&self, letter: u32) -> u32 {
        let Some(edit) = self.owner(letter) else { return letter };
        let last_base = self.bases.saturating_sub(1);
        edit.base_under(letter).unwrap_or(edit.replaced.end).min(last_base)
    }

    /// The fewest deletions that, end to end, take out just `bases`.
    pub(crate) fn deletions_of(&self, bases: Range<u32>) -> Vec<Edit> {
        // For each base that deletions can lead up to, the last of them.
        let mut arrivals: HashMap<u32, Edit> = HashMap::new();
        let mut queue = VecDeque::from([bases.start]);
        while let Some(start) = queue.pop_front().filter(|&start| start != bases.end) {
            for edit in self.starting_at(start).filter(|edit| edit.letters.is_empty()) {
                let end = edit.replaced.end;
                if end <= bases.end && !arrivals.contains_key(&end) {
                    arrivals.insert(end, edit);
                    queue.push_back(end);
                }
            }
        }
        let before = |edit: &&Edit| arrivals.get(&edit.replaced.start);
        let mut chain: Vec<Edit> =
            std::iter::successors(arrivals.get(&bases.end), before).cloned().collect();
        chain.reverse();
        chain
    }

    /// The pieces and jumps, for reading in `direction`.
    ///
    /// A gap between two bases has two ports. An insertion leads from the first to the second,
    /// while other edits arrive at the first and leave from the second. So edits may touch, and a
    /// gap takes one insertion at most.
    pub(super) fn exits(&self, direction: Direction) -> Exits {
        let mut pieces = Vec::with_capacity(self.stored.len() + 1);
        let mut jumps = Vec::with_capacity(2 * self.stored.len());
        let mut link = |from: Option<Port>, to: Option<Port>| {
            jumps.extend(from.zip(to).map(|(from, to)| Jump { from, to }));
        };
        pieces.push(0..self.bases);
        for Edit { replaced, letters } in self.all() {
            let (from, to) = if replaced.is_empty() {
                let next_base = Some(replaced.start).filter(|&base| base < self.bases);
                (replaced.start.checked_sub(1).map(Port::after), next_base.map(Port::before))
            } else {
                (Some(Port::before(replaced.start)), Some(Port::after(replaced.end - 1)))
            };
            if letters.is_empty() {
                link(from, to);
            } else {
                link(from, Some(Port::before(letters.start)));
                link(Some(Port::after(letters.end - 1)), to);
                pieces.push(letters);
            }
        }
        Exits::new(self.letters, pieces, jumps, direction)
    }

    /// The ports where words go on when they have passed `bases_read` of the reference in
    /// `direction`, as that numbers them. No edit may touch that place, unless it is the start.
    pub(super) fn entrances(&self, bases_read: u32, direction: Direction) -> Vec<Port> {
        let gap = match direction {
            Direction::Forward => bases_read,
            Direction::Backward => self.bases - bases_read,
        };
        let insertions = self.starting_at(gap).filter(|edit| edit.replaced.is_empty());
        let rest_of_reference = match direction {
            Direction::Forward => gap..self.bases,
            Direction::Backward => 0..gap,
        };
        let ways = insertions.map(|edit| edit.letters).chain([rest_of_reference]);
        let first_letter = |letters: Range<u32>| match direction {
            Direction::Forward => letters.start,
            Direction::Backward => self.letters - letters.end,
        };
        ways.filter(|letters| !letters.is_empty()).map(first_letter).map(Port::before).collect()
    }
}
