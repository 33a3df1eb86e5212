//! Choosing among the alignments at one distance: the fewest gaps, and those furthest left.
//!
//! This is Gotoh's dynamic program on the graph, a row for each base of the read. It would be
//! quadratic, but a walk from the read's other end has shown what each rest of the read must cost at
//! least. A cell that cannot afford its rest is dropped, which leaves one or two in most rows.

use wdfa_automaton::packed::WORD_LETTERS;

use super::query::Query;
use super::walker::Allowance;
use crate::layout::Layout;
use crate::position::{DirectedPosition, ReadOffset, TextPosition};
use crate::stored::exits::Successors;
use crate::stored::view::{Stretch, View};
use crate::strand::Direction;
use crate::trace::{Columns, Trace};

/// One read to align, in the direction of its record.
pub(super) struct Task<'a> {
    pub(super) view: View<'a>,
    pub(super) layout: &'a Layout,
    pub(super) query: &'a Query,
    /// The positions that the first paired base may have.
    pub(super) starts: &'a [TextPosition],
    /// The position that the last paired base must have.
    pub(super) required_end: Option<TextPosition>,
    pub(super) allowance: Allowance,
    /// How many of the query's last bases can be read with no difference, with one, and so on. If
    /// this is empty, the rest of the query counts as free.
    pub(super) reach_from_end: &'a [ReadOffset],
}

/// What an alignment costs so far. The least is the best, and an earlier field counts before a later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    distance: u32,
    /// The gaps that are differences, and those that variants make in the record.
    gaps: u32,
    jumps: u32,
    snps: u32,
    /// The sum of the offsets at which the gaps open. It falls whenever a gap moves left.
    gap_offsets: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Pair,
    Insertion,
    Deletion,
}

/// One column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    /// The position that has been read last, in this column or an earlier one.
    position: DirectedPosition,
    kind: Kind,
}

/// The best alignment of some first bases of the query that ends with a given column.
#[derive(Clone, Copy, Debug)]
struct Cell {
    column: Column,
    stretch: Stretch,
    cost: Cost,
    /// The column before, by its index in the history. The first pair has none.
    previous: Option<usize>,
}

/// A column that some cell has been continued from.
#[derive(Clone, Copy, Debug)]
struct PastColumn {
    column: Column,
    /// The number of further pairs, on consecutive positions, that lead up to this column.
    pairs_before: u32,
    previous: Option<usize>,
}

/// The buffers of the dynamic program, for one thread.
#[derive(Debug, Default)]
pub(super) struct GapPlacer {
    /// The cells of the present row. Their columns are the last of the history, in the same order.
    row: Vec<Cell>,
    /// Cells that compete for a place in a row.
    candidates: Vec<Cell>,
    history: Vec<PastColumn>,
    successors: Successors,
}

