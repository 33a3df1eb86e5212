//! Merging a batch's insertions into one leaf.
//!
//! The old slots and the insertions are interleaved in scratch space, from left to right, and then
//! copied back. The old leaf stays whole until then, because the observer's ranks count its marks.

use std::ops::Range;

use super::leaf::{Leaf, STRIDE};
use super::tree::{Child, Node};
use super::word::{Tally, set_bits};
use super::{Insertion, RunObserver, Shape, Word};

/// Up to this many marks are counted one by one, since a vector loop would not pay.
const FEW_SLOTS: usize = 4;

/// One thread's scratch space.
#[derive(Debug, Default)]
pub(super) struct Merger<V: Word, M: Word> {
    values: Vec<V>,
    marks: Vec<M>,
    /// The leaves that splits have added since the sequence last asked.
    pub(super) new_leaves: usize,
}

impl<V: Word, M: Word> Merger<V, M> {
    /// Merges `batch` into `leaf`, which follows the slots counted in `base`, and updates its
    /// `tally`. Returns the leaves that take what no longer fits.
    #[inline]
    pub(super) fn merge(
        &mut self,
        leaf: &mut Leaf<V, M>,
        tally: &mut Tally<M>,
        base: &Tally<M>,
        batch: &[Insertion<V>],
        shape: Shape,
        observer: &mut impl RunObserver<V, M>,
    ) -> Vec<Child<V, M>> {
        let len = leaf.len + batch.len();
        if self.values.len() < len + STRIDE {
            self.values.resize(len + STRIDE, V::default());
            self.marks.resize(len + STRIDE, M::default());
        }
        // In a leaf that does not split, the slots before the first insertion stay where they are.
        let fits = len <= shape.leaf;
        let untouched = if fits { (batch[0].position - base.len) as usize } else { 0 };
        let mut pass = Pass {
            old: leaf,
            read: untouched,
            values: &mut self.values,
            marks: &mut self.marks,
            written: untouched,
            ranks: base.marks,
            counted: [0; 32],
            tally,
        };
        pass.interleave(batch, base.len, observer);

        if fits {
            tally.len = len as u64;
            leaf.replace_from(untouched, &self.values[untouched..len], &self.marks[untouched..len]);
            return Vec::new();
        }
        let siblings = self.split(leaf, len, shape);
        *tally = Tally::of(leaf.marks());
        siblings
    }

    /// Shares the `len` merged slots evenly between `leaf` and as few new leaves as can hold them.
    fn split(&mut self, leaf: &mut Leaf<V, M>, len: usize, shape: Shape) -> Vec<Child<V, M>> {
        let parts = len.div_ceil(shape.leaf);
        self.new_leaves += parts - 1;
        let start_of = |part: usize| part * len / parts;
        leaf.replace_from(0, &self.values[..start_of(1)], &self.marks[..start_of(1)]);
        let sibling = |part: usize| {
            let slots = start_of(part)..start_of(part + 1);
            let previous = Some(self.values[slots.start - 1]);
            let leaf = Leaf::new(previous, &self.values[slots.clone()], &self.marks[slots]);
            Child { tally: Tally::of(leaf.marks()), node: Node::Leaf(leaf) }
        };
        (1..parts).map(sibling).collect()
    }
}

/// One pass over a leaf.
struct Pass<'a, V: Word, M: Word> {
    old: &'a Leaf<V, M>,
    /// The old slots that have been copied.
    read: usize,
    values: &'a mut [V],
    marks: &'a mut [M],
    /// The merged slots so far.
    written: usize,
    /// For each mark, the runs that have it before the old slot in `counted`. A mark is counted
    /// only when its rank is asked for, and then from where it last stopped.
    ranks: M::Counts,
    counted: [u16; 32],
    /// The leaf's tally, which gains the marks of the new runs.
    tally: &'a mut Tally<M>,
}

impl<V: Word, M: Word> Pass<'_, V, M> {
    /// Writes all the merged slots. The leaf's first slot has the position `start`.
    #[inline(always)]
    fn interleave(
        &mut self,
        batch: &[Insertion<V>],
        start: u64,
        observer: &mut impl RunObserver<V, M>,
    ) {
        for same_gap in batch.chunk_by(|a, b| a.position() == b.position()) {
            self.copy_up_to((same_gap[0].position - start) as usize);
            self.fill_gap(same_gap, observer);
        }
        self.copy_up_to(self.old.len);
    }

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
        let marks = observer.open(value, |bit| {
            let uncounted = usize::from(self.counted[bit])..self.read;
            self.counted[bit] = self.read as u16;
            self.ranks.as_mut()[bit] += count_marks(self.old, uncounted, bit);
            self.ranks.as_ref()[bit]
        });
        for bit in set_bits(marks.widen()) {
            self.tally.marks.as_mut()[bit] += 1;
        }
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

#[inline(always)]
fn count_marks<V: Word, M: Word>(leaf: &Leaf<V, M>, slots: Range<usize>, bit: usize) -> u64 {
    if slots.len() <= FEW_SLOTS {
        leaf.marks[slots].iter().map(|marks| u64::from(marks.widen() >> bit) & 1).sum()
    } else {
        M::count_bit(&leaf.marks[slots], bit)
    }
}
