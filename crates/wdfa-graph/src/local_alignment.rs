//! An alignment of a part of a read, with its score.

use std::ops::Range;

use crate::layout::Layout;
use crate::position::{BasePlace, TextPosition};
use crate::scores::{CLIP_LOSS, DELETED_BASE_LOSS, GAP_LOSS};
use crate::strand::Direction;
use crate::trace::{Columns, Trace};

/// An alignment of a read that may leave either end clipped. A [`LocalAligner`](crate::LocalAligner)
/// makes it.
///
/// Its first and last columns are pairs. Bases of the read count from 0, and from the left of the
/// strand that was aligned.
#[derive(Clone, Debug)]
pub struct LocalAlignment {
    pub(crate) trace: Trace,
    pub(crate) aligned: Range<u32>,
    pub(crate) read_len: u32,
    pub(crate) loss: u32,
    /// The steps of its walk that do not lead to the next position.
    pub(crate) jumps: u32,
    /// Sorted: the bases that are mismatched or inserted, and one base next to each deletion.
    pub(crate) inexact_bases: Vec<u32>,
    /// If it is from a quick extension, the pair that that started from.
    pub(crate) quick_origin: Option<BasePlace>,
}

/// Bases of a read that are paired with positions that follow each other.
struct PairedRun {
    bases: Range<u32>,
    first_position: TextPosition,
}

impl PairedRun {
    fn diagonal(&self) -> i64 {
        BasePlace::new(self.bases.start, self.first_position).diagonal()
    }
}

impl LocalAlignment {
    /// The columns of the [aligned](LocalAlignment::aligned) bases.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The bases of the read that are not clipped.
    pub fn aligned(&self) -> Range<u32> {
        self.aligned.clone()
    }

    /// The number of all the read's bases.
    pub fn read_len(&self) -> u32 {
        self.read_len
    }

    /// How much less it is worth than a perfect match of the whole read. This is the read's length
    /// less the [score](LocalAlignment::score), and 5 more for each end that is clipped.
    pub fn loss(&self) -> u32 {
        self.loss
    }

    /// The sum of 1 for a match, −4 for a mismatch, −1 for an N and −6 − n for a gap of n bases, or 0 if that is more.
    pub fn score(&self) -> u32 {
        let is_clipped = [self.aligned.start > 0, self.aligned.end < self.read_len];
        let clip_losses = is_clipped.map(|is_clipped| u32::from(is_clipped) * CLIP_LOSS);
        (self.read_len + clip_losses[0] + clip_losses[1]).saturating_sub(self.loss)
    }

    /// The mismatches and the gaps, where a gap of any length is one.
    pub fn mismatches_and_gaps(&self) -> u32 {
        let gap_bases = self.trace.columns.iter().map(|columns| match columns {
            Columns::Paired(_) => 0,
            Columns::Inserted(len) => *len,
            Columns::Deleted(positions) => positions.end - positions.start,
        });
        self.trace.distance - gap_bases.sum::<u32>() + self.trace.gaps
    }

    /// Whether it is from a quick extension, and loses more than a gap with another next to it would.
    pub fn may_have_missed_gap(&self) -> bool {
        self.quick_origin.is_some() && self.loss > 2 * (GAP_LOSS + DELETED_BASE_LOSS)
    }

    /// Whether a gap has another difference so near that a quick extension could miss it from one side.
    pub fn has_crowded_gap(&self) -> bool {
        const NEAR: u32 = 16;
        // A jump between two runs has no inexact base, and a deletion has one.
        let is_crowded = |(before, after): (PairedRun, PairedRun)| {
            let near = before.bases.end.saturating_sub(NEAR)..after.bases.start + NEAR;
            let inexact = self.inexact_bases.iter().filter(|base| near.contains(base)).count();
            inexact as u32 > (after.bases.start - before.bases.end).max(1)
        };
        self.trace.gaps > 0 && self.paired_runs().zip(self.paired_runs().skip(1)).any(is_crowded)
    }

    /// Whether its record would have a gap, be that an error or a variant of the graph with `layout`.
    pub fn has_gaps_to_place(&self, layout: &Layout) -> bool {
        self.trace.gaps > 0 || (self.jumps > 0 && layout.has_gaps_at_jumps())
    }

    /// Whether it lies wholly within the bases that an allele inserts, and so has none on the reference.
    pub fn is_within_insertion(&self, layout: &Layout) -> bool {
        self.jumps == 0 && layout.step(None, self.trace.first).on_target == 0
    }

    /// The order of alignments, the best first: by loss, then by gaps, and then by how far they stray
    /// from the text.
    pub fn rank(&self) -> impl Ord + Copy + use<> {
        (self.loss, self.trace.gaps, self.jumps)
    }

    /// The position of the pair that a walk in `direction` comes to first.
    pub fn near_end(&self, direction: Direction) -> TextPosition {
        if direction == Direction::Forward { self.trace.first } else { self.trace.last }
    }

    /// Whether the alignment has the pair `place`.
    #[inline]
    pub fn has_pair(&self, place: BasePlace) -> bool {
        let run = self.paired_runs().find(|run| place.base() < run.bases.end);
        run.is_some_and(|run| run.bases.start <= place.base() && run.diagonal() == place.diagonal())
    }

    /// Whether some bases are all aligned, with no difference among them.
    #[inline]
    pub fn is_exact(&self, bases: Range<u32>) -> bool {
        let earlier = self.inexact_bases.partition_point(|&base| base < bases.start);
        let exact_end = self.inexact_bases.get(earlier).copied().unwrap_or(self.aligned.end);
        self.aligned.start <= bases.start && bases.end <= exact_end
    }

    /// Whether two alignments of one strand on one graph pair some base with the same position.
    pub fn shares_pair_with(&self, other: &Self) -> bool {
        let mut own_runs = self.paired_runs().peekable();
        let mut other_runs = other.paired_runs().peekable();
        while let Some((own, other)) = own_runs.peek().zip(other_runs.peek()) {
            let overlap = own.bases.start < other.bases.end && other.bases.start < own.bases.end;
            if overlap && own.diagonal() == other.diagonal() {
                return true;
            }
            if own.bases.end <= other.bases.end {
                own_runs.next();
            } else {
                other_runs.next();
            }
        }
        false
    }

    /// The middle of the longest run of pairs.
    pub(crate) fn centre(&self) -> BasePlace {
        let longest = self.paired_runs().max_by_key(|run| run.bases.len());
        let PairedRun { bases, first_position } = longest.expect("an alignment has a pair");
        let half = (bases.end - bases.start) / 2;
        BasePlace::new(bases.start + half, first_position + half)
    }

    #[inline]
    fn paired_runs(&self) -> impl Iterator<Item = PairedRun> {
        let mut next_base = self.aligned.start;
        self.trace.columns.iter().filter_map(move |columns| {
            let first_base = next_base;
            match columns {
                Columns::Paired(positions) => {
                    next_base += positions.end - positions.start;
                    Some(PairedRun {
                        bases: first_base..next_base,
                        first_position: positions.start,
                    })
                }
                Columns::Inserted(len) => {
                    next_base += len;
                    None
                }
                Columns::Deleted(_) => None,
            }
        })
    }
}
