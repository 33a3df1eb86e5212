//! The walks that fit a short pattern with ambiguity codes, within some mismatches and with no gap.
//!
//! A dynamic program reads the pattern a column at a time. Its *row* for a column has a cell for each
//! position that a walk can have come to. Away from indels that is a single cell.

use std::ops::Range;

use crate::base::Base;
use crate::base_set::BaseSet;
use crate::graph::Graph;
use crate::position::{BasePlace, DirectedPosition, TextPosition};
use crate::projection::Variant;
use crate::stored::exits::Successors;
use crate::stored::view::{Stretch, View};
use crate::strand::{Direction, Strand};
use crate::trace::{Columns, Trace};

/// What one base of a site must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SiteColumn {
    bases: BaseSet,
    may_differ: bool,
}

/// A walk with one base for each column of a pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SiteWalk {
    /// The position of the first base, in the text's forward direction.
    pub first: TextPosition,
    /// The position of the last base.
    pub last: TextPosition,
    /// The bases that their columns do not have.
    pub mismatches: u32,
    /// What the walk spells.
    pub bases: Vec<Base>,
    /// On a reference, the variants that the walk uses wholly or in part, from left to right.
    pub variants: Vec<Variant>,
}

/// Finds the walks of a pattern near the places that an automaton proposes. It holds buffers for one thread.
#[derive(Debug, Default)]
pub struct SiteMatcher {
    /// All the rows, one after the other.
    cells: Vec<Cell>,
    /// The row that is being made.
    row: Vec<Cell>,
    successors: Successors,
}

/// The best walk up to one position.
#[derive(Clone, Copy, Debug)]
struct Cell {
    position: DirectedPosition,
    /// The stretch that the position is in.
    stretch: Stretch,
    /// The base that the walk takes there.
    base: Base,
    cost: Cost,
    /// The index of the cell that the walk has come from. In the first row it means nothing.
    previous: usize,
}

/// Costs compare by their mismatches first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    mismatches: u32,
    /// The SNPs, edits and jumps that have been taken.
    variants: u32,
}

impl SiteColumn {
    /// A column that has one of `bases`, or else costs a mismatch.
    pub fn preferring(bases: BaseSet) -> Self {
        Self { bases, may_differ: true }
    }

    /// A column that must have one of `bases`.
    pub fn requiring(bases: BaseSet) -> Self {
        Self { bases, may_differ: false }
    }

    /// The bases that match.
    #[inline(always)]
    pub fn bases(self) -> BaseSet {
        self.bases
    }

    /// Whether another base may stand there, as a mismatch.
    #[inline(always)]
    pub fn may_differ(self) -> bool {
        self.may_differ
    }

    /// The column on the other strand.
    #[must_use]
    pub fn complement(self) -> Self {
        Self { bases: self.bases.complement(), ..self }
    }
}

impl Cell {
    /// The cell that has come to `position` at `cost`, and has yet to take a base there.
    #[inline(always)]
    fn at(view: &View<'_>, position: DirectedPosition, cost: Cost, previous: usize) -> Self {
        Self { position, stretch: view.stretch_at(position), base: Base::N, cost, previous }
    }

    /// Takes the cheapest base at the cell's position, and tells whether `column` allows any.
    #[inline(always)]
    fn take_base(&mut self, view: &View<'_>, column: SiteColumn) -> bool {
        self.base = view.base(self.position, self.stretch);
        if column.bases.contains(self.base) {
            return true;
        }
        if let Some(snp) = view.snps(self.position).find(|&snp| column.bases.contains(snp)) {
            self.base = snp;
            self.cost.variants += 1;
            return true;
        }
        self.cost.mismatches += 1;
        column.may_differ
    }
}

impl SiteMatcher {
    /// Reports each position at which a walk may start that has `place`, and fits `pattern` within
    /// `max_mismatches`. Only the columns up to the place's are looked at.
    ///
    /// # Panics
    /// If the place's base is beyond the pattern.
    pub fn each_start(
        &mut self,
        graph: &Graph,
        pattern: &[SiteColumn],
        place: BasePlace,
        max_mismatches: u32,
        mut report: impl FnMut(TextPosition),
    ) {
        let view = graph.view(Direction::Backward);
        let columns = pattern[..=place.base() as usize].iter().rev().copied();
        let no_cost_of_jumps = |_, _| 0;
        let last_row =
            self.fill(&view, columns, place.position(), max_mismatches, no_cost_of_jumps);
        self.cells[last_row].iter().for_each(|cell| report(view.in_text(cell.position)));
    }

