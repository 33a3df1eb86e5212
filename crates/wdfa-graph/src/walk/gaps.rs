//! Choosing among the alignments at one distance: the fewest gaps, and those furthest left.
//!
//! This is Gotoh's dynamic program on the graph, a row for each base of the read. It would be
//! quadratic, but a walk from the read's other end has shown what each rest of the read must cost at
//! least. A cell that cannot afford its rest is dropped, which leaves one or two in most rows.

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
    /// How many of the query's last bases can be read with no difference, with one, and so on.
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
        for offset in (0..task.query.end().get()).map(ReadOffset::new) {
            if task.allowance.has_gaps() {
                self.add_deletions(task, offset);
            }
            self.read_base(task, offset);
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
            self.history.push(PastColumn { column: cell.column, previous: cell.previous });
            self.row.push(cell);
        }
    }

    /// The alignment that ends with the column at `index` of the history.
    fn trace_back(&self, task: &Task<'_>, index: usize, cost: Cost) -> Trace {
        let indexes = std::iter::successors(Some(index), |&index| self.history[index].previous);
        let mut columns: Vec<Column> = indexes.map(|index| self.history[index].column).collect();
        // The bases before the first pair have no cells.
        let bases_read = columns.iter().filter(|column| column.kind != Kind::Deletion).count();
        let first_pair = columns[columns.len() - 1];
        let insertion = Column { kind: Kind::Insertion, ..first_pair };
        let inserted = task.query.end().get() as usize - bases_read;
        columns.extend(std::iter::repeat_n(insertion, inserted));
        if task.view.direction() == Direction::Forward {
            columns.reverse();
        }

        let mut runs = Vec::new();
        for column in &columns {
            let position = task.view.in_text(column.position);
            let run = match column.kind {
                Kind::Pair => Columns::Paired(position..position + 1),
                Kind::Insertion => Columns::Inserted(1),
                Kind::Deletion => Columns::Deleted(position..position + 1),
            };
            run.append_to(&mut runs);
        }
        Trace {
            columns: runs,
            first: task.view.in_text(columns[0].position),
            last: task.view.in_text(columns[columns.len() - 1].position),
            distance: cost.distance,
            gaps: cost.gaps,
        }
    }
}
