//! From a proposed place to the best alignment through it.

use super::read::Read;
use crate::Strand;
use crate::graph::{Allowance, Column, Direction, End, Graph, Layout, Query, Start, Walker};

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
    /// The jumps that it takes, such as into and out of an insertion.
    jumps: u32,
    /// How far its length on a reference is from the read's.
    skew: u32,
    pub(super) contig: usize,
    /// The coordinates of its first and last letter. On a graph, those are where the read itself
    /// starts and ends, since the text may have a segment on both strands.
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

impl Anchor {
    /// Those of a state with this sample value. Their text starts loading.
    pub(super) fn all_of(graph: &Graph, value: u32, row: u32) -> impl Iterator<Item = Self> {
        graph.letters_of(value).map(move |letter| {
            graph.prefetch(letter);
            Self { letter, row }
        })
    }
}

/// Adds the columns of a walk in `direction`, from left to right and as the text numbers letters.
fn append_columns(
    walk: impl Iterator<Item = Column>,
    graph: &Graph,
    direction: Direction,
    columns: &mut Vec<Column>,
) {
    let view = graph.view(direction);
    let before = columns.len();
    columns.extend(walk.map(|column| match column {
        Column::Pair(letter) => Column::Pair(view.in_text(letter)),
        Column::Deletion(letter) => Column::Deletion(view.in_text(letter)),
        Column::Insertion => column,
    }));
    // A walk is traced from its end.
    if direction == Direction::Forward {
        columns[before..].reverse();
    }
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
            |direction, end: End| graph.coordinate(graph.view(direction).in_text(end.letter));
        let mut start = coordinate(direction.opposite(), behind);
        let mut end = coordinate(direction, ahead);
        if direction == Direction::Backward {
            std::mem::swap(&mut start, &mut end);
        }
        let distance = ahead.differences + behind.differences;
        let jumps = ahead.jumps + behind.jumps;
        let mut skew = 0;
        match graph.layout {
            Layout::Reference(_) => skew = (start.abs_diff(end) + 1).abs_diff(self.read_len),
            Layout::Graph(_) if strand == Strand::Reverse => std::mem::swap(&mut start, &mut end),
            Layout::Graph(_) => {}
        }
        Some(Hit { distance, jumps, skew, contig, start, end, strand, anchor })
    }

    /// Whether the read's next `rows` bases, or all that it has, can follow an anchor.
    pub(super) fn goes_on(
        &mut self,
        target: Target<'_>,
        anchor: Anchor,
        rows: u32,
        allowance: Allowance,
    ) -> bool {
        let view = target.graph.view(target.graph.direction);
        let query = &mut self.queries[target.graph.direction as usize];
        query.set_len(self.read_len.min(anchor.row.saturating_add(rows)));
        let end =
            self.ahead.best_end(&view, query, Start::After(anchor.letter), anchor.row, allowance);
        query.set_len(self.read_len);
        end.is_some()
    }

    /// A hit's columns from left to right, with letters as the text numbers them.
    pub(super) fn columns(&mut self, target: Target<'_>, hit: &Hit, has_gaps: bool) -> Vec<Column> {
        let allowance = Allowance { differences: hit.distance, has_gaps };
        let ends = self.walk(target, hit.anchor, allowance).expect("the same walk gave the hit");
        let mut columns = Vec::with_capacity((self.read_len + hit.distance) as usize);
        let ahead = self.ahead.trace_back(ends.ahead);
        let behind = self.behind.trace_back(ends.behind);
        let (leftwards, rightwards) = match target.graph.direction {
            Direction::Forward => (behind, ahead),
            Direction::Backward => (ahead, behind),
        };
        append_columns(leftwards, target.graph, Direction::Backward, &mut columns);
        append_columns(rightwards, target.graph, Direction::Forward, &mut columns);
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