    /// Reports a walk from `first` to each position at which one fits `pattern` within `max_mismatches`.
    /// It has the fewest mismatches, and among those the fewest variants.
    pub fn each_walk(
        &mut self,
        graph: &Graph,
        pattern: &[SiteColumn],
        first: TextPosition,
        max_mismatches: u32,
        mut report: impl FnMut(SiteWalk),
    ) {
        let view = graph.view(Direction::Forward);
        let jumps = |from, to| graph.layout().step(Some(from), to).jumps;
        for last_cell in self.fill(&view, pattern.iter().copied(), first, max_mismatches, jumps) {
            report(self.walk_to(last_cell, pattern.len(), graph));
        }
    }

    /// Makes a row for each of `columns`, and returns the indexes of the last row's cells. `jumps` counts
    /// the variants that a step from one position to another takes.
    #[inline(always)]
    fn fill(
        &mut self,
        view: &View<'_>,
        columns: impl Iterator<Item = SiteColumn>,
        start: TextPosition,
        max_mismatches: u32,
        jumps: impl Fn(TextPosition, TextPosition) -> u32,
    ) -> Range<usize> {
        self.cells.clear();
        self.row.clear();
        self.row.push(Cell::at(view, view.directed(start), Cost::default(), 0));
        let mut last_row = 0..0;
        for column in columns {
            if self.row.is_empty() {
                return 0..0;
            }
            let row_start = self.cells.len();
            for mut cell in self.row.drain(..) {
                if cell.take_base(view, column) && cell.cost.mismatches <= max_mismatches {
                    self.cells.push(cell);
                }
            }
            last_row = row_start..self.cells.len();
            self.move_on(view, last_row.clone(), &jumps);
        }
        last_row
    }

    /// Makes the next row of the positions that follow some cells, each with its cheapest way there.
    #[inline(always)]
    fn move_on(
        &mut self,
        view: &View<'_>,
        cells: Range<usize>,
        jumps: impl Fn(TextPosition, TextPosition) -> u32,
    ) {
        for previous in cells {
            let cell = self.cells[previous];
            if cell.position + 1 < cell.stretch.end {
                self.row.push(Cell { position: cell.position + 1, previous, ..cell });
                continue;
            }
            for &next in view.positions_after(cell.position, &mut self.successors) {
                let mut cost = cell.cost;
                cost.variants += jumps(view.in_text(cell.position), view.in_text(next));
                self.row.push(Cell::at(view, next, cost, previous));
            }
        }
        if self.row.len() > 1 {
            self.row.sort_by_key(|cell| (cell.position, cell.cost));
            self.row.dedup_by_key(|cell| cell.position);
        }
    }

    /// The walk of `len` bases that ends with a cell. The rows must have been made forwards.
    fn walk_to(&self, last_cell: usize, len: usize, graph: &Graph) -> SiteWalk {
        let view = graph.view(Direction::Forward);
        let last_cell = self.cells[last_cell];
        let backwards =
            std::iter::successors(Some(last_cell), |cell| Some(self.cells[cell.previous]));
        let mut cells: Vec<Cell> = backwards.take(len).collect();
        cells.reverse();

        let bases: Vec<Base> = cells.iter().map(|cell| cell.base).collect();
        let positions = cells.iter().map(|cell| view.in_text(cell.position));
        let mut columns: Vec<Columns> =
            positions.map(|own| Columns::Paired(own..own + 1)).collect();
        columns.dedup_by(|later, earlier| earlier.absorb(later));
        let first = view.in_text(cells[0].position);
        let last = view.in_text(last_cell.position);
        let trace = Trace { columns, first, last, distance: 0, gaps: 0 };
        let variants = graph.project(&trace, &bases, Strand::Forward).variants;
        SiteWalk { first, last, mismatches: last_cell.cost.mismatches, bases, variants }
    }
}
