//! From the columns of a walk on the graph to an alignment with the linear reference.

use std::fmt::Write;
use std::ops::Range;

use super::alignment::Placement;
use super::{CigarOp, Variant};
use crate::bases::{Base, SPELLING};
use crate::graph::{Column, Edit, Edits, Text};

struct Projector<'a> {
    text: &'a Text,
    edits: &'a Edits,
    placement: Placement,
    /// The base of the reference after the last one that the read was aligned with.
    next_base: Option<u32>,
    /// Where the walk is on the reference: the end of its latest base or edit.
    passed: Option<u32>,
    /// The letters of the latest edit that it has entered.
    edit_letters: Range<u32>,
    /// Since the last difference in MD.
    matches: u32,
}

pub(super) fn project(
    text: &Text,
    edits: &Edits,
    mut read: &[Base],
    mut columns: &[Column],
) -> Placement {
    let mut projector = Projector {
        text,
        edits,
        placement: Placement::default(),
        next_base: None,
        passed: None,
        edit_letters: 0..0,
        matches: 0,
    };
    while let Some((&column, later)) = columns.split_first() {
        match column {
            Column::Pair(letter) => {
                projector.pair(letter, read[0]);
                read = &read[1..];
            }
            Column::Insertion => {
                projector.insert();
                read = &read[1..];
            }
            // Its base shows as a gap once the next base of the read is paired.
            Column::Deletion(letter) => {
                projector.pass(letter);
            }
        }
        let matches = projector.skip_matches(later, read);
        columns = &later[matches..];
        read = &read[matches..];
    }
    projector.end_matches();
    projector.placement
}

/// In a repeat a gap can stand at several places. Variant callers expect the leftmost.
pub(super) fn shift_gaps_left(text: &Text, read: &[Base], columns: &mut [Column]) {
    let is_same_kind =
        |a: &Column, b: &Column| std::mem::discriminant(a) == std::mem::discriminant(b);
    let mut done = 0;
    while let Some(offset) = columns[done..].iter().position(|own| !matches!(own, Column::Pair(_)))
    {
        let start = done + offset;
        let len =
            columns[start..].iter().take_while(|own| is_same_kind(own, &columns[start])).count();
        done = start + len;
        let mut row =
            columns[..start].iter().filter(|own| !matches!(own, Column::Deletion(_))).count();
        // The first column stays, so that the alignment keeps its start.
        for before in (1..start).rev() {
            let Column::Pair(letter) = columns[before] else { break };
            row -= 1;
            let has_base = |letter: u32| text.base(letter) == read[row];
            match columns[before + len] {
                Column::Insertion if read[row + len] == read[row] => {
                    columns.swap(before, before + len)
                }
                Column::Deletion(last) if has_base(letter) && has_base(last) => {
                    columns[before] = Column::Deletion(letter);
                    columns[before + len] = Column::Pair(last);
                }
                _ => break,
            }
        }
    }
}

impl Projector<'_> {
    fn pair(&mut self, letter: u32, read_base: Base) {
        let text = self.text;
        let Some(under) = self.pass(letter) else { return self.insert() };
        match self.next_base {
            None => self.placement.start = self.edits.position(under),
            Some(next) if next < under => self.delete(next..under),
            Some(_) => {}
        }
        self.next_base = Some(under + 1);
        CigarOp::Aligned(1).append_to(&mut self.placement.cigar);
        if text.base(under) == read_base {
            self.matches += 1;
            return;
        }
        self.end_matches();
        let reference = self.spell(under..under + 1);
        self.placement.md.push_str(&reference);
        self.placement.differences += 1;
        if text.snps(letter).any(|base| base == read_base) {
            let alternative = char::from(SPELLING[usize::from(read_base)]).into();
            self.placement.variants.push(Variant {
                position: self.edits.position(under),
                reference,
                alternative,
            });
        }
    }

    /// Takes at once the columns that only go on along the reference and match, as most do.
    fn skip_matches(&mut self, columns: &[Column], read: &[Base]) -> usize {
        let Some(next) = self.next_base.filter(|&next| self.passed == Some(next)) else { return 0 };
        let Some(CigarOp::Aligned(len)) = self.placement.cigar.last_mut() else { return 0 };
        let plain = self.text.known_bases(next..self.edits.base_count());
        let alike = (next..).zip(plain).zip(columns.iter().zip(read));
        let matches = alike
            .take_while(|&((letter, own), (&column, &base))| {
                column == Column::Pair(letter) && own == base
            })
            .count() as u32;
        *len += matches;
        self.matches += matches;
        self.next_base = Some(next + matches);
        self.passed = self.next_base;
        matches as usize
    }

    fn insert(&mut self) {
        self.placement.differences += 1;
        CigarOp::Inserted(1).append_to(&mut self.placement.cigar);
    }

    fn delete(&mut self, bases: Range<u32>) {
        self.placement.cigar.push(CigarOp::Deleted(bases.len() as u32));
        self.placement.differences += bases.len() as u64;
        self.end_matches();
        let deleted = self.spell(bases);
        self.placement.md.push('^');
        self.placement.md.push_str(&deleted);
    }

    fn end_matches(&mut self) {
        // Writing to a string cannot fail.
        let _ = write!(self.placement.md, "{}", std::mem::take(&mut self.matches));
    }

    /// Notes the edits on the way to `letter`, and returns the base of the reference under it.
    #[inline]
    fn pass(&mut self, letter: u32) -> Option<u32> {
        let edits = self.edits;
        if self.passed.is_none() {
            // It stands if the read lies wholly within an insertion.
            self.placement.start = self.edits.position(edits.coordinate(letter));
        }
        let Some(edit) = edits.owner(letter) else {
            self.arrive_at(letter..letter + 1);
            return Some(letter);
        };
        if self.edit_letters != edit.letters {
            self.edit_letters = edit.letters.clone();
            self.arrive_at(edit.replaced.clone());
            self.add_variant(&edit);
        }
        edit.base_under(letter)
    }

    /// Bases that the walk has skipped on its way to these were taken out by deletions.
    #[inline]
    fn arrive_at(&mut self, bases: Range<u32>) {
        if let Some(passed) = self.passed.replace(bases.end).filter(|&passed| passed < bases.start)
        {
            for deletion in self.edits.deletions_of(passed..bases.start) {
                self.add_variant(&deletion);
            }
        }
    }

    fn add_variant(&mut self, Edit { replaced, letters }: &Edit) {
        let mut before = replaced.start..replaced.start;
        let mut after = replaced.end..replaced.end;
        if replaced.is_empty() || letters.is_empty() {
            if replaced.start > 0 {
                before.start -= 1;
            } else if replaced.end < self.edits.base_count() {
                after.end += 1;
            }
        }
        self.placement.variants.push(Variant {
            position: self.edits.position(before.start),
            reference: self.spell(before.start..after.end),
            alternative: self.spell(before.chain(letters.clone()).chain(after)),
        });
    }

    fn spell(&self, letters: impl Iterator<Item = u32>) -> String {
        letters.map(|letter| char::from(SPELLING[usize::from(self.text.base(letter))])).collect()
    }
}