impl Task<'_> {
    /// The most differences that an alignment can have at `offset`, and still finish within the
    /// allowance.
    fn affordable_at(&self, offset: ReadOffset) -> u32 {
        let rest = ReadOffset::new(self.query.end() - offset);
        let cost_of_rest = self.reach_from_end.partition_point(|&reach| reach < rest);
        self.allowance.differences().saturating_sub(cost_of_rest as u32)
    }

    /// For how many bases from `offset` on `cell` cannot open a gap, and no other alignment can start.
    #[inline]
    fn bases_with_no_choice(&self, cell: &Cell, offset: ReadOffset) -> u32 {
        let unread = self.query.end() - offset;
        if !self.allowance.has_gaps() {
            return unread;
        }
        if offset.get() <= cell.cost.distance {
            return 0;
        }
        // The cell can afford a gap once the rest of the query costs less than it has left.
        let left = self.allowance.differences() - cell.cost.distance;
        let Some(cheaper) = left.checked_sub(1) else { return unread };
        let cheaper_rest = self.reach_from_end.get(cheaper as usize);
        cheaper_rest.map_or(0, |rest| unread.saturating_sub(rest.get() + 1))
    }

    /// A cell that has come from `from` to `to` at `offset`, and has yet to pay for its column.
    fn arrive(&self, from: Option<&Cell>, to: DirectedPosition, offset: ReadOffset) -> Cell {
        let origin = from.map(|cell| self.view.in_text(cell.column.position));
        let step = self.layout.cost_of_step(origin, self.view.in_text(to));
        let mut cost = from.map(|cell| cell.cost).unwrap_or_default();
        cost.open_gaps(step.gaps, offset);
        cost.jumps += step.jumps;
        let column = Column { position: to, kind: Kind::Pair };
        Cell { column, stretch: self.view.stretch_at(to), cost, previous: None }
    }

    /// Reports a cell for each position that can follow `cell`, as [`Task::arrive`] makes them.
    #[inline(always)]
    fn each_step(
        &self,
        cell: &Cell,
        offset: ReadOffset,
        successors: &mut Successors,
        mut report: impl FnMut(Cell),
    ) {
        let next = cell.column.position + 1;
        if next < cell.stretch.end {
            return report(Cell { column: Column { position: next, kind: Kind::Pair }, ..*cell });
        }
        for &next in self.view.positions_after(cell.column.position, successors) {
            report(self.arrive(Some(cell), next, offset));
        }
    }

    /// Makes a cell pay for pairing its position with the query's base at `offset`.
    #[inline(always)]
    fn pair(&self, mut cell: Cell, offset: ReadOffset) -> Cell {
        let base = self.query.base(offset);
        let position = cell.column.position;
        if self.view.base(position, cell.stretch) == base {
            return cell;
        }
        if self.view.snps(position).any(|snp| snp == base) {
            cell.cost.snps += 1;
        } else {
            cell.cost.distance += 1;
        }
        cell
    }
}

impl Cost {
    fn open_gaps(&mut self, count: u32, offset: ReadOffset) {
        self.gaps += count;
        self.gap_offsets += u64::from(count) * u64::from(offset.get());
    }
}

impl Cell {
    /// Makes this cell's column a gap of `kind` at `offset`, after a column of `kind_before`.
    fn into_gap(mut self, kind: Kind, kind_before: Kind, offset: ReadOffset) -> Self {
        self.column.kind = kind;
        self.cost.distance += 1;
        self.cost.open_gaps((kind != kind_before).into(), offset);
        self
    }
}

impl GapPlacer {
    pub(super) fn best_trace(&mut self, task: &Task<'_>) -> Option<Trace> {
        self.row.clear();
        self.history.clear();
        let mut offset = ReadOffset::new(0);
        while offset < task.query.end() {
            if task.allowance.has_gaps() {
                self.add_deletions(task, offset);
            }
            self.read_base(task, offset);
            offset += 1;
            offset += self.slide(task, offset);
        }
        let may_end = |cell: &Cell| {
            let position = task.view.in_text(cell.column.position);
            task.required_end.is_none_or(|required| required == position)
        };
        let finished =
            self.row.iter().zip(self.row_in_history()..).filter(|(cell, _)| may_end(cell));
        let (best, index) = finished.min_by_key(|(cell, _)| (cell.cost, cell.column))?;
        Some(self.trace_back(task, index, best.cost))
    }

    /// The index in the history of the row's first cell.
    fn row_in_history(&self) -> usize {
        self.history.len() - self.row.len()
    }

    /// Adds to the row the cells that delete one more position, and then two, and so on.
    fn add_deletions(&mut self, task: &Task<'_>, offset: ReadOffset) {
        let affordable = task.affordable_at(offset);
        let mut continued = 0;
        while continued < self.row.len() {
            let indexes = self.row_in_history() + continued..;
            for (cell, index) in self.row[continued..].iter().zip(indexes) {
                if cell.cost.distance >= affordable {
                    continue;
                }
                task.each_step(cell, offset, &mut self.successors, |next| {
                    let deletion = next.into_gap(Kind::Deletion, cell.column.kind, offset);
                    self.candidates.push(Cell { previous: Some(index), ..deletion });
                });
            }
            continued = self.row.len();
            self.admit_candidates();
        }
    }

