//! Writing a gap against the linear reference as a variant caller expects it.
//!
//! A walk has its errors' gaps leftmost, but those of variants where the VCF has them. And an error can
//! lengthen or take back a known indel from some bases away, as when a repeat loses two units and the
//! index knows only a loss of three. Against the reference, the two are then one gap.

use super::operations::{Operation, Operations};
use crate::base::Base;

/// Bases of the read that stand in place of some bases of the reference.
pub(super) struct Gap {
    pub(super) inserted: Vec<Base>,
    pub(super) deleted: Vec<Base>,
}

fn is_gap(operation: &Operation) -> bool {
    matches!(operation, Operation::Insertion(_) | Operation::Deletion(_))
}

impl Gap {
    /// Strips the bases that both sides have at their start and end, and returns how many each were.
    /// The end goes first, so that the rest stands leftmost.
    fn strip_matches(&mut self) -> (u32, u32) {
        let Self { inserted, deleted } = self;
        let is_match = |(one, other): &(&Base, &Base)| one == other;
        let at_end = inserted.iter().rev().zip(deleted.iter().rev()).take_while(is_match).count();
        inserted.truncate(inserted.len() - at_end);
        deleted.truncate(deleted.len() - at_end);
        let at_start = inserted.iter().zip(&*deleted).take_while(is_match).count();
        inserted.drain(..at_start);
        deleted.drain(..at_start);
        (at_start as u32, at_end as u32)
    }

    fn is_mixed(&self) -> bool {
        !self.inserted.is_empty() && !self.deleted.is_empty()
    }

    /// The gap that `earlier` operations, `matched` bases and this gap are together.
    fn after(&self, earlier: &[Operation], matched: &[Base]) -> Self {
        let mut joined = Self { inserted: Vec::new(), deleted: Vec::new() };
        for operation in earlier {
            match *operation {
                Operation::Insertion(base) => joined.inserted.push(base),
                Operation::Deletion(base) => joined.deleted.push(base),
                _ => {}
            }
        }
        joined.inserted.extend(matched.iter().chain(&self.inserted));
        joined.deleted.extend(matched.iter().chain(&self.deleted));
        joined
    }

    /// Moves a gap that is not mixed left over some of the `matched` bases, and returns how many.
    fn shift_left(&mut self, matched: &[Base]) -> u32 {
        let bases = match (&mut self.inserted[..], &mut self.deleted[..]) {
            ([], []) => return 0,
            (bases, []) | ([], bases) => bases,
            _ => return 0,
        };
        // Each step takes a base off the gap's end, and puts the same one at its start.
        let rotating_end = bases.iter().rev().cycle();
        let steps =
            matched.iter().rev().zip(rotating_end).take_while(|(one, other)| one == other).count();
        bases.rotate_right(steps % bases.len());
        steps as u32
    }

    /// Adds the gap to `operations`, where some base must be paired already. `read` is the read up to
    /// the gap's end.
    /// The gap joins those before it where that leaves one insertion or deletion, and then moves left.
    pub(super) fn append_to(mut self, operations: &mut Operations, read: &[Base]) {
        let (at_start, mut matches_after) = self.strip_matches();
        let mut matches_before = at_start + operations.take_matches();
        // The read's bases just before the gap, for its present place.
        let matched = |gap: &Self, before: u32, after: u32| {
            let end = read.len() - after as usize - gap.inserted.len();
            &read[end - before as usize..end]
        };

        loop {
            let last_pair = operations.0.iter().rposition(|operation| !is_gap(operation));
            // With no pair left, an earlier gap is an insertion at the read's start. That stays, since
            // no deletion may take its place.
            let Some(gap_start) = last_pair.map(|pair| pair + 1) else { break };
            let earlier = &operations.0[gap_start..];
            if earlier.is_empty() {
                break;
            }
            let mut joined = self.after(earlier, matched(&self, matches_before, matches_after));
            let (at_start, at_end) = joined.strip_matches();
            if joined.is_mixed() {
                break;
            }
            self = joined;
            operations.0.truncate(gap_start);
            matches_before = at_start + operations.take_matches();
            matches_after += at_end;
        }

        // One pair stays before the gap, so that it neither starts the record nor touches another.
        let follows_mismatch = matches!(operations.0.last(), Some(Operation::Mismatch { .. }));
        let movable = matches_before.saturating_sub((!follows_mismatch).into());
        let steps = self.shift_left(matched(&self, movable, matches_after));
        operations.add_matches(matches_before - steps);
        if self.inserted.len() == self.deleted.len() {
            operations.add_pairs(self.deleted.into_iter(), &self.inserted);
        } else {
            operations.add_insertion(&self.inserted);
            operations.add_deletion(self.deleted.into_iter());
        }
        operations.add_matches(matches_after + steps);
    }
}
