//! The cells of the dynamic program that places gaps, and what each move between them costs.

use super::query::Query;
use super::walker::Allowance;
use crate::graph::Graph;
use crate::layout::Layout;
use crate::position::{DirectedPosition, ReadOffset, TextPosition};
use crate::stored::exits::Successors;
use crate::stored::view::{Stretch, View};
use crate::strand::Direction;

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
pub(super) struct Cost {
    pub(super) distance: u32,
    /// The gaps of the record, whether errors or variants make them. Those that touch are one.
    pub(super) gaps: u32,
    /// The gaps that both insert and delete. The record has one operation for such a gap only if the
    /// shorter of the two cancels out.
    mixed_gaps: u32,
    /// On a reference, the variants other than SNPs. On a GFA graph, the links that leave the text's order.
    jumps: u32,
    /// The bases that those variants insert or delete.
    variant_gap_bases: u32,
    /// The known SNPs that the alignment uses.
    snps: u32,
    /// The sum of the offsets at which the gaps open. It falls whenever a gap moves left.
    gap_offsets: u64,
}

/// What a column of an alignment with the graph holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Pair,
    Insertion,
    Deletion,
}

/// What the record has had since its last `M`. That can differ from the columns' [`Kind`]s: a pair
/// within an inserted allele is an insertion in the record, and a jump can be a deletion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum OpenGap {
    None,
    Insertion,
    Deletion,
    Mixed,
}

/// The last column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    /// The position that has been read last, in this column or an earlier one.
    pub(super) position: DirectedPosition,
    pub(super) open_gap: OpenGap,
    pub(super) kind: Kind,
}

/// An alignment of some first bases of the query.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) column: Column,
    pub(super) cost: Cost,
    stretch: Stretch,
    /// From this position on, the stretch has bases that the record's target lacks.
    inserted_from: DirectedPosition,
}

impl Cell {
    /// Opens or continues a gap of the record, with an insertion or a deletion at `offset`.
    #[inline(always)]
    fn add_to_gap(&mut self, operation: OpenGap, offset: ReadOffset) {
        let open_gap = &mut self.column.open_gap;
        if *open_gap == OpenGap::None {
            *open_gap = operation;
            self.cost.gaps += 1;
            self.cost.gap_offsets += u64::from(offset.get());
        } else if *open_gap != operation && *open_gap != OpenGap::Mixed {
            *open_gap = OpenGap::Mixed;
            self.cost.mixed_gaps += 1;
        }
    }

    fn is_on_target(&self) -> bool {
        self.column.position < self.inserted_from
    }

    /// This cell, and then the query's base at `offset` alone.
    #[inline(always)]
    pub(super) fn with_insertion(mut self, offset: ReadOffset) -> Self {
        self.column.kind = Kind::Insertion;
        self.cost.distance += 1;
        self.add_to_gap(OpenGap::Insertion, offset);
        self
    }

    /// A cell that has [stepped](Task::each_step) to a position, and deletes it.
    #[inline(always)]
    pub(super) fn deleted(mut self, offset: ReadOffset) -> Self {
        self.column.kind = Kind::Deletion;
        self.cost.distance += 1;
        if self.is_on_target() {
            self.add_to_gap(OpenGap::Deletion, offset);
        }
        self
    }

    /// How many positions follow this cell's with no exit, no N and no gap in the record.
    pub(super) fn plain_positions_ahead(&self) -> u32 {
        if self.column.open_gap != OpenGap::None || self.stretch.is_unknown || !self.is_on_target()
        {
            return 0;
        }
        self.stretch.end.min(self.inserted_from) - self.column.position - 1
    }
}

impl<'a> Task<'a> {
    /// A task with any end, and no bound on the rest. `queries` are the read's, by direction.
    pub(super) fn new(
        graph: &'a Graph,
        direction: Direction,
        queries: &'a [Query; 2],
        starts: &'a [TextPosition],
        allowance: Allowance,
    ) -> Self {
        Self {
            view: graph.view(direction),
            layout: graph.layout(),
            query: &queries[direction as usize],
            starts,
            required_end: None,
            allowance,
            reach_from_end: &[],
        }
    }

    /// The most differences that an alignment can have at `offset`, and still finish within the
    /// allowance.
    pub(super) fn affordable_at(&self, offset: ReadOffset) -> u32 {
        let rest = ReadOffset::new(self.query.end() - offset);
        let cost_of_rest = self.reach_from_end.partition_point(|&reach| reach < rest);
        self.allowance.differences().saturating_sub(cost_of_rest as u32)
    }

    /// For how many bases from `offset` on `cell` cannot open a gap, and no other alignment can start.
    #[inline]
    pub(super) fn bases_with_no_choice(&self, cell: &Cell, offset: ReadOffset) -> u32 {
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

    /// A cell that has stepped to `start`, after the bases before `offset` as an insertion.
    pub(super) fn start_at(&self, start: TextPosition, offset: ReadOffset) -> Cell {
        let mut cell = self.arrive(None, self.view.directed(start), offset);
        if offset.get() > 0 {
            cell.cost.distance = offset.get();
            cell.add_to_gap(OpenGap::Insertion, ReadOffset::new(0));
        }
        cell
    }

    /// Reports a cell for each position that can follow `cell`. Each has yet to be [paired](Task::paired)
    /// or [deleted](Cell::deleted).
    #[inline(always)]
    pub(super) fn each_step(
        &self,
        cell: &Cell,
        offset: ReadOffset,
        successors: &mut Successors,
        mut report: impl FnMut(Cell),
    ) {
        let position = cell.column.position + 1;
        if position < cell.stretch.end {
            return report(Cell { column: Column { position, ..cell.column }, ..*cell });
        }
        for &next in self.view.positions_after(cell.column.position, successors) {
            report(self.arrive(Some(cell), next, offset));
        }
    }

    /// The step into a new stretch.
    fn arrive(&self, from: Option<&Cell>, position: DirectedPosition, offset: ReadOffset) -> Cell {
        let origin = from.map(|cell| self.view.in_text(cell.column.position));
        let step = self.layout.step(origin, self.view.in_text(position));
        let stretch = self.view.stretch_at(position);
        let open_gap = from.map_or(OpenGap::None, |cell| cell.column.open_gap);
        let mut cell = Cell {
            column: Column { position, open_gap, kind: Kind::Pair },
            cost: from.map(|cell| cell.cost).unwrap_or_default(),
            stretch,
            inserted_from: position + step.on_target.min(stretch.end - position),
        };
        cell.cost.jumps += step.jumps;
        if step.skipped > 0 {
            cell.cost.variant_gap_bases += step.skipped;
            cell.add_to_gap(OpenGap::Deletion, offset);
        }
        cell
    }

    /// A cell that has stepped to a position, and pairs that with the query's base at `offset`.
    #[inline(always)]
    pub(super) fn paired(&self, mut cell: Cell, offset: ReadOffset) -> Cell {
        cell.column.kind = Kind::Pair;
        if cell.is_on_target() {
            cell.column.open_gap = OpenGap::None;
        } else {
            cell.cost.variant_gap_bases += 1;
            cell.add_to_gap(OpenGap::Insertion, offset);
        }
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
