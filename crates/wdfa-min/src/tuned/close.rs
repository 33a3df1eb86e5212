//! Ending a run at its depth, with no further state.
//!
//! A pending edge *joins* if its slot would only lengthen a run. A state whose pending edges all join
//! gets them. That holds for the copy of a cut state, whose edges go where those of the original do.
//! Any other state with a pending edge is new in the last round, and is left open, with no edge.
//!
//! Here an edge is named by its *final position*: where its slot would be if all the pending edges
//! were inserted. That follows both from its place among the pending, and from the rank of its mark.

use wdfa_automaton::State;
use wdfa_seq::{Insertion, LeafEditor, RunObserver, Word};

use super::marking::Marking;
use super::partial::{Partial, stretch_starts};

/// What some consecutive open states have lost.
#[derive(Default)]
struct Opened {
    classes: Vec<State>,
    /// The final positions of their edges.
    edges: Vec<u64>,
}

/// The observer of insertions that all join.
struct NoNewRuns;

impl<V: Word, M: Word> RunObserver<V, M> for NoNewRuns {
    fn open(&mut self, _: V, _: impl FnMut(usize) -> u64) -> M {
        unreachable!("an edge that joins makes no state")
    }

    fn fork(&self) -> Self {
        Self
    }

    fn join(&mut self, _: Self) {}
}

/// Leaves no edge pending, and returns the class of each open state.
pub(super) fn close<V: Word, K: Marking>(partial: &mut Partial<V, K>) -> Vec<State> {
    let mut pending = std::mem::take(&mut partial.pending);
    let list_misfits = |editor: &mut LeafEditor<'_, V, K>, misfits: &mut Vec<u64>| {
        list_misfits(editor, &pending, misfits);
    };
    let misfits = partial.sequence.edit_marks(list_misfits).concat();

    let marking = partial.sequence.counter().clone();
    let starts: Vec<u64> =
        stretch_starts(&partial.sequence.mark_counts()[..partial.letters]).collect();
    let open_origins = |editor: &mut LeafEditor<'_, V, K>, opened: &mut Opened| {
        for offset in origins_of(editor, &misfits, &starts, &marking) {
            for letter in marking.letters(editor.leaf().marks()[offset]) {
                let letter = letter as usize;
                opened.edges.push(starts[letter] + editor.rank(letter, offset));
            }
            opened.classes.push(editor.leaf().values()[offset].widen());
            editor.set_marks(offset, K::Marks::default());
        }
    };
    let all_opened = partial.sequence.edit_marks(open_origins);
    drop(misfits);

    // Final positions are distinct and below the final length, so a bit for each marks the lost edges.
    let final_len = partial.sequence.len() + pending.len() as u64;
    let mut is_lost = vec![0u64; final_len.div_ceil(64) as usize];
    let mut open_classes = Vec::new();
    for Opened { classes, edges } in all_opened {
        open_classes.extend(classes);
        edges.iter().for_each(|&edge| is_lost[edge as usize / 64] |= 1 << (edge % 64));
    }
    let mut earlier_edges = 0;
    pending.retain(|edge| {
        let final_position = edge.position() + earlier_edges;
        earlier_edges += 1;
        is_lost[final_position as usize / 64] >> (final_position % 64) & 1 == 0
    });
    partial.sequence.insert_sorted(&pending, &mut NoNewRuns);
    open_classes
}

/// Appends the final position of each edge that is pending in a leaf and does not join.
fn list_misfits<V: Word, K: Marking>(
    editor: &LeafEditor<'_, V, K>,
    pending: &[Insertion<V>],
    misfits: &mut Vec<u64>,
) {
    let slots = editor.leaf().values();
    let leaf_end = editor.start() + slots.len() as u64;
    let mut earlier_edges = pending.partition_point(|edge| edge.position() < editor.start());
    let same_gaps = pending[earlier_edges..].chunk_by(|a, b| a.position() == b.position());
    for same_gap in same_gaps.take_while(|edges| edges[0].position() < leaf_end) {
        let gap = (same_gap[0].position() - editor.start()) as usize;
        let left = if gap == 0 { editor.leaf().previous() } else { Some(slots[gap - 1]) };
        let right = slots[gap];
        // An edge can join the run on the right only if no later one joins the run on the left.
        let last_of_left = same_gap.iter().rposition(|edge| Some(edge.value()) == left);
        for (index, edge) in same_gap.iter().enumerate() {
            let joins_left = Some(edge.value()) == left;
            let joins_right = edge.value() == right && Some(index) > last_of_left;
            if !joins_left && !joins_right {
                misfits.push(edge.position() + (earlier_edges + index) as u64);
            }
        }
        earlier_edges += same_gap.len();
    }
}

/// The offsets of a leaf's states that have one of the `edges`, which are sorted final positions.
/// Each letter's stretch would be at its place in `starts`.
fn origins_of<V: Word, K: Marking>(
    editor: &LeafEditor<'_, V, K>,
    edges: &[u64],
    starts: &[u64],
    marking: &K,
) -> Vec<usize> {
    let mut origins = Vec::new();
    for (letter, &start) in (0..).zip(starts) {
        let ranks = editor.ranks_of(letter as usize);
        if ranks.is_empty() {
            continue;
        }
        let from_leaf = start + ranks.start..start + ranks.end;
        let later_edges = &edges[edges.partition_point(|&edge| edge < from_leaf.start)..];
        let marks = editor.leaf().marks();
        let mut with_letter = (0..marks.len()).filter(|&offset| marking.has(marks[offset], letter));
        let mut next_edge = from_leaf.start;
        for &edge in later_edges.iter().take_while(|edge| from_leaf.contains(edge)) {
            origins.extend(with_letter.nth((edge - next_edge) as usize));
            next_edge = edge + 1;
        }
    }
    origins.sort_unstable();
    origins.dedup();
    origins
}
