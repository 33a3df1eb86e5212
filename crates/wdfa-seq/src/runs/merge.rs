//! Merging a batch's insertions into one leaf.
//!
//! The old slots and the insertions are interleaved in scratch space, from left to right, and then
//! copied back. The old leaf stays whole until then, because the observer's ranks count its marks.

use multiversion::multiversion;

use super::announcer::Announcer;
use super::counter::{Counter, Tally};
use super::leaf::{CAPACITY, Leaf, STRIDE, count_leaf};
use super::tree::{Child, Node};
use super::{Insertion, RunObserver, Shape, Word};

/// Stretches that are longer than a stride, up to this, are copied as one block too.
const LONG_STRIDE: usize = 64;
/// Sibling leaves are repacked when they are less full than the first of these, in percent, and
/// then get the second.
const SPARSE_PERCENT: usize = 86;
const REPACKED_PERCENT: usize = 94;

/// One thread's scratch space, and what it has added.
#[derive(Debug)]
pub(super) struct Merger<V: Word, C: Counter> {
    pub(super) counter: C,
    pub(super) shape: Shape,
    pub(super) repacks: bool,
    values: Vec<V>,
    marks: Vec<C::Marks>,
    /// All the slots and marks that it has ever added. A node's gain is the difference across it.
    pub(super) gained: Tally<C>,
    /// The leaves that it has added since the sequence last asked, less those that it has saved.
    pub(super) new_leaves: isize,
}

impl<V: Word, C: Counter> Merger<V, C> {
    pub(super) fn new(counter: C, shape: Shape) -> Self {
        Self {
            counter,
            shape,
            repacks: true,
            values: vec![],
            marks: vec![],
            gained: Tally::ZERO,
            new_leaves: 0,
        }
    }

    /// A merger for another thread.
    pub(super) fn fork(&self) -> Self {
        Self { repacks: self.repacks, ..Self::new(self.counter.clone(), self.shape) }
    }

    pub(super) fn join(&mut self, fork: &Self) {
        self.gained.add(&fork.gained);
        self.new_leaves += fork.new_leaves;
    }

    /// Merges `batch` into `leaf`, which follows the slots counted in `base`, and updates its
    /// `tally`. Returns the leaves that take what no longer fits.
    #[inline]
    pub(super) fn merge<'a>(
        &mut self,
        leaf: &mut Leaf<V, C::Marks>,
        tally: &mut Tally<C>,
        base: &Tally<C>,
        batch: &[Insertion<V>],
        announcer: &mut Announcer<'a, V>,
        observer: &mut impl RunObserver<V, C::Marks>,
    ) -> Vec<Child<V, C>> {
        let len = leaf.len + batch.len();
        self.make_room(len + LONG_STRIDE);
        // In a leaf that does not split, the slots before the first insertion stay where they are.
        let fits = len <= self.shape.leaf;
        let untouched = if fits { (batch[0].position - base.len) as usize } else { 0 };
        let gained = interleave(self, leaf, untouched, base, batch, announcer, observer);
        self.gained.add(&gained);
        // The old slots after the last gap's own have not been written.
        let tail = (batch[batch.len() - 1].position - base.len) as usize + 1;
        let written = tail + batch.len();
        if fits {
            tally.add(&gained);
            leaf.values.copy_within(tail..leaf.len, written);
            leaf.marks.copy_within(tail..leaf.len, written);
            leaf.values[untouched..written].copy_from_slice(&self.values[untouched..written]);
            leaf.marks[untouched..written].copy_from_slice(&self.marks[untouched..written]);
            leaf.len = len;
            return Vec::new();
        }
        self.values[written..len].copy_from_slice(&leaf.values()[tail..]);
        self.marks[written..len].copy_from_slice(&leaf.marks()[tail..]);

        // The slots are shared evenly between as few leaves as can hold them.
        let parts = len.div_ceil(self.shape.leaf);
        self.new_leaves += parts as isize - 1;
        leaf.replace_from(0, &self.values[..len / parts], &self.marks[..len / parts]);
        *tally = Tally::of(&self.counter, leaf.marks());
        let sibling = |part: usize| {
            let slots = part * len / parts..(part + 1) * len / parts;
            let previous = Some(self.values[slots.start - 1]);
            count_leaf(
                Leaf::new(previous, &self.values[slots.clone()], &self.marks[slots]),
                &self.counter,
            )
        };
        (1..parts).map(sibling).collect()
    }

    /// Moves the `len` slots of `children` into fewer leaves, if they are leaves that splits have left
    /// with much room.
    pub(super) fn repack_if_sparse(&mut self, children: &mut Vec<Child<V, C>>, len: usize) {
        let parts = len.div_ceil((self.shape.leaf * REPACKED_PERCENT).div_ceil(100));
        let is_sparse =
            self.repacks && len * 100 < children.len() * self.shape.leaf * SPARSE_PERCENT;
        if !is_sparse || parts >= children.len() || matches!(children[0].node, Node::Branch(_)) {
            return;
        }
        self.new_leaves -= (children.len() - parts) as isize;
        self.make_room(len);
        let mut leaves = Vec::with_capacity(children.len());
        let mut gathered = 0;
        for child in children.drain(..) {
            let Node::Leaf(leaf) = child.node else { continue };
            self.values[gathered..gathered + leaf.len].copy_from_slice(leaf.values());
            self.marks[gathered..gathered + leaf.len].copy_from_slice(leaf.marks());
            gathered += leaf.len;
            leaves.push(leaf);
        }
        for (part, mut leaf) in (0..parts).zip(leaves) {
            let slots = part * len / parts..(part + 1) * len / parts;
            if part > 0 {
                leaf.previous = Some(self.values[slots.start - 1]);
            }
            leaf.replace_from(0, &self.values[slots.clone()], &self.marks[slots]);
            children.push(count_leaf(leaf, &self.counter));
        }
    }

    #[inline(always)]
    fn make_room(&mut self, slots: usize) {
        if self.values.len() < slots {
            self.values.resize(slots, V::default());
            self.marks.resize(slots, C::Marks::default());
        }
    }
}

