//! Everything that differs between a reference and a GFA graph, once both are stored.

use std::ops::RangeInclusive;

use crate::base::Base;
use crate::position::{Coordinate, TextPosition};
use crate::projection::{self, Projection};
use crate::stored::edits::Edits;
use crate::stored::exits::Exits;
use crate::stored::nodes::Nodes;
use crate::stored::segments::Segments;
use crate::stored::text::Text;
use crate::strand::{Direction, Strand};
use crate::trace::Trace;

/// What the positions of a [`Graph`](crate::Graph) stand for: the bases and alleles of a reference, or
/// the segments of a GFA file. Code that places or projects through it need not know which.
#[derive(Debug)]
pub struct Layout(Parts);

#[derive(Debug)]
enum Parts {
    Edits(Edits),
    Nodes(Box<Nodes>),
}

/// The two ends of an alignment, both inclusive, by which alignments are told apart.
///
/// On a reference, `start` is the leftmost base on either strand. A GFA graph has no left, so there
/// it is the base at which the read itself starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Locus {
    /// The first base.
    pub start: Coordinate,
    /// The last base.
    pub end: Coordinate,
}

/// A position of the text, and a direction in which to go on from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heading {
    position: TextPosition,
    direction: Direction,
}

/// How a step of a walk shows in a record, whose *target* is the linear reference or the segments passed.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// The edits or jumps that the step takes.
    pub(crate) jumps: u32,
    /// The bases of the target that the step leaves out, as a known deletion does.
    pub(crate) skipped: u32,
    /// How many positions from the step's end on stand for bases of the target, if the walk goes on
    /// with no jump. The further ones of an allele are inserted.
    pub(crate) on_target: u32,
}

impl Heading {
    /// The heading that reads `position` first.
    #[inline]
    pub fn new(position: TextPosition, direction: Direction) -> Self {
        Self { position, direction }
    }

    /// The position that is read first.
    #[inline]
    pub fn position(self) -> TextPosition {
        self.position
    }

    /// The direction in the text.
    #[inline]
    pub fn direction(self) -> Direction {
        self.direction
    }
}

impl Layout {
    pub(crate) fn of_edits(edits: Edits) -> Self {
        Self(Parts::Edits(edits))
    }

    pub(crate) fn of_nodes(nodes: Nodes) -> Self {
        Self(Parts::Nodes(Box::new(nodes)))
    }

    /// The segments of a GFA graph. A reference has none.
    pub fn segments(&self) -> Option<&Segments> {
        self.nodes().map(|nodes| &nodes.segments)
    }

    pub(crate) fn edits(&self) -> Option<&Edits> {
        match &self.0 {
            Parts::Edits(edits) => Some(edits),
            Parts::Nodes(_) => None,
        }
    }

    pub(crate) fn nodes(&self) -> Option<&Nodes> {
        match &self.0 {
            Parts::Edits(_) => None,
            Parts::Nodes(nodes) => Some(nodes),
        }
    }

    /// A position's place on its contig, from 1. An inserted base has the place of the next base of
    /// the reference. A GFA graph has places only in a [`Frame`](crate::Frame).
    #[inline]
    pub fn on_contig(&self, position: TextPosition) -> Option<u64> {
        match &self.0 {
            Parts::Edits(edits) => Some(edits.on_contig(edits.coordinate(position))),
            Parts::Nodes(_) => None,
        }
    }

    /// The locus of a walk from `first` to `last` that `strand` of a read aligns with.
    #[inline]
    pub fn locus(&self, first: TextPosition, last: TextPosition, strand: Strand) -> Locus {
        let coordinate = |position| match &self.0 {
            Parts::Edits(edits) => edits.coordinate(position),
            Parts::Nodes(nodes) => nodes.coordinate(position),
        };
        match self.direction_of_record(strand) {
            Direction::Forward => Locus { start: coordinate(first), end: coordinate(last) },
            Direction::Backward => Locus { start: coordinate(last), end: coordinate(first) },
        }
    }

