//! Matching the rest of a query along the graph, with the fewest differences.
//!
//! This is the diagonal method of Landau and Vishkin. A *cell* is a place in the graph with a *row*,
//! the number of the query's bases that lie behind it. A cell slides on for as long as the bases
//! match, 32 at a time, and branches at a mismatch into cells that cost one more. Cheaper cells go
//! first, so the first to finish the query is the best.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use hashbrown::HashMap;
use wdfa_automaton::packed::WORD_LETTERS;

use super::query::Query;
use super::view::{Onward, Port, Stretch, View};
use crate::bases::N;

/// A table that has outgrown this is dropped, since clearing it would slow every later walk.
const MAX_KEPT_DIAGONALS: usize = 1 << 9;

/// Where a walk starts.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// It must pair this letter with a base of the query first.
    With(u32),
    /// This letter has just been read.
    After(u32),
}

/// The differences that a walk may have.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) differences: u32,
    pub(crate) has_gaps: bool,
}

/// A walk that has read the whole query.
#[derive(Clone, Copy)]
pub(crate) struct End {
    pub(crate) differences: u32,
    /// The last letter that it read.
    pub(crate) letter: u32,
    /// The jumps that it took.
    pub(crate) jumps: u32,
    cell: usize,
}

/// One column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// A base of the query and this letter, whether or not they match.
    Pair(u32),
    /// A base of the query alone.
    Insertion,
    /// This letter alone.
    Deletion(u32),
}

#[derive(Clone, Copy)]
struct Cell {
    /// The letter to read next, unless that is the stretch's end.
    next: u32,
    stretch: Stretch,
    row: u32,
    /// The letter that was read last.
    last: Option<u32>,
    /// The cell that it branched from, and the difference if that took one.
    parent: usize,
    cause: Option<Column>,
    /// The matches that it has slid along since then.
    matches: u32,
    /// Since the start of the walk.
    jumps: u32,
}

/// Cells whose letters and rows differ by the same, and that come to the same exit. The one that has
/// got furthest can do all that the others can.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Diagonal(u64);

/// The buffers of a walk, for one thread.
#[derive(Default)]
pub(crate) struct Walker {
    cells: Vec<Cell>,
    /// The cells of the present cost that have yet to slide.
    open: VecDeque<usize>,
    /// The cells of the present cost that have met a mismatch or a dead end.
    stuck: Vec<usize>,
    /// The furthest row on each diagonal.
    furthest: HashMap<Diagonal, u32>,
    onward: Onward,
}

impl Column {
    pub(crate) fn letter(self) -> Option<u32> {
        match self {
            Self::Pair(letter) | Self::Deletion(letter) => Some(letter),
            Self::Insertion => None,
        }
    }
}

impl Cell {
    fn diagonal(&self) -> Diagonal {
        Diagonal(u64::from(self.stretch.end) << 32 | u64::from(self.next.wrapping_sub(self.row)))
    }

    fn is_at_exit(&self) -> bool {
        self.next == self.stretch.end
    }

    #[inline(always)]
    fn slide(&mut self, view: &View<'_>, query: &Query) {
        let room = (self.stretch.end - self.next).min(query.len() - self.row);
        let mut matches = 0;
        while matches < room {
            if !self.stretch.is_unknown {
                let shared =
                    query.shared_with(view.word_at(self.next + matches), self.row + matches);
                matches = room.min(matches + shared);
                if shared == WORD_LETTERS as u32 || matches == room {
                    continue;
                }
            }
            let base = query.base(self.row + matches);
            let is_own = self.stretch.is_unknown && base == N;
            if !is_own && !view.snps(self.next + matches).any(|other| other == base) {
                break;
            }
            matches += 1;
        }
        self.matches = matches;
        self.next += matches;
        self.row += matches;
        if matches > 0 {
            self.last = Some(self.next - 1);
        }
    }
}

impl Walker {
    /// The best way to read `query` from `row` on. Among equals it prefers the reference to a
    /// variant, and a mismatch to a gap.
    #[inline]
    pub(crate) fn best_end(
        &mut self,
        view: &View<'_>,
        query: &Query,
        start: Start,
        row: u32,
        allowance: Allowance,
    ) -> Option<End> {
        self.begin(view, start, row);
        for differences in 0..=allowance.differences {
            if differences > 0 {
                self.branch(allowance.has_gaps);
            }
            if let Some(end) = self.slide_all(view, query, differences, ControlFlow::Break) {
                return Some(end);
            }
        }
        None
    }

