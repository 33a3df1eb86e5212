//! From one pair of a base and a position to the best local alignment through it.

use std::ops::Range;

use super::history::Path;
use super::nearby::WindowSearch;
use super::query::Query;
use super::walker::{Start, Walker};
use super::wavefront::{Care, Tail, Task, Wavefront};
use crate::base::Base;
use crate::graph::Graph;
use crate::layout::Heading;
use crate::local_alignment::LocalAlignment;
use crate::position::{BasePlace, ReadOffset};
use crate::scores::{loss_of_clipping, loss_of_mismatch};
use crate::strand::{Direction, Strand};
use crate::trace::{Columns, Trace};

/// Aligns one strand of a read at a time with a [`Graph`] by score, with affine gaps and clipping. The
/// graph's variants cost nothing. It holds buffers for one thread. Each [`BasePlace`] must be of a base
/// that is loaded, and of a position of the graph.
///
/// The work is linear in the read's length. For that, the search gives up on a way that has fallen 20 to
/// 60 behind the best score, and on a gap that has fallen 100 to 2,000 behind. Both limits grow with
/// the score.
#[derive(Debug, Default)]
pub struct LocalAligner {
    /// The read, by direction.
    queries: [Query; 2],
    walker: Walker,
    wavefront: Wavefront,
    window: WindowSearch,
    /// The alignment that is being made.
    path: Path,
}

impl LocalAligner {
    /// Takes the bases that the other methods align, from left to right.
    pub fn load(&mut self, bases: &[Base]) {
        for direction in [Direction::Forward, Direction::Backward] {
            self.queries[direction as usize].fill(bases, direction);
        }
    }

    fn read_len(&self) -> u32 {
        self.queries[0].end().get()
    }

    /// The bases that a walk in `direction` reads before `base`.
    fn offset_of(&self, base: u32, direction: Direction) -> ReadOffset {
        let mirrored = self.read_len() - 1 - base;
        ReadOffset::new(if direction == Direction::Forward { base } else { mirrored })
    }

    /// The bases of the longest exact match through `place`. There are none if its own base differs.
    pub fn maximal_match(&mut self, graph: &Graph, place: BasePlace) -> Range<u32> {
        let [ahead, behind] = [Direction::Forward, Direction::Backward].map(|direction| {
            let view = graph.view(direction);
            let offset = self.offset_of(place.base(), direction);
            let start = Start::With(view.directed(place.position()));
            let query = &self.queries[direction as usize];
            self.walker.end_of_matches(&view, query, start, offset) - offset
        });
        place.base() - behind.saturating_sub(1)..place.base() + ahead
    }

    /// The middles of short exact matches within `reach` bases from `origin` on, the longest first.
    /// This needs no automaton, and so finds a read that has no seed near its mate.
    pub fn matches_near(&mut self, graph: &Graph, origin: Heading, reach: u32) -> Vec<BasePlace> {
        self.window.matches(graph, &self.queries[Direction::Forward as usize], origin, reach)
    }

    /// The best alignment that has the pair `place`, if one loses no more than `max_loss`. If that takes a gap
    /// to get to its best part, the result may be a better one that does without `place`.
    pub fn extend(
        &mut self,
        graph: &Graph,
        place: BasePlace,
        max_loss: u32,
    ) -> Option<LocalAlignment> {
        self.extend_with(graph, place, max_loss, Care::Exact)
    }

    /// As [`LocalAligner::extend`], and several times faster on an alignment with many differences. But
    /// it misses a gap that has another gap, or three mismatches, within the next ten bases.
    pub fn extend_quickly(
        &mut self,
        graph: &Graph,
        place: BasePlace,
        max_loss: u32,
    ) -> Option<LocalAlignment> {
        self.extend_with(graph, place, max_loss, Care::Quick)
    }

    /// Whether a full extension does better than a quick one of the loaded bases.
    pub fn has_missed_gap(&mut self, graph: &Graph, alignment: &LocalAlignment) -> bool {
        let origin = alignment.quick_origin.filter(|_| alignment.may_have_missed_gap());
        origin.is_some_and(|origin| self.extend(graph, origin, alignment.loss - 1).is_some())
    }

