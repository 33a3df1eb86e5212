//! Whether a reference and its edits spell a word from end to end.

use crate::base::Base;
use crate::graph::Graph;
use crate::position::{Coordinate, DirectedPosition};
use crate::stored::edits::Edits;
use crate::stored::exits::Successors;
use crate::stored::view::View;
use crate::strand::Direction;

/// The positions that a word can start with, in the direction of `view`.
fn first_positions(view: View<'_>, edits: &Edits) -> Vec<DirectedPosition> {
    let mut positions = Vec::new();
    let successors = &mut Successors::default();
    for entrance in edits.entrances(0, view.direction()) {
        positions.extend(view.exits().positions_from(view.port(entrance), successors));
    }
    positions
}

impl Graph {
    /// Whether `word` as a whole is the reference under some of its edits. It never is in a GFA graph, which
    /// does not store where its words end.
    pub fn has_word(&self, word: &[Base]) -> bool {
        let Some(edits) = self.layout().edits() else { return false };
        let Some((&last_base, earlier_bases)) = word.split_last() else {
            let everything = Coordinate::new(0)..edits.reference_end();
            return everything.is_empty() || !edits.deletions_of(everything).is_empty();
        };
        let view = self.view(Direction::Forward);
        let has_base = |position, base| view.bases(position).any(|own| own == base);
        let successors = &mut Successors::default();
        let mut positions = first_positions(view, edits);
        for &base in earlier_bases {
            let mut next = Vec::new();
            for &position in positions.iter().filter(|&&position| has_base(position, base)) {
                next.extend(view.positions_after(position, successors));
            }
            next.sort_unstable();
            next.dedup();
            positions = next;
        }
        let backwards = self.view(Direction::Backward);
        let last_positions = first_positions(backwards, edits).into_iter();
        let mut last_positions = last_positions.map(|last| view.directed(backwards.in_text(last)));
        last_positions.any(|last| positions.contains(&last) && has_base(last, last_base))
    }
}
