//! Matching the rest of a query along the graph, with the fewest differences.
//!
//! This is the diagonal method of Landau and Vishkin. A *cell* is a place in the graph with an offset
//! in the query. A cell slides on for as long as the bases match, 32 at a time, and branches at a
//! mismatch into cells that cost one more. Cheaper cells go first, so the first to finish the query
//! is the best.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use hashbrown::HashMap;

use super::cursor::{Cursor, Diagonal};
use super::query::Query;
use crate::position::{DirectedPosition, ReadOffset};
use crate::stored::exits::Successors;
use crate::stored::view::View;

/// A table that has outgrown this is dropped, since clearing it would slow every later walk.
const MAX_KEPT_DIAGONALS: usize = 1 << 9;

/// The differences that a walk may have.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    differences: u32,
    has_gaps: bool,
}

/// Where a walk starts.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// This position must be the first that the walk pairs with a base of the query.
    With(DirectedPosition),
    /// This position has just been read.
    After(DirectedPosition),
}

/// A walk that has read the whole query.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) differences: u32,
    /// The last position that the walk read.
    pub(super) position: DirectedPosition,
    pub(super) jumps: u32,
    pub(super) has_gap: bool,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    cursor: Cursor,
    /// The position that was read last.
    last: Option<DirectedPosition>,
    /// Since the start of the walk.
    jumps: u32,
    has_gap: bool,
}

/// The buffers of a walk, for one thread.
#[derive(Debug, Default)]
pub(super) struct Walker {
    /// The cells of the present cost that have yet to slide.
    open: VecDeque<Cell>,
    /// The cells of the present cost that have met a mismatch or a dead end.
    stuck: Vec<Cell>,
    /// For each diagonal, the first offset that no cell has reached on it.
    unreached: HashMap<Diagonal, ReadOffset>,
    /// The furthest offset that any cell has reached.
    furthest: ReadOffset,
    /// See [`Walker::reach`].
    reach: Vec<ReadOffset>,
    successors: Successors,
}

impl Allowance {
    /// Up to this many substituted, inserted and deleted bases in all.
    pub fn edits(differences: u32) -> Self {
        Self { differences, has_gaps: true }
    }

    /// Up to this many substituted bases, and no gap.
    pub fn mismatches(differences: u32) -> Self {
        Self { differences, has_gaps: false }
    }

    /// The most differences.
    #[inline]
    pub fn differences(self) -> u32 {
        self.differences
    }

    /// Whether a difference may be an inserted or deleted base.
    #[inline]
    pub fn has_gaps(self) -> bool {
        self.has_gaps
    }

    /// Another number of differences of the same kinds.
    #[inline]
    #[must_use]
    pub fn with_differences(self, differences: u32) -> Self {
        Self { differences, ..self }
    }
}

impl Cell {
    #[inline(always)]
    fn slide(&mut self, view: &View<'_>, query: &Query) {
        if self.cursor.slide(view, query) > 0 {
            self.last = Some(self.cursor.next - 1);
        }
    }
}

impl Walker {
    /// A best way to read `query` from `offset` on. Among equals it tries the reference before a
    /// variant, and a mismatch before a gap.
    #[inline]
    pub(super) fn best_end(
        &mut self,
        view: &View<'_>,
        query: &Query,
        start: Start,
        offset: ReadOffset,
        allowance: Allowance,
    ) -> Option<End> {
        self.clear();
        self.open_at(view, start, offset);
        for differences in 0..=allowance.differences {
            self.branch(allowance.has_gaps);
            if let Some(end) = self.slide_all(view, query, differences, ControlFlow::Break) {
                return Some(end);
            }
        }
        None
    }

    /// Reports the last position of each best way to read the whole query from one of `firsts`, and
    /// returns their differences.
    pub(super) fn each_best_end(
        &mut self,
        view: &View<'_>,
        query: &Query,
        firsts: impl IntoIterator<Item = DirectedPosition>,
        allowance: Allowance,
        mut report: impl FnMut(DirectedPosition),
    ) -> Option<u32> {
        self.clear();
        for first in firsts {
            self.open_at(view, Start::With(first), ReadOffset::new(0));
        }
        for differences in 0..=allowance.differences {
            self.branch(allowance.has_gaps);
            let mut has_finished = false;
            self.slide_all(view, query, differences, |end| {
                has_finished = true;
                report(end.position);
                ControlFlow::Continue(())
            });
            self.reach.push(self.furthest);
            if has_finished {
                return Some(differences);
            }
        }
        None
    }

