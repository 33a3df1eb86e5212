//! From an anchor to the ends of an alignment, and from those to its columns.

use hashbrown::HashSet;

use super::gap_cells::Task;
use super::gap_placer::GapPlacer;
use super::query::Query;
use super::walker::{Allowance, End, Start, Walker};
use crate::base::Base;
use crate::graph::Graph;
use crate::layout::Layout;
use crate::position::{BasePlace, ReadOffset, TextPosition};
use crate::stored::exits::Successors;
use crate::stored::view::View;
use crate::strand::{Direction, Strand};
use crate::trace::{Columns, Trace};

/// A point that an alignment passes, as the graph's automaton found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Anchor {
    position: TextPosition,
    offset: ReadOffset,
}

/// A best alignment of a whole read through an [`Anchor`], without its columns. Extensions with fewer
/// differences sort first, and then those that keep closer to the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extension {
    distance: u32,
    /// Whether a difference is an inserted or deleted base.
    has_gap: bool,
    jumps: u32,
    first: TextPosition,
    last: TextPosition,
}

/// Aligns one strand of a read at a time with a [`Graph`]. It holds buffers for one thread.
///
/// An [`Extension`] is cheap, since its work is quadratic in the differences and not in the read's
/// length. Only the alignments that are reported need a [`Trace`].
#[derive(Debug, Default)]
pub struct Extender {
    /// The read, by direction.
    queries: [Query; 2],
    walker: Walker,
    gap_placer: GapPlacer,
}

/// Where the best walks of a whole read end.
struct FarEnds {
    distance: u32,
    positions: Vec<TextPosition>,
    /// How far the walks got with no difference, with one, and so on.
    reach: Vec<ReadOffset>,
}

/// The positions that `view` leads to from `ends`, with one more difference for each step and up to
/// `most_differences`. Each of `ends` comes after its differences, and they are sorted by those.
fn spread(
    view: &View<'_>,
    ends: &[(u32, TextPosition)],
    most_differences: u32,
) -> Vec<(u32, TextPosition)> {
    let mut ends = ends.iter().peekable();
    let mut successors = Successors::default();
    let mut seen = HashSet::new();
    let mut reached = Vec::new();
    let mut frontier = Vec::new();
    for differences in 0..=most_differences {
        while let Some(&(_, end)) = ends.next_if(|end| end.0 == differences) {
            frontier.push(view.directed(end));
        }
        for position in std::mem::take(&mut frontier) {
            if seen.insert(position) {
                reached.push((differences, view.in_text(position)));
                frontier.extend(view.positions_after(position, &mut successors));
            }
        }
    }
    reached
}

impl Anchor {
    /// The automaton has read `offset` bases of the read in its own direction, and the last base of
    /// the text that it has read is at `position`.
    #[inline]
    pub fn new(position: TextPosition, offset: ReadOffset) -> Self {
        Self { position, offset }
    }

    /// The base of the text that the automaton has read last.
    #[inline]
    pub fn position(self) -> TextPosition {
        self.position
    }

    /// The bases of the read that the automaton has read.
    #[inline]
    pub fn offset(self) -> ReadOffset {
        self.offset
    }

    /// The last base that an automaton has read in `direction`, of a read of `read_len` bases. It must
    /// have read one.
    #[doc(hidden)]
    #[inline]
    pub fn last_pair(self, direction: Direction, read_len: u32) -> BasePlace {
        let base = match direction {
            Direction::Forward => self.offset.get() - 1,
            Direction::Backward => read_len - self.offset.get(),
        };
        BasePlace::new(base, self.position)
    }
}

impl Extension {
    /// The substituted, inserted and deleted bases. Variants are no differences.
    #[inline]
    pub fn distance(self) -> u32 {
        self.distance
    }

    /// The first position that has a base of the read, in the text's forward direction.
    #[inline]
    pub fn first(self) -> TextPosition {
        self.first
    }

    /// The last such position.
    #[inline]
    pub fn last(self) -> TextPosition {
        self.last
    }

    /// The end that a walk in `direction` comes to first.
    fn near_end(self, direction: Direction) -> TextPosition {
        if direction == Direction::Forward { self.first } else { self.last }
    }

    /// Whether the extension is one run of the text, outside a reference's edits. Most are.
    fn is_plain(self, layout: &Layout) -> bool {
        let ends_in_edit = || layout.step(None, self.last).jumps > 0;
        !self.has_gap && self.jumps == 0 && !ends_in_edit()
    }

