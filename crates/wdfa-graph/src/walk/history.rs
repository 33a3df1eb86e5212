//! The steps of all the alignments that a [wavefront](super::wavefront) has tried, as a tree.

use super::cursor::Cursor;
use crate::position::{DirectedPosition, ReadOffset};
use crate::stored::view::View;
use crate::trace::Columns;

/// A step, by its place in the [`History`] from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StepNumber(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StepKind {
    Matches,
    Mismatch,
    Insertion,
    Deletion,
}

/// Columns of one kind.
#[derive(Clone, Copy, Debug)]
struct Step {
    previous: StepNumber,
    kind: StepKind,
    /// The first position beyond the columns.
    end: DirectedPosition,
    /// The bases of the query up to there.
    offset: ReadOffset,
    len: u32,
}

/// The columns of an alignment, in the order in which walks have added them.
#[derive(Debug, Default)]
pub(super) struct Path {
    /// Neighbours may be of one kind.
    pub(super) columns: Vec<Columns>,
    /// In no order, the offsets of the bases that are mismatched or inserted, or next to a deletion.
    pub(super) inexact_offsets: Vec<ReadOffset>,
}

#[derive(Debug, Default)]
pub(super) struct History(Vec<Step>);

impl StepNumber {
    /// What comes before the first step.
    pub(super) const NONE: Self = Self(0);
}

impl History {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds `len` columns that follow `previous`, and that lead up to `cursor`.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        previous: StepNumber,
        kind: StepKind,
        cursor: Cursor,
        len: u32,
    ) -> StepNumber {
        self.0.push(Step { previous, kind, end: cursor.next, offset: cursor.offset, len });
        StepNumber(self.0.len() as u32)
    }

    /// Adds the columns up to and with `last` to `path`, and returns how many of them are no match.
    pub(super) fn trace(&self, mut last: StepNumber, view: &View<'_>, path: &mut Path) -> u32 {
        let earlier_columns = path.columns.len();
        let mut distance = 0;
        while last != StepNumber::NONE {
            let Step { previous, kind, end, offset, len } = self.0[last.0 as usize - 1];
            let positions = || view.range_in_text(end - len, end - 1);
            path.columns.push(match kind {
                StepKind::Matches | StepKind::Mismatch => Columns::Paired(positions()),
                StepKind::Insertion => Columns::Inserted(len),
                StepKind::Deletion => Columns::Deleted(positions()),
            });
            if kind != StepKind::Matches {
                distance += len;
                let inexact_bases = if kind == StepKind::Insertion { len } else { 1 };
                path.inexact_offsets.extend((1..=inexact_bases).map(|back| offset - back));
            }
            last = previous;
        }
        path.columns[earlier_columns..].reverse();
        distance
    }
}
