//! The walks that spell a pattern exactly.

use hashbrown::HashSet;

use super::query::Query;
use super::walker::{Allowance, Start, Walker};
use crate::base::Base;
use crate::frame::{Frame, FramePlace};
use crate::graph::Graph;
use crate::position::{ReadOffset, TextPosition};
use crate::stored::exits::Successors;
use crate::stored::segments::SideBase;
use crate::strand::{Direction, Strand};

/// Confirms the places that an automaton proposes for a pattern. It holds buffers for one thread.
#[derive(Debug, Default)]
pub struct ExactMatcher {
    query: Query,
    walker: Walker,
    successors: Successors,
}

/// One end of a walk, with its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WalkEnd {
    /// The end that comes first in the text's forward direction.
    First(TextPosition),
    /// The other end.
    Last(TextPosition),
}

impl ExactMatcher {
    /// Reports each place in `frame` of one end of a walk that spells `pattern`. The strand is that on which
    /// the walk runs from there.
    ///
    /// Where links overlap, the text has a shared base only at the end of the earlier segment. It has a place on each
    /// later segment too, if the pattern can be read from there.
    pub fn each_place(
        &mut self,
        graph: &Graph,
        frame: &Frame<'_>,
        pattern: &[Base],
        end: WalkEnd,
        mut report: impl FnMut(FramePlace),
    ) {
        let Some(nodes) = graph.layout().nodes() else { return };
        let (position, strand) = match end {
            WalkEnd::First(position) => (position, Strand::Forward),
            WalkEnd::Last(position) => (position, Strand::Reverse),
        };
        let node = nodes.holding(position);
        frame.each_place(node.side_base(position), strand, &mut report);
        if !nodes.has_skips() {
            return;
        }

        let view = graph.view(Direction::Forward);
        // From its last base the pattern runs backwards, so none of it lies beyond that.
        self.query.fill(if strand == Strand::Forward { pattern } else { &[] }, Direction::Forward);
        // The ends of the nodes whose sides have the base, each with the bases from that one up to there.
        let mut unvisited = vec![(node.positions.end, node.positions.end - position)];
        let mut seen = HashSet::new();
        while let Some((node_end, bases_to_end)) = unvisited.pop() {
            for &next in view.positions_after(view.directed(node_end - 1), &mut self.successors) {
                let later = nodes.holding(view.in_text(next));
                let Some(bases_before) = later.skip.checked_sub(bases_to_end) else { continue };
                let offset = ReadOffset::new(bases_to_end);
                let exact = Allowance::mismatches(0);
                let goes_on_there = offset >= self.query.end()
                    || self
                        .walker
                        .best_end(&view, &self.query, Start::With(next), offset, exact)
                        .is_some();
                if goes_on_there && seen.insert((next, bases_to_end)) {
                    frame.each_place(
                        SideBase { side: later.side, bases_before },
                        strand,
                        &mut report,
                    );
                    let len = later.positions.end - later.positions.start;
                    unvisited.push((later.positions.end, bases_to_end + len));
                }
            }
        }
    }

    /// Reports the first and the last position of each walk that spells `pattern`, and that the
    /// graph's automaton stops reading at one of `stops`.
    pub fn each_match(
        &mut self,
        graph: &Graph,
        pattern: &[Base],
        stops: impl IntoIterator<Item = TextPosition>,
        mut report: impl FnMut(TextPosition, TextPosition),
    ) {
        let backwards = graph.direction().opposite();
        let view = graph.view(backwards);
        self.query.fill(pattern, backwards);
        for stop in stops {
            let report_walk = |far_end| match graph.direction() {
                Direction::Forward => report(view.in_text(far_end), stop),
                Direction::Backward => report(stop, view.in_text(far_end)),
            };
            let exact = Allowance::mismatches(0);
            self.walker.each_best_end(
                &view,
                &self.query,
                [view.directed(stop)],
                exact,
                report_walk,
            );
        }
    }
}