    /// The alignment to write in place of an extension of the loaded bases, which are a read's on `strand`.
    /// It loses no more, and may lose less.
    ///
    /// An extension has its gaps as far from its first pair as they go, so this makes it again from the
    /// record's right end. That puts the gaps leftmost, and prefers the fewest gaps and variants.
    pub fn place_gaps(
        &mut self,
        graph: &Graph,
        strand: Strand,
        alignment: LocalAlignment,
    ) -> LocalAlignment {
        let leftwards = graph.layout().direction_of_record(strand).opposite();
        let base = match leftwards {
            Direction::Forward => alignment.aligned.start,
            Direction::Backward => alignment.aligned.end - 1,
        };
        let right_end = BasePlace::new(base, alignment.near_end(leftwards));
        self.align_through(graph, right_end, alignment.loss, Care::BreakingTies, Some(leftwards))
            .unwrap_or(alignment)
    }

    fn extend_with(
        &mut self,
        graph: &Graph,
        place: BasePlace,
        max_loss: u32,
        care: Care,
    ) -> Option<LocalAlignment> {
        let alignment = self.align_through(graph, place, max_loss, care, None)?;
        // In a tandem repeat the place can be in the wrong copy, with a gap that leads over to the right one.
        let centre = (alignment.trace.gaps > 0).then(|| alignment.centre());
        let Some(centre) = centre.filter(|centre| centre.diagonal() != place.diagonal()) else {
            return Some(alignment);
        };
        let less_loss = alignment.loss - 1;
        self.align_through(graph, centre, less_loss, care, None).or(Some(alignment))
    }

    /// With `only_direction`, the bases on the other side of `place` are clipped.
    fn align_through(
        &mut self,
        graph: &Graph,
        place: BasePlace,
        max_loss: u32,
        care: Care,
        only_direction: Option<Direction>,
    ) -> Option<LocalAlignment> {
        let base = self.queries[Direction::Forward as usize].base(ReadOffset::new(place.base()));
        let forwards = graph.view(Direction::Forward);
        let is_mismatch =
            !forwards.bases(forwards.directed(place.position())).any(|own| own == base);
        let pair_loss = if is_mismatch { loss_of_mismatch(base) } else { 0 };
        let max_loss = max_loss.checked_sub(pair_loss)?;
        let read_len = self.read_len();
        let tail_in = |this: &mut Self, direction: Direction, max_loss: u32, score: u32| {
            let view = graph.view(direction);
            let position = view.directed(place.position());
            let offset = this.offset_of(place.base(), direction) + 1;
            let query = &this.queries[direction as usize];
            let task = Task { view, query, position, offset, max_loss, score, care };
            match only_direction == Some(direction.opposite()) {
                true => clipped_tail(&task),
                false => this.wavefront.best_tail(task, &mut this.path),
            }
        };

        self.path.columns.clear();
        self.path.inexact_offsets.clear();
        let left = tail_in(self, Direction::Backward, max_loss, 0)?;
        // The path now turns round, and counts from the read's left.
        self.path.columns.reverse();
        for offset in &mut self.path.inexact_offsets {
            *offset = ReadOffset::new(read_len - 1 - offset.get());
        }
        self.path.columns.push(Columns::Paired(place.position()..place.position() + 1));
        self.path.inexact_offsets.extend(is_mismatch.then_some(ReadOffset::new(place.base())));
        let left_score = place.base().saturating_sub(left.loss);
        let right = tail_in(self, Direction::Forward, max_loss - left.loss, left_score)?;
        self.path.columns.dedup_by(|later, earlier| earlier.absorb(later));
        self.path.inexact_offsets.sort_unstable();

        let trace = Trace {
            columns: self.path.columns.clone(),
            first: graph.view(Direction::Backward).in_text(left.last),
            last: forwards.in_text(right.last),
            distance: left.differences + u32::from(is_mismatch) + right.differences,
            gaps: left.gaps + right.gaps,
        };
        Some(LocalAlignment {
            trace,
            aligned: read_len - left.end.get()..right.end.get(),
            read_len,
            loss: left.loss + pair_loss + right.loss,
            jumps: left.jumps + right.jumps,
            inexact_bases: self.path.inexact_offsets.iter().map(|offset| offset.get()).collect(),
            quick_origin: (care == Care::Quick).then_some(place),
        })
    }
}

/// The tail that clips all that follows the task's pair.
fn clipped_tail(task: &Task<'_>) -> Option<Tail> {
    let loss = loss_of_clipping(task.query.end() - task.offset);
    let (last, end) = (task.position, task.offset);
    (loss <= task.max_loss).then_some(Tail { loss, last, end, differences: 0, gaps: 0, jumps: 0 })
}