    /// Reports the ends of the ways to read the rest of `query` from any of `starts`. Each start comes
    /// after the differences that it has already, and they are sorted by those.
    ///
    /// A way that finishes on a diagonal hides those that would leave that diagonal by gaps. Their ends
    /// lie before or after its own, by no more positions than they have further differences.
    pub(super) fn each_end_within(
        &mut self,
        view: &View<'_>,
        query: &Query,
        starts: impl Iterator<Item = (u32, Start, ReadOffset)>,
        allowance: Allowance,
        mut report: impl FnMut(End),
    ) {
        self.clear();
        let mut starts = starts.peekable();
        for differences in 0..=allowance.differences {
            self.branch(allowance.has_gaps);
            while let Some((_, start, offset)) = starts.next_if(|start| start.0 == differences) {
                self.open_at(view, start, offset);
            }
            self.slide_all(view, query, differences, |end| {
                report(end);
                ControlFlow::Continue(())
            });
        }
    }

    /// How far `query` can be read from `offset` on with no difference.
    #[inline]
    pub(super) fn end_of_matches(
        &mut self,
        view: &View<'_>,
        query: &Query,
        start: Start,
        offset: ReadOffset,
    ) -> ReadOffset {
        self.best_end(view, query, start, offset, Allowance::mismatches(0));
        self.furthest
    }

    /// How far the latest [`Walker::each_best_end`] got with no difference, with one, and so on.
    pub(super) fn reach(&self) -> &[ReadOffset] {
        &self.reach
    }

    #[inline]
    fn clear(&mut self) {
        self.open.clear();
        self.stuck.clear();
        self.reach.clear();
        self.furthest = ReadOffset::new(0);
        if self.unreached.capacity() > MAX_KEPT_DIAGONALS {
            self.unreached = HashMap::new();
        }
        self.unreached.clear();
    }

    #[inline]
    fn open_at(&mut self, view: &View<'_>, start: Start, offset: ReadOffset) {
        let (cursor, last) = match start {
            Start::With(position) => (Cursor::before(view, position, offset), None),
            Start::After(position) => (Cursor::after(view, position, offset), Some(position)),
        };
        self.open.push_back(Cell { cursor, last, jumps: 0, has_gap: false });
    }

    /// Takes the open cells as far as they go for nothing, until `at_end` has seen enough.
    #[inline(always)]
    fn slide_all(
        &mut self,
        view: &View<'_>,
        query: &Query,
        differences: u32,
        mut at_end: impl FnMut(End) -> ControlFlow<End>,
    ) -> Option<End> {
        while let Some(mut cell) = self.open.pop_front() {
            let unreached = self.unreached.entry(cell.cursor.diagonal()).or_default();
            if cell.cursor.offset < *unreached {
                continue;
            }
            cell.slide(view, query);
            *unreached = cell.cursor.offset + 1;
            self.furthest = self.furthest.max(cell.cursor.offset);
            if cell.cursor.offset == query.end() {
                let Cell { jumps, has_gap, .. } = cell;
                let to_end = |position| End { differences, position, jumps, has_gap };
                if let Some(ControlFlow::Break(end)) = cell.last.map(to_end).map(&mut at_end) {
                    return Some(end);
                }
            } else if !cell.cursor.is_at_exit() || !self.take_exits(view, cell) {
                self.stuck.push(cell);
            }
        }
        None
    }

    /// Opens a cell for each way on from the end of a stretch, and tells whether there is one.
    fn take_exits(&mut self, view: &View<'_>, cell: Cell) -> bool {
        let successors = view.positions_after(cell.cursor.next - 1, &mut self.successors);
        for &next in successors {
            let cursor = Cursor::before(view, next, cell.cursor.offset);
            // The way with no jump goes before all others.
            if next == cell.cursor.next {
                self.open.push_front(Cell { cursor, ..cell });
            } else {
                self.open.push_back(Cell { cursor, jumps: cell.jumps + 1, ..cell });
            }
        }
        !successors.is_empty()
    }

    /// Opens the cells that cost one more than the stuck ones.
    #[inline]
    fn branch(&mut self, has_gaps: bool) {
        for cell in self.stuck.drain(..) {
            let cursor = cell.cursor;
            let past_position = Cell { cursor: cursor.past(1, 0), last: Some(cursor.next), ..cell };
            if !cursor.is_at_exit() {
                let mismatch = Cell { cursor: cursor.past(1, 1), ..past_position };
                self.open.push_back(mismatch);
            }
            if has_gaps {
                let insertion = Cell { cursor: cursor.past(0, 1), has_gap: true, ..cell };
                self.open.push_back(insertion);
            }
            if has_gaps && !cursor.is_at_exit() && cell.last.is_some() {
                let deletion = Cell { has_gap: true, ..past_position };
                self.open.push_back(deletion);
            }
        }
    }
}