/// Writes the merged slots to the scratch space, from the `untouched` ones to the old slot after the
/// last insertion, and counts the new ones.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn interleave<'a, V: Word, C: Counter, O: RunObserver<V, C::Marks>>(
    merger: &mut Merger<V, C>,
    leaf: &Leaf<V, C::Marks>,
    untouched: usize,
    base: &Tally<C>,
    batch: &[Insertion<V>],
    announcer: &mut Announcer<'a, V>,
    observer: &mut O,
) -> Tally<C> {
    let mut pass = Pass {
        counter: &merger.counter,
        old: leaf,
        read: untouched,
        values: &mut merger.values,
        marks: &mut merger.marks,
        written: untouched,
        ranks: base.marks,
        cursor: C::Cursor::default(),
        gained: Tally { len: batch.len() as u64, marks: C::NO_COUNTS },
    };
    for same_gap in batch.chunk_by(|a, b| a.position() == b.position()) {
        announcer.announce(same_gap.len(), observer);
        pass.copy_up_to((same_gap[0].position - base.len) as usize);
        pass.fill_gap(same_gap, observer);
    }
    pass.gained
}

/// One pass over a leaf.
struct Pass<'a, V: Word, C: Counter> {
    counter: &'a C,
    old: &'a Leaf<V, C::Marks>,
    /// The old slots that have been copied.
    read: usize,
    values: &'a mut [V],
    marks: &'a mut [C::Marks],
    /// The merged slots so far.
    written: usize,
    /// What the counter keeps from one rank to the next.
    ranks: C::Counts,
    cursor: C::Cursor,
    /// The inserted slots, and the marks of the new runs.
    gained: Tally<C>,
}

impl<V: Word, M: Word, C: Counter<Marks = M>> Pass<'_, V, C> {
    /// Writes the insertions that go before the next old slot, and then that slot.
    #[inline(always)]
    fn fill_gap(&mut self, insertions: &[Insertion<V>], observer: &mut impl RunObserver<V, M>) {
        let gap = self.read;
        let left = if gap == 0 { self.old.previous } else { Some(self.old.values[gap - 1]) };
        let right = self.old.values[gap];

        // The last insertions join the run on the right, as far as they have its value.
        let joining = insertions.iter().rev().take_while(|last| last.value() == right).count();
        let apart = &insertions[..insertions.len() - joining];

        // Each of the others lengthens the run before it, or opens a new one.
        let mut previous = left;
        for insertion in apart {
            let value = insertion.value();
            let marks =
                if previous == Some(value) { M::default() } else { self.open(value, observer) };
            self.write(value, marks);
            previous = Some(value);
        }

        let marks_on_the_right = if left != Some(right) {
            // The old slot opened a run, which now starts here and keeps its marks.
            self.old.marks[gap]
        } else if apart.is_empty() {
            // The gap was within a run, which only got longer.
            M::default()
        } else {
            // The gap was within a run, which is now cut in two. The right part is new.
            self.open(right, observer)
        };
        self.write(right, marks_on_the_right);
        for _ in 0..joining {
            self.write(right, M::default());
        }
        self.read += 1;
    }

    /// Tells the observer of a new run in the gap before the next old slot, and returns its marks.
    #[inline(always)]
    fn open(&mut self, value: V, observer: &mut impl RunObserver<V, M>) -> M {
        let marks = observer.open(value, |mark| {
            self.counter.rank(&self.old.marks, self.read, mark, &mut self.ranks, &mut self.cursor)
        });
        self.counter.count_one(marks, &mut self.gained.marks);
        marks
    }

    #[inline(always)]
    fn write(&mut self, value: V, marks: M) {
        self.values[self.written] = value;
        self.marks[self.written] = marks;
        self.written += 1;
    }

    /// Copies the old slots before `end` that have not been copied yet.
    #[inline(always)]
    fn copy_up_to(&mut self, end: usize) {
        let len = end - self.read;
        // A constant length is a register move, where a variable one is a call. What it copies too
        // much is written over.
        if len <= STRIDE {
            self.copy(STRIDE);
        } else if len <= LONG_STRIDE && self.read + LONG_STRIDE <= CAPACITY {
            self.copy(LONG_STRIDE);
        } else {
            self.copy(len);
        }
        self.read = end;
        self.written += len;
    }

    #[inline(always)]
    fn copy(&mut self, len: usize) {
        let from = self.read..self.read + len;
        let to = self.written..self.written + len;
        self.values[to.clone()].copy_from_slice(&self.old.values[from.clone()]);
        self.marks[to].copy_from_slice(&self.old.marks[from]);
    }
}
