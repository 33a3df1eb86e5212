//! A reference's edits other than SNPs: as jumps for a walk, and as the way back to the reference.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Attachments, Tag};

use super::exits::{Exits, Jump, TextPort};
use super::table::Table;
use crate::damage::Damage;
use crate::position::{Coordinate, TextPosition};
use crate::strand::Direction;

pub(crate) const EDITS: Tag = *b"EDIT";

/// Where a stored reference lies on its contig.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// The bases of the contig before the stored ones.
    pub first_base: u64,
    /// The number of stored bases.
    pub bases: u32,
    /// The length of the whole contig.
    pub contig_len: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct StoredEdit {
    pub(crate) start: Coordinate,
    pub(crate) end: Coordinate,
    /// Where the edit's allele starts in the text. It ends where the next edit's starts.
    pub(crate) allele_start: TextPosition,
}

/// An edit puts an allele, which is a part of the text, in place of some bases of the reference.
/// One of the two ranges may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub(crate) replaced: Range<Coordinate>,
    pub(crate) allele: Range<TextPosition>,
}

#[derive(Debug)]
pub(crate) struct Edits {
    /// By start.
    stored: Table<StoredEdit>,
    extent: Extent,
    text_end: TextPosition,
}

/// The position of a base of the reference, with which the text starts.
pub(crate) fn position_of(base: Coordinate) -> TextPosition {
    TextPosition::new(base.get())
}

impl Extent {
    /// The place of a stored base on its contig, from 1.
    pub(crate) fn on_contig(&self, base: Coordinate) -> u64 {
        self.first_base + u64::from(base.get()) + 1
    }
}

impl Edit {
    /// The base of the reference that a position of the allele stands for. The allele's first
    /// positions stand for the replaced bases, one by one, and any further ones for none.
    pub(crate) fn base_under(&self, position: TextPosition) -> Option<Coordinate> {
        let into_allele = position - self.allele.start;
        (into_allele < self.replaced_len()).then(|| self.replaced.start + into_allele)
    }

    fn replaced_len(&self) -> u32 {
        self.replaced.end - self.replaced.start
    }
}

impl Edits {
    pub(crate) fn new(stored: Vec<StoredEdit>, extent: Extent, text_len: u32) -> Self {
        Self { stored: Table::new(stored), extent, text_end: TextPosition::new(text_len) }
    }

    /// Reads the edits of a text of `text_len` positions, and checks all that the other methods rely on.
    pub(crate) fn read(
        sections: &Attachments,
        extent: Extent,
        text_len: u32,
    ) -> Result<Self, Damage> {
        let text_end = TextPosition::new(text_len);
        let edits = Self { stored: Table::read(sections, EDITS)?, extent, text_end };
        let is_sorted = edits.stored.is_sorted_by_key(|edit| edit.start);
        Damage::unless(is_sorted, EDITS, "has edits that are not sorted by start")?;

        let first_allele = edits.stored.first().map_or(text_end, |edit| edit.allele_start);
        let follow_reference = first_allele == position_of(edits.reference_end());
        Damage::unless(follow_reference, EDITS, "has alleles that do not follow the reference")?;

        for Edit { replaced, allele } in edits.all() {
            let is_on_reference =
                replaced.start <= replaced.end && replaced.end <= edits.reference_end();
            Damage::unless(is_on_reference, EDITS, "has an edit that is not on the reference")?;
            Damage::unless(allele.start <= allele.end, EDITS, "has alleles out of order")?;
            let has_effect = !replaced.is_empty() || !allele.is_empty();
            Damage::unless(has_effect, EDITS, "has an edit that changes nothing")?;
        }
        Ok(edits)
    }

    pub(crate) fn attach(&self, sections: &mut Attachments) {
        self.stored.attach(sections, EDITS);
    }

    /// The coordinate after the last stored base of the reference.
    #[inline]
    pub(crate) fn reference_end(&self) -> Coordinate {
        Coordinate::new(self.extent.bases)
    }

    /// The place of a stored base on its contig, from 1.
    pub(crate) fn on_contig(&self, base: Coordinate) -> u64 {
        self.extent.on_contig(base)
    }

    fn get(&self, number: usize) -> Edit {
        let StoredEdit { start, end, allele_start } = self.stored[number];
        let allele_end =
            self.stored.get(number + 1).map_or(self.text_end, |next| next.allele_start);
        Edit { replaced: start..end, allele: allele_start..allele_end }
    }

    fn all(&self) -> impl Iterator<Item = Edit> {
        (0..self.stored.len()).map(|number| self.get(number))
    }

