//! An alignment against the segments of a GFA graph that its walk passes.

use super::operations::{Operations, take};
use super::result::Projection;
use crate::base::Base;
use crate::side::Side;
use crate::stored::nodes::Nodes;
use crate::stored::segments::Segments;
use crate::stored::text::Text;
use crate::strand::Strand;
use crate::trace::{Columns, Trace};

/// The sides that a walk passes, and how much of the outer two it leaves out.
#[derive(Default)]
struct PassedSides {
    sides: Vec<Side>,
    bases_before: u32,
    bases_after: u32,
}

/// `unread` is the read on `strand`. The result is of the read as it was given, so for the reverse
/// strand the walk is turned round.
pub(crate) fn onto_segments(
    text: &Text,
    nodes: &Nodes,
    trace: &Trace,
    mut unread: &[Base],
    strand: Strand,
) -> Projection {
    let mut operations = Operations::default();
    for columns in &trace.columns {
        match columns.clone() {
            Columns::Paired(positions) => {
                let bases = take(&mut unread, positions.end - positions.start);
                operations.add_pairs(text.bases(positions), bases);
            }
            Columns::Inserted(len) => operations.add_insertion(take(&mut unread, len)),
            Columns::Deleted(positions) => operations.add_deletion(text.bases(positions)),
        }
    }
    let Operations(mut operations) = operations;
    let mut passed = PassedSides::of(nodes, trace);
    if strand == Strand::Reverse {
        passed.turn_round();
        operations.reverse();
        operations.iter_mut().for_each(|operation| *operation = operation.complement());
    }
    Projection {
        start: u64::from(passed.bases_before) + 1,
        strand: Strand::Forward,
        operations,
        clipped: [0, 0],
        variants: Vec::new(),
        sides: passed.sides,
    }
}

impl PassedSides {
    fn of(nodes: &Nodes, trace: &Trace) -> Self {
        let mut passed = Self::default();
        for mut positions in trace.columns.iter().filter_map(Columns::positions) {
            while !positions.is_empty() {
                // A walk leaves a node only at its end.
                if passed.bases_after == 0 {
                    let node = nodes.holding(positions.start);
                    if passed.sides.is_empty() {
                        passed.bases_before = node.side_base(positions.start).bases_before;
                    }
                    passed.sides.push(node.side);
                    passed.bases_after = node.positions.end - positions.start;
                }
                let in_node = passed.bases_after.min(positions.end - positions.start);
                passed.bases_after -= in_node;
                positions.start += in_node;
            }
        }
        passed.start_at_latest_side(&nodes.segments);
        passed
    }

    /// Drops the first sides while the walk starts within their overlap with the next.
    fn start_at_latest_side(&mut self, segments: &Segments) {
        let mut dropped = 0;
        for pair in self.sides.windows(2) {
            let own_bases = segments.len_of(pair[0].segment()) - segments.overlap(pair[0], pair[1]);
            if self.bases_before < own_bases {
                break;
            }
            self.bases_before -= own_bases;
            dropped += 1;
        }
        self.sides.drain(..dropped);
    }

    fn turn_round(&mut self) {
        self.sides.reverse();
        self.sides.iter_mut().for_each(|side| *side = side.flipped());
        std::mem::swap(&mut self.bases_before, &mut self.bases_after);
    }
}
