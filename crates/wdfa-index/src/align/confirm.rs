//! From a proposed place to the best alignment through it.

use super::read::Read;
use crate::Strand;
use crate::graph::{Allowance, Column, Direction, End, Graph, Query, Start, Walker};

/// The automaton has just read `letter`, as its own direction numbers that, and `row` bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Anchor {
    pub(super) letter: u32,
    pub(super) row: u32,
}

/// An alignment, with what it takes to find its columns again. Better ones sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hit {
    pub(super) distance: u32,
    /// How far its length on the reference is from the read's. The plainest alignment has least.
    pub(super) skew: u32,
    pub(super) contig: usize,
    /// The coordinates of its first and last letter.
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) strand: Strand,
    pub(super) anchor: Anchor,
}

/// One strand of a read in one contig.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) contig: usize,
    pub(super) graph: &'a Graph,
    pub(super) strand: Strand,
}

/// The buffers for one thread, and the read that they hold.
#[derive(Default)]
pub(super) struct Confirmer {
    ahead: Walker,
    behind: Walker,
    /// By direction.
    queries: [Query; 2],
    read_len: u32,
}

/// The two walks from an anchor: on in the automaton's direction, and back.
struct Ends {
    ahead: End,
    behind: End,
}

impl Confirmer {
    pub(super) fn load(&mut self, read: &Read, strand: Strand) {
        for direction in [Direction::Forward, Direction::Backward] {
            self.queries[direction as usize].fill(read.on(strand), direction);
        }
        self.read_len = read.len();
    }

    #[inline]
    pub(super) fn confirm(
        &mut self,
        target: Target<'_>,
        anchor: Anchor,
        allowance: Allowance,
    ) -> Option<Hit> {
        let Target { contig, graph, strand } = target;
        let direction = graph.direction;
        let Ends { ahead, behind } = self.walk(target, anchor, allowance)?;
        let coordinate =
            |direction, end: End| graph.edits.coordinate(graph.view(direction).in_text(end.letter));
        let mut start = coordinate(direction.opposite(), behind);
        let mut end = coordinate(direction, ahead);
        if direction == Direction::Backward {
            std::mem::swap(&mut start, &mut end);
        }
        let distance = ahead.differences + behind.differences;
        let skew = (start.abs_diff(end) + 1).abs_diff(self.read_len);
        Some(Hit { distance, skew, contig, start, end, strand, anchor })
    }

    /// A hit's columns from left to right, with letters as the text numbers them.
    pub(super) fn columns(&mut self, target: Target<'_>, hit: &Hit, has_gaps: bool) -> Vec<Column> {
        let allowance = Allowance { differences: hit.distance, has_gaps };
        let ends = self.walk(target, hit.anchor, allowance).expect("the same walk gave the hit");
        let mut columns = Vec::with_capacity((self.read_len + hit.distance) as usize);
        let mut add = |walker: &Walker, end: End, direction: Direction| {
            let view = target.graph.view(direction);
            let before = columns.len();
            walker.trace_back(end).for_each(|column| {
                columns.push(match column {
                    Column::Pair(letter) => Column::Pair(view.in_text(letter)),
                    Column::Deletion(letter) => Column::Deletion(view.in_text(letter)),
                    Column::Insertion => column,
                });
            });
            if direction == Direction::Forward {
                columns[before..].reverse();
            }
        };
        let mut walks = [(&self.behind, ends.behind), (&self.ahead, ends.ahead)];
        if target.graph.direction == Direction::Backward {
            walks.reverse();
        }
        for ((walker, end), direction) in
            walks.into_iter().zip([Direction::Backward, Direction::Forward])
        {
            add(walker, end, direction);
        }
        columns
    }

    #[inline]
    fn walk(
        &mut self,
        target: Target<'_>,
        anchor: Anchor,
        mut allowance: Allowance,
    ) -> Option<Ends> {
        let view = target.graph.view(target.graph.direction);
        let query = &self.queries[target.graph.direction as usize];
        let ahead = self.ahead.best_end(
            &view,
            query,
            Start::After(anchor.letter),
            anchor.row,
            allowance,
        )?;

        allowance.differences -= ahead.differences;
        let back = target.graph.direction.opposite();
        let view = target.graph.view(back);
        let query = &self.queries[back as usize];
        let start = Start::With(view.mirror(anchor.letter));
        let behind =
            self.behind.best_end(&view, query, start, self.read_len - anchor.row, allowance)?;
        Some(Ends { ahead, behind })
    }
}