    fn starting_at(&self, base: Coordinate) -> impl Iterator<Item = Edit> {
        let first = self.stored.partition_point(|edit| edit.start < base);
        let later = (first..self.stored.len()).map(|number| self.get(number));
        later.take_while(move |edit| edit.replaced.start == base)
    }

    /// The edit whose allele has `position`, unless that is a base of the reference.
    #[inline]
    pub(crate) fn holding(&self, position: TextPosition) -> Option<Edit> {
        if position < position_of(self.reference_end()) {
            return None;
        }
        let after = self.stored.partition_point(|edit| edit.allele_start <= position);
        Some(self.get(after - 1))
    }

    /// The bases of the reference that a walk has dealt with by passing `position`: that base itself,
    /// or all that its edit replaces.
    pub(crate) fn covered_by(&self, position: TextPosition) -> Range<Coordinate> {
        let base = Coordinate::new(position.get());
        self.holding(position).map_or(base..base + 1, |edit| edit.replaced)
    }

    /// The bases of the reference that `position` and the later ones of its part stand for. For an
    /// inserted base the range is empty, and lies where that base is put in.
    pub(crate) fn bases_from(&self, position: TextPosition) -> Range<Coordinate> {
        match self.holding(position) {
            None => Coordinate::new(position.get())..self.reference_end(),
            Some(edit) => edit.base_under(position).unwrap_or(edit.replaced.end)..edit.replaced.end,
        }
    }

    /// A position's place on the stored reference. An inserted base has that of the next base.
    #[inline]
    pub(crate) fn coordinate(&self, position: TextPosition) -> Coordinate {
        let Some(edit) = self.holding(position) else { return Coordinate::new(position.get()) };
        let last_base = Coordinate::new(self.extent.bases.saturating_sub(1));
        edit.base_under(position).unwrap_or(edit.replaced.end).min(last_base)
    }

    /// The fewest deletions that, end to end, take out just `bases`.
    pub(crate) fn deletions_of(&self, bases: Range<Coordinate>) -> Vec<Edit> {
        // For each base that deletions can lead up to, the last of those deletions.
        let mut arrivals: HashMap<Coordinate, Edit> = HashMap::new();
        let mut queue = VecDeque::from([bases.start]);
        while let Some(start) = queue.pop_front().filter(|&start| start != bases.end) {
            for edit in self.starting_at(start).filter(|edit| edit.allele.is_empty()) {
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

    /// The parts and jumps, for reading in `direction`.
    ///
    /// Between two bases there are two ports. An insertion leads from the first to the second, while
    /// other edits arrive at the first and leave from the second. So edits may touch, and a walk
    /// takes at most one insertion between two bases.
    pub(crate) fn exits(&self, direction: Direction) -> Exits {
        let reference = TextPosition::new(0)..position_of(self.reference_end());
        let mut parts = Vec::with_capacity(self.stored.len() + 1);
        let mut jumps = Vec::with_capacity(2 * self.stored.len());
        let mut link = |from: Option<TextPort>, to: Option<TextPort>| {
            jumps.extend(from.zip(to).map(|(from, to)| Jump { from, to }));
        };
        parts.push(reference.clone());
        for Edit { replaced, allele } in self.all() {
            let start = position_of(replaced.start);
            let end = position_of(replaced.end);
            let (from, to) = if replaced.is_empty() {
                let base_before = (start > reference.start).then(|| TextPort::Right(start - 1));
                let base_after = (end < reference.end).then_some(TextPort::Left(end));
                (base_before, base_after)
            } else {
                (Some(TextPort::Left(start)), Some(TextPort::Right(end - 1)))
            };
            if allele.is_empty() {
                link(from, to);
            } else {
                link(from, Some(TextPort::Left(allele.start)));
                link(Some(TextPort::Right(allele.end - 1)), to);
                parts.push(allele);
            }
        }
        Exits::new(self.text_end.get(), &parts, &jumps, direction)
    }

    /// The ports where words go on when they have passed `bases_read` of the reference in
    /// `direction`. No edit may touch that place, unless it is where the words start.
    pub(crate) fn entrances(&self, bases_read: u32, direction: Direction) -> Vec<TextPort> {
        let (place, unread) = match direction {
            Direction::Forward => {
                let place = Coordinate::new(bases_read);
                (place, place..self.reference_end())
            }
            Direction::Backward => {
                let place = self.reference_end() - bases_read;
                (place, Coordinate::new(0)..place)
            }
        };
        let insertions = self.starting_at(place).filter(|edit| edit.replaced.is_empty());
        let unread = position_of(unread.start)..position_of(unread.end);
        let ways_on = insertions.map(|edit| edit.allele).chain([unread]);
        ways_on
            .filter(|way| !way.is_empty())
            .map(|way| TextPort::entrance(&way, direction))
            .collect()
    }
}
