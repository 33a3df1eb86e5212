//! The walks that spell a pattern exactly.

use super::query::Query;
use super::walker::{Allowance, Walker};
use crate::base::Base;
use crate::frame::{Frame, FramePlace};
use crate::graph::Graph;
use crate::position::TextPosition;
use crate::strand::{Direction, Strand};

/// Confirms the places that an automaton proposes for a pattern. It holds buffers for one thread.
#[derive(Debug, Default)]
pub struct ExactMatcher {
    query: Query,
    walker: Walker,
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
    pub fn each_place(
        &mut self,
        _graph: &Graph,
        frame: &Frame<'_>,
        _pattern: &[Base],
        end: WalkEnd,
        report: impl FnMut(FramePlace),
    ) {
        match end {
            WalkEnd::First(position) => frame.each_place(position, Strand::Forward, report),
            WalkEnd::Last(position) => frame.each_place(position, Strand::Reverse, report),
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