    /// Whether it is certain that the extension's record would have no gap.
    fn has_gapless_record(self, layout: &Layout) -> bool {
        if layout.has_gaps_at_jumps() { self.is_plain(layout) } else { !self.has_gap }
    }
}

impl Extender {
    /// Takes the bases for the methods that are given none, from left to right.
    pub fn load(&mut self, bases: &[Base]) {
        for direction in [Direction::Forward, Direction::Backward] {
            self.queries[direction as usize].fill(bases, direction);
        }
    }

    /// A best alignment through `anchor`, if one is within `allowance`.
    #[inline]
    pub fn extend(
        &mut self,
        graph: &Graph,
        anchor: Anchor,
        allowance: Allowance,
    ) -> Option<Extension> {
        // The automaton has not seen the bases ahead, so a wrong anchor fails there soonest.
        let onwards = graph.direction();
        let view = graph.view(onwards);
        let query = &self.queries[onwards as usize];
        let start = Start::After(view.directed(anchor.position));
        let ahead = self.walker.best_end(&view, query, start, anchor.offset, allowance)?;
        let end_ahead = view.in_text(ahead.position);

        let backwards = onwards.opposite();
        let view = graph.view(backwards);
        let query = &self.queries[backwards as usize];
        let start = Start::With(view.directed(anchor.position));
        let offset = ReadOffset::new(query.end() - anchor.offset);
        let rest = allowance.with_differences(allowance.differences() - ahead.differences);
        let behind = self.walker.best_end(&view, query, start, offset, rest)?;
        let end_behind = view.in_text(behind.position);

        let (first, last) = match onwards {
            Direction::Forward => (end_behind, end_ahead),
            Direction::Backward => (end_ahead, end_behind),
        };
        let distance = ahead.differences + behind.differences;
        let has_gap = ahead.has_gap || behind.has_gap;
        Some(Extension { distance, has_gap, jumps: ahead.jumps + behind.jumps, first, last })
    }

    /// Where the read can end, in the automaton's direction, if it goes on from any of `anchors`. Each
    /// anchor comes after the differences that are taken to lie before it, and they must be sorted by those.
    /// Each end likewise comes after its least differences, and is sorted by them.
    ///
    /// The anchors of one alignment share their work, so all together cost about as much as one.
    pub fn possible_ends(
        &mut self,
        graph: &Graph,
        anchors: &[(u32, Anchor)],
        allowance: Allowance,
    ) -> Vec<(u32, TextPosition)> {
        let view = graph.view(graph.direction());
        let query = &self.queries[graph.direction() as usize];
        let starts = anchors.iter().map(|&(differences, anchor)| {
            (differences, Start::After(view.directed(anchor.position)), anchor.offset)
        });
        let mut ends = Vec::new();
        let add = |end: End| ends.push((end.differences, view.in_text(end.position)));
        self.walker.each_end_within(&view, query, starts, allowance, add);
        if !allowance.has_gaps() {
            return ends;
        }
        // The differences before an anchor are only a bound. So an end that another hides may be the best.
        let spread_in = |direction| spread(&graph.view(direction), &ends, allowance.differences());
        let mut all = [Direction::Forward, Direction::Backward].map(spread_in).concat();
        all.sort_unstable_by_key(|&(differences, position)| (position, differences));
        all.dedup_by_key(|&mut (_, position)| position);
        all.sort_unstable();
        all
    }

    /// Finds the best alignments within `allowance` that have one of these [ends](Extender::possible_ends),
    /// and returns a best alignment from each of their starts.
    pub fn extend_from_ends(
        &mut self,
        graph: &Graph,
        ends: &[TextPosition],
        allowance: Allowance,
    ) -> Vec<Extension> {
        let onwards = graph.direction();
        let Some(starts) = self.best_far_ends(graph, onwards.opposite(), ends, allowance) else {
            return Vec::new();
        };
        let view = graph.view(onwards);
        let query = &self.queries[onwards as usize];
        let extend_from = |start: TextPosition| {
            let with_start = Start::With(view.directed(start));
            let End { differences, position, jumps, has_gap } =
                self.walker.best_end(&view, query, with_start, ReadOffset::new(0), allowance)?;
            let (first, last) = match onwards {
                Direction::Forward => (start, view.in_text(position)),
                Direction::Backward => (view.in_text(position), start),
            };
            Some(Extension { distance: differences, has_gap, jumps, first, last })
        };
        starts.positions.into_iter().filter_map(extend_from).collect()
    }