    /// Reports the last letter of each walk from `first` that spells `query`.
    pub(crate) fn each_exact_end(
        &mut self,
        view: &View<'_>,
        query: &Query,
        first: u32,
        mut report: impl FnMut(u32),
    ) {
        self.begin(view, Start::With(first), 0);
        self.slide_all(view, query, 0, |end| {
            report(end.letter);
            ControlFlow::Continue(())
        });
    }

    /// The columns of the latest walk, from its `end` back to its start.
    pub(crate) fn trace_back(&self, end: End) -> impl Iterator<Item = Column> {
        let parent = |&number: &usize| (number > 0).then(|| self.cells[number].parent);
        std::iter::successors(Some(end.cell), parent).flat_map(|number| {
            let Cell { next, matches, cause, .. } = self.cells[number];
            (next - matches..next).rev().map(Column::Pair).chain(cause)
        })
    }

    #[inline]
    fn begin(&mut self, view: &View<'_>, start: Start, row: u32) {
        self.cells.clear();
        self.open.clear();
        self.stuck.clear();
        if self.furthest.capacity() > MAX_KEPT_DIAGONALS {
            self.furthest = HashMap::new();
        }
        self.furthest.clear();
        let (next, last) = match start {
            Start::With(letter) => (letter, None),
            Start::After(letter) => (letter + 1, Some(letter)),
        };
        let stretch = view.stretch_at(last.unwrap_or(next));
        self.add(Cell { next, stretch, row, last, parent: 0, cause: None, matches: 0, jumps: 0 });
    }

    #[inline(always)]
    fn add(&mut self, cell: Cell) {
        self.open.push_back(self.cells.len());
        self.cells.push(cell);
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
        while let Some(number) = self.open.pop_front() {
            let cell = &mut self.cells[number];
            // Rows are stored plus one, so that a new diagonal has got nowhere.
            let furthest = self.furthest.entry(cell.diagonal()).or_default();
            if cell.row < *furthest {
                continue;
            }
            cell.slide(view, query);
            *furthest = cell.row + 1;
            if cell.row == query.len() {
                let jumps = cell.jumps;
                let end = cell.last.map(|letter| End { differences, letter, jumps, cell: number });
                if let Some(ControlFlow::Break(end)) = end.map(&mut at_end) {
                    return Some(end);
                }
            } else if !cell.is_at_exit() || !self.take_exits(view, number) {
                self.stuck.push(number);
            }
        }
        None
    }

    /// Opens a cell for each way on from the end of a stretch, and tells whether there is one.
    fn take_exits(&mut self, view: &View<'_>, parent: usize) -> bool {
        let cell = self.cells[parent];
        let letters = view.letters_from(Port::after(cell.next - 1), &mut self.onward);
        for &next in letters {
            // The way with no jump goes before all others.
            if next == cell.next {
                self.open.push_front(self.cells.len());
            } else {
                self.open.push_back(self.cells.len());
            }
            let stretch = view.stretch_at(next);
            let jumps = cell.jumps + u32::from(next != cell.next);
            self.cells.push(Cell { next, stretch, parent, cause: None, matches: 0, jumps, ..cell });
        }
        !letters.is_empty()
    }

    /// Opens the cells that cost one more than the stuck ones.
    #[inline]
    fn branch(&mut self, has_gaps: bool) {
        for index in 0..self.stuck.len() {
            let parent = self.stuck[index];
            let cell = Cell { parent, matches: 0, ..self.cells[parent] };
            let past_letter = Cell { next: cell.next + 1, last: Some(cell.next), ..cell };
            if !cell.is_at_exit() {
                let cause = Some(Column::Pair(cell.next));
                self.add(Cell { row: cell.row + 1, cause, ..past_letter });
            }
            if has_gaps {
                self.add(Cell { row: cell.row + 1, cause: Some(Column::Insertion), ..cell });
            }
            if has_gaps && !cell.is_at_exit() && cell.last.is_some() {
                self.add(Cell { cause: Some(Column::Deletion(cell.next)), ..past_letter });
            }
        }
        self.stuck.clear();
    }
}