    /// Gives `visit` the coordinates that are at most `reach` bases from `origin`, a range at a time,
    /// until it finds something. On a GFA graph that is measured along segments and links, either way.
    pub fn find_near<T>(
        &self,
        origin: Coordinate,
        reach: u32,
        mut visit: impl FnMut(RangeInclusive<Coordinate>) -> Option<T>,
    ) -> Option<T> {
        match &self.0 {
            Parts::Edits(_) => {
                let first = Coordinate::new(origin.get().saturating_sub(reach));
                let last = Coordinate::new(origin.get().saturating_add(reach));
                visit(first..=last)
            }
            Parts::Nodes(nodes) => nodes.segments.around(origin, reach).into_iter().find_map(visit),
        }
    }

    /// The length of a fragment whose two ends head towards each other, if they do, and it has at most
    /// `longest` bases. That counts the bases of the reference, or of the shortest way along links.
    #[doc(hidden)]
    #[inline]
    pub fn fragment_len(&self, [one, other]: [Heading; 2], longest: u32) -> Option<u32> {
        let steps = match &self.0 {
            Parts::Edits(edits) => {
                let (left, right) = match (one.direction, other.direction) {
                    (Direction::Forward, Direction::Backward) => (one, other),
                    (Direction::Backward, Direction::Forward) => (other, one),
                    _ => return None,
                };
                let [left, right] = [left, right].map(|end| edits.coordinate(end.position).get());
                right.checked_sub(left)?
            }
            Parts::Nodes(nodes) => {
                let from = nodes.side_base(one.position, one.direction);
                let to = nodes.side_base(other.position, other.direction.opposite());
                nodes.segments.steps_between(from, to, longest)?
            }
        };
        (steps < longest).then(|| steps + 1)
    }

    /// The direction in which a record runs through the text. SAM follows the reference, and GAF
    /// follows the read.
    #[inline]
    pub(crate) fn direction_of_record(&self, strand: Strand) -> Direction {
        match (&self.0, strand) {
            (Parts::Nodes(_), Strand::Reverse) => Direction::Backward,
            _ => Direction::Forward,
        }
    }

    /// Whether a jump can show as a gap in a record, as a reference's indels do.
    pub(crate) fn has_gaps_at_jumps(&self) -> bool {
        matches!(self.0, Parts::Edits(_))
    }

    /// The step that reads `to` after `from`, or first of all, in the direction of a record.
    pub(crate) fn step(&self, from: Option<TextPosition>, to: TextPosition) -> Step {
        let Parts::Edits(edits) = &self.0 else {
            // GAF's CIGAR is against the segments that are passed, so no link is a gap.
            let is_jump = from.is_some_and(|from| from.get().abs_diff(to.get()) != 1);
            return Step { jumps: is_jump.into(), skipped: 0, on_target: u32::MAX };
        };
        let edit = edits.holding(to);
        let bases_ahead = edits.bases_from(to);
        let on_target = bases_ahead.end - bases_ahead.start;
        let Some(from) = from else {
            return Step { jumps: edit.is_some().into(), skipped: 0, on_target };
        };
        let enters_edit = edit.is_some() && edits.holding(from) != edit;
        let jumped = edits.covered_by(from).end..edits.covered_by(to).start;
        let deletions = if jumped.is_empty() { 0 } else { edits.deletions_of(jumped).len() as u32 };
        // An allele that is shorter than what it replaces leaves bases out too.
        let bases_behind = edits.bases_from(from);
        let next_base = (bases_behind.start + 1).min(bases_behind.end);
        let skipped = bases_ahead.start.max(next_base) - next_base;
        Step { jumps: u32::from(enters_edit) + deletions, skipped, on_target }
    }

    pub(crate) fn exits(&self, direction: Direction) -> Exits {
        match &self.0 {
            Parts::Edits(edits) => edits.exits(direction),
            Parts::Nodes(nodes) => nodes.exits(direction),
        }
    }

    pub(crate) fn project(
        &self,
        text: &Text,
        trace: &Trace,
        bases: &[Base],
        strand: Strand,
    ) -> Projection {
        match &self.0 {
            Parts::Edits(edits) => projection::onto_reference(text, edits, trace, bases, strand),
            Parts::Nodes(nodes) => projection::onto_segments(text, nodes, trace, bases, strand),
        }
    }
}