    /// Whether the read's next `bases` bases, or all that it has left, can follow `anchor` in the
    /// automaton's direction.
    pub fn can_follow(
        &mut self,
        graph: &Graph,
        anchor: Anchor,
        bases: u32,
        allowance: Allowance,
    ) -> bool {
        let view = graph.view(graph.direction());
        let query = &mut self.queries[graph.direction() as usize];
        let read_end = query.end();
        query.set_end(anchor.offset + bases.min(read_end - anchor.offset));
        let start = Start::After(view.directed(anchor.position));
        let end = self.walker.best_end(&view, query, start, anchor.offset, allowance);
        query.set_end(read_end);
        end.is_some()
    }

    /// The alignment to write for some `extensions` of `bases`, which are a read's on `strand`.
    ///
    /// Many alignments can have the least distance, and an extension is whichever a walk met first.
    /// This looks at all that share a column with one of the extensions. It takes one with the fewest
    /// gaps, then the plainest gaps and the fewest variants, and then its gaps furthest left in the
    /// record. So the result does not depend on the anchors, or on the automaton's direction. If one of
    /// the extensions is not the best at its place, the result may have a smaller distance than that.
    ///
    /// There is none unless the extensions are within `allowance`. The loaded bases may be replaced.
    pub fn trace_best(
        &mut self,
        graph: &Graph,
        bases: &[Base],
        strand: Strand,
        extensions: &[Extension],
        allowance: Allowance,
    ) -> Option<Trace> {
        let layout = graph.layout();
        if let &[only @ Extension { distance, first, last, .. }] = extensions
            && only.is_plain(layout)
        {
            let columns = vec![Columns::Paired(first..last + 1)];
            return Some(Trace { columns, first, last, distance, gaps: 0 });
        }
        self.load(bases);
        let onwards = layout.direction_of_record(strand);
        let backwards = onwards.opposite();
        let near_ends = |direction| -> Vec<TextPosition> {
            extensions.iter().map(|extension| extension.near_end(direction)).collect()
        };

        // Two best alignments that share a column can swap their ends there. So a walk from one end
        // of the extensions comes to every best end on the other side.
        let is_gapless =
            |known: &Extension| known.distance == 0 || known.has_gapless_record(layout);
        if extensions.iter().any(is_gapless) {
            let starts = self.best_far_ends(graph, backwards, &near_ends(backwards), allowance)?;
            let gapless = Allowance::mismatches(starts.distance);
            // Without gaps the dynamic program has few cells, and needs no bound on the rest.
            let task = Task::new(graph, onwards, &self.queries, &starts.positions, gapless);
            if let Some(trace) = self.gap_placer.best_trace(&task) {
                return Some(trace);
            }
        }
        let ends = self.best_far_ends(graph, onwards, &near_ends(onwards), allowance)?;
        let starts = self.best_far_ends(graph, backwards, &ends.positions, allowance)?;
        let least = allowance.with_differences(starts.distance);
        let task = Task::new(graph, onwards, &self.queries, &starts.positions, least);
        self.gap_placer.best_trace(&Task { reach_from_end: &starts.reach, ..task })
    }

    /// As [`Extender::trace_best`], but only among the alignments with both ends of `extension`.
    pub fn trace_between_ends(
        &mut self,
        graph: &Graph,
        bases: &[Base],
        strand: Strand,
        extension: Extension,
        allowance: Allowance,
    ) -> Option<Trace> {
        self.load(bases);
        let direction = graph.layout().direction_of_record(strand);
        let starts = [extension.near_end(direction)];
        let end = extension.near_end(direction.opposite());
        let reach = self.best_far_ends(graph, direction.opposite(), &[end], allowance)?.reach;
        let task = Task::new(graph, direction, &self.queries, &starts, allowance);
        self.gap_placer.best_trace(&Task {
            required_end: Some(end),
            reach_from_end: &reach,
            ..task
        })
    }

    /// The least distance of the read from any of `near_ends` on, and the ends where it is reached.
    fn best_far_ends(
        &mut self,
        graph: &Graph,
        direction: Direction,
        near_ends: &[TextPosition],
        allowance: Allowance,
    ) -> Option<FarEnds> {
        let view = graph.view(direction);
        let query = &self.queries[direction as usize];
        let firsts = near_ends.iter().map(|&position| view.directed(position));
        let mut positions = Vec::new();
        let add = |position| positions.push(view.in_text(position));
        let distance = self.walker.each_best_end(&view, query, firsts, allowance, add)?;
        Some(FarEnds { distance, positions, reach: self.walker.reach().to_vec() })
    }
}