    /// Replaces the row by the one that has also read the query's base at `offset`.
    fn read_base(&mut self, task: &Task<'_>, offset: ReadOffset) {
        let affordable = task.affordable_at(offset + 1);
        let row_in_history = self.row_in_history();
        let mut propose = |cell: Cell, previous: Option<usize>| {
            if cell.cost.distance <= affordable {
                self.candidates.push(Cell { previous, ..cell });
            }
        };
        for (cell, index) in self.row.iter().zip(row_in_history..) {
            task.each_step(cell, offset, &mut self.successors, |next| {
                propose(task.pair(next, offset), Some(index));
            });
            if task.allowance.has_gaps() {
                propose(cell.into_gap(Kind::Insertion, cell.column.kind, offset), Some(index));
            }
        }

        // An alignment can start here if all the earlier bases are an insertion.
        let inserted = offset.get();
        if inserted == 0 || (task.allowance.has_gaps() && inserted <= affordable) {
            for &start in task.starts {
                let mut cell = task.arrive(None, task.view.directed(start), offset);
                cell.cost.distance += inserted;
                cell.cost.open_gaps((inserted > 0).into(), ReadOffset::new(0));
                propose(task.pair(cell, offset), None);
            }
        }
        self.row.clear();
        self.admit_candidates();
    }

    /// Takes at once the rows in which a single cell can do nothing but match, and returns their number.
    #[inline]
    fn slide(&mut self, task: &Task<'_>, offset: ReadOffset) -> u32 {
        let ([cell], Some(past)) = (&mut self.row[..], self.history.last_mut()) else { return 0 };
        if cell.column.kind != Kind::Pair || cell.stretch.is_unknown {
            return 0;
        }
        let next = cell.column.position + 1;
        let room = (cell.stretch.end - next).min(task.bases_with_no_choice(cell, offset));
        let mut matches = 0;
        while matches < room {
            let shared =
                task.query.shared_with(task.view.word_at(next + matches), offset + matches);
            matches = room.min(matches + shared);
            if shared < WORD_LETTERS as u32 {
                break;
            }
        }
        cell.column.position += matches;
        past.column = cell.column;
        past.pairs_before += matches;
        matches
    }

    /// Moves the best candidate for each column into the row.
    #[inline]
    fn admit_candidates(&mut self) {
        if self.candidates.len() > 1 {
            // Ties go by the column before, and never by the order in which the cells were made.
            let before = |cell: &Cell| cell.previous.map(|index| self.history[index].column);
            self.candidates.sort_unstable_by_key(|cell| (cell.column, cell.cost, before(cell)));
            self.candidates.dedup_by_key(|cell| cell.column);
        }
        for cell in self.candidates.drain(..) {
            self.history.push(PastColumn {
                column: cell.column,
                pairs_before: 0,
                previous: cell.previous,
            });
            self.row.push(cell);
        }
    }

    /// The alignment that ends with the column at `index` of the history.
    fn trace_back(&self, task: &Task<'_>, index: usize, cost: Cost) -> Trace {
        let indexes = std::iter::successors(Some(index), |&index| self.history[index].previous);
        let mut last_first: Vec<Columns> = Vec::new();
        let mut unread = task.query.end().get();
        let end = self.history[index].column.position;
        let mut start = end;
        for PastColumn { column, pairs_before, .. } in indexes.map(|index| self.history[index]) {
            start = column.position - pairs_before;
            let positions = task.view.range_in_text(start, column.position);
            last_first.push(match column.kind {
                Kind::Pair => Columns::Paired(positions),
                Kind::Insertion => Columns::Inserted(1),
                Kind::Deletion => Columns::Deleted(positions),
            });
            unread -= if column.kind == Kind::Deletion { 0 } else { pairs_before + 1 };
        }
        // The bases before the first pair have no cells.
        last_first.extend((unread > 0).then_some(Columns::Inserted(unread)));

        let (mut first, mut last) = (task.view.in_text(end), task.view.in_text(start));
        if task.view.direction() == Direction::Forward {
            last_first.reverse();
            std::mem::swap(&mut first, &mut last);
        }
        let mut columns = last_first;
        columns.dedup_by(|later, earlier| earlier.absorb(later));
        Trace { columns, first, last, distance: cost.distance, gaps: cost.gaps }
    }
}
