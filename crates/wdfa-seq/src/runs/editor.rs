//! A pass over all the leaves that may replace the marks of runs.

use rayon::prelude::*;

use super::counter::{Counter, Tally};
use super::leaf::Leaf;
use super::tree::{Child, Node};
use super::{RunSequence, Word};

/// One leaf of a [`RunSequence`], during [`RunSequence::edit_marks`].
///
/// An *offset* counts slots from the leaf's first. All that the editor tells is as it was before the
/// pass.
pub struct LeafEditor<'a, V: Word, C: Counter> {
    counter: &'a C,
    leaf: &'a Leaf<V, C::Marks>,
    /// The slots and marks before the leaf, and those in it.
    before: &'a Tally<C>,
    within: &'a Tally<C>,
    /// What the counter keeps from one rank to the next.
    ranks: C::Counts,
    cursor: C::Cursor,
    /// Offsets with their new marks.
    edits: Vec<(usize, C::Marks)>,
}

impl<'a, V: Word, C: Counter> LeafEditor<'a, V, C> {
    /// The leaf.
    pub fn leaf(&self) -> &'a Leaf<V, C::Marks> {
        self.leaf
    }

    /// The position of the leaf's first slot in the sequence.
    pub fn start(&self) -> u64 {
        self.before.len
    }

    /// The ranks of the leaf's runs that have `mark`, among all the runs that have it.
    pub fn ranks_of(&self, mark: usize) -> std::ops::Range<u64> {
        let first = self.before.marks.as_ref()[mark];
        first..first + self.within.marks.as_ref()[mark]
    }

    /// The number of runs with `mark` before `offset`, in the whole sequence. The offset must never
    /// fall from one call to the next.
    #[inline]
    pub fn rank(&mut self, mark: usize, offset: usize) -> u64 {
        self.counter.rank(&self.leaf.marks, offset, mark, &mut self.ranks, &mut self.cursor)
    }

    /// Gives `marks` to the run whose first slot is at `offset`.
    pub fn set_marks(&mut self, offset: usize, marks: C::Marks) {
        self.edits.push((offset, marks));
    }
}

impl<V: Word, C: Counter> std::fmt::Debug for LeafEditor<'_, V, C> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("LeafEditor").field("start", &self.start()).finish_non_exhaustive()
    }
}

impl<V: Word, M: Word, C: Counter<Marks = M>> RunSequence<V, M, C> {
    /// Shows each leaf to `edit`, on the threads of the current rayon pool.
    ///
    /// A few consecutive leaves share one value of `T`, in which `edit` can collect what it finds.
    /// Those values are returned in the order of their leaves.
    ///
    /// ```
    /// use wdfa_seq::{Piece, RunSequence, Shape};
    ///
    /// let mut piece = Piece::<u32, u8>::new(Shape::default());
    /// piece.extend(&[7, 8, 9], &[0b01, 0b01, 0b10]);
    /// let mut sequence = RunSequence::from_pieces([piece], Shape::default());
    /// let ranks = sequence.edit_marks(|editor, ranks: &mut Vec<u64>| {
    ///     ranks.push(editor.rank(0, 2));
    ///     editor.set_marks(0, 0b10);
    /// });
    /// assert_eq!(ranks.concat(), [2]);
    /// assert_eq!(sequence.mark_counts()[..2], [1, 2]);
    /// ```
    pub fn edit_marks<T: Default + Send>(
        &mut self,
        edit: impl Fn(&mut LeafEditor<'_, V, C>, &mut T) + Sync,
    ) -> Vec<T> {
        edit_branch(&mut self.root, Tally::ZERO, &self.merger.counter, &edit)
    }
}

/// Edits the leaves below `branch`, which follows the slots that `before` counts.
fn edit_branch<V: Word, C: Counter, T: Default + Send>(
    branch: &mut Child<V, C>,
    mut before: Tally<C>,
    counter: &C,
    edit: &(impl Fn(&mut LeafEditor<'_, V, C>, &mut T) + Sync),
) -> Vec<T> {
    let Node::Branch(children) = &mut branch.node else { unreachable!("a leaf has a parent") };
    let has_leaves = children.first().is_some_and(|child| matches!(child.node, Node::Leaf(_)));
    let mut tallies_before = Vec::with_capacity(children.len());
    for child in children.iter() {
        tallies_before.push(before);
        before.add(&child.tally);
    }

    let findings = if has_leaves {
        let mut found = T::default();
        for (child, before) in children.iter_mut().zip(&tallies_before) {
            edit_leaf(child, before, counter, |editor| edit(editor, &mut found));
        }
        vec![found]
    } else {
        let below = |(child, before)| edit_branch(child, before, counter, edit);
        children.par_iter_mut().zip(tallies_before).flat_map_iter(below).collect()
    };
    branch.tally = Tally::ZERO;
    children.iter().for_each(|child| branch.tally.add(&child.tally));
    findings
}

fn edit_leaf<V: Word, C: Counter>(
    child: &mut Child<V, C>,
    before: &Tally<C>,
    counter: &C,
    edit: impl FnOnce(&mut LeafEditor<'_, V, C>),
) {
    let Node::Leaf(leaf) = &mut child.node else { unreachable!("all leaves are at one depth") };
    let mut editor = LeafEditor {
        counter,
        leaf,
        before,
        within: &child.tally,
        ranks: before.marks,
        cursor: C::Cursor::default(),
        edits: Vec::new(),
    };
    edit(&mut editor);
    for (offset, marks) in editor.edits {
        let old_marks = std::mem::replace(&mut leaf.marks[..leaf.len][offset], marks);
        child.tally.replace_marks(counter, old_marks, marks);
    }
}
