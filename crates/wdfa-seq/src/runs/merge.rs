//! Merging a batch's insertions into one leaf.

use super::leaf::{Leaf, STRIDE};
use super::tree::{Child, Node};
use super::word::{Tally, set_bits};
use super::{Insertion, RunObserver, Shape, Word};

/// One thread's scratch space.
#[derive(Debug, Default)]
pub(super) struct Merger<V: Word, M: Word> {
    values: Vec<V>,
    marks: Vec<M>,
    pub(super) new_leaves: usize,
}

impl<V: Word, M: Word> Merger<V, M> {
    /// Merges `batch` into `leaf`, which follows the slots counted in `base`, and updates its
    /// `tally`. Returns the leaves that take what no longer fits.
    #[inline]
    pub(super) fn merge(
        &mut self,
        (leaf, tally): (&mut Leaf<V, M>, &mut Tally<M>),
        base: &Tally<M>,
        batch: &[Insertion<V>],
        shape: Shape,
        observer: &mut impl RunObserver<V, M>,
    ) -> Vec<Child<V, M>> {
        let len = leaf.len + batch.len();
        let fits = len <= shape.leaf;
        let untouched = if fits { (batch[0].position - base.len) as usize } else { 0 };
        if self.values.len() < len + STRIDE {
            self.values.resize(len + STRIDE, V::default());
            self.marks.resize(len + STRIDE, M::default());
        }
        self.interleave(leaf, untouched, base, batch, tally, observer);
        let (values, marks) = (&self.values[untouched..len], &self.marks[untouched..len]);
        if fits {
            leaf.replace_from(untouched, values, marks);
            return Vec::new();
        }
        let parts = len.div_ceil(shape.leaf);
        let cut = |part: usize| part * len / parts;
        leaf.replace_from(0, &values[..cut(1)], &marks[..cut(1)]);
        *tally = Tally::of(leaf.marks());
        self.new_leaves += parts - 1;
        let sibling = |part| {
            let slots = cut(part)..cut(part + 1);
            let leaf =
                Leaf::new(Some(values[cut(part) - 1]), &values[slots.clone()], &marks[slots]);
            Child { tally: Tally::of(leaf.marks()), node: Node::Leaf(leaf) }
        };
        (1..parts).map(sibling).collect()
    }

    /// Writes the merged slots from offset `from` on to the scratch space.
    #[inline(always)]
    fn interleave(
        &mut self,
        leaf: &Leaf<V, M>,
        from: usize,
        base: &Tally<M>,
        batch: &[Insertion<V>],
        tally: &mut Tally<M>,
        observer: &mut impl RunObserver<V, M>,
    ) {
        let (values, marks) = (&mut self.values[..], &mut self.marks[..]);
        // A mark is counted only when its rank is asked for, and only from where it last stopped.
        let (mut ranks, mut counted) = (base.marks, [0u16; 32]);
        let (mut read, mut written, mut next) = (from, from, 0);
        while let Some(&Insertion { position, .. }) = batch.get(next) {
            let gap = (position - base.len) as usize;
            copy(leaf, read..gap, values, marks, written);
            written += gap - read;
            let mut previous = if gap == 0 { leaf.previous } else { Some(leaf.values[gap - 1]) };
            let right = leaf.values[gap];
            let right_opened_a_run = previous != Some(right);
            // The gap's insertions, and then the old slot to their right.
            let mut is_last = false;
            while !is_last {
                let insertion =
                    batch.get(next).filter(|insertion| { insertion.position } == position);
                let value = insertion.map_or(right, |insertion| insertion.value);
                (is_last, next) = (insertion.is_none(), next + usize::from(insertion.is_some()));
                let mut own_marks = M::default();
                if previous != Some(value) {
                    // The run that reaches the old slot is the old run, if that slot opened one.
                    let mut later =
                        batch[next..].iter().take_while(|later| { later.position } == position);
                    if right_opened_a_run
                        && value == right
                        && later.all(|later| { later.value } == right)
                    {
                        own_marks = leaf.marks[gap];
                    } else {
                        own_marks = observer.open(value, |bit| {
                            let unseen = usize::from(counted[bit])..gap;
                            counted[bit] = gap as u16;
                            ranks.as_mut()[bit] += count_marks(leaf, unseen, bit);
                            ranks.as_ref()[bit]
                        });
                        set_bits(own_marks.widen()).for_each(|bit| tally.marks.as_mut()[bit] += 1);
                    }
                }
                (values[written], marks[written], previous) = (value, own_marks, Some(value));
                written += 1;
            }
            read = gap + 1;
        }
        copy(leaf, read..leaf.len, values, marks, written);
        tally.len += batch.len() as u64;
    }
}

#[inline(always)]
fn copy<V: Word, M: Word>(
    leaf: &Leaf<V, M>,
    slots: std::ops::Range<usize>,
    values: &mut [V],
    marks: &mut [M],
    to: usize,
) {
    let mut transfer = |len: usize| {
        values[to..to + len].copy_from_slice(&leaf.values[slots.start..slots.start + len]);
        marks[to..to + len].copy_from_slice(&leaf.marks[slots.start..slots.start + len]);
    };
    // A constant length is a register move, where a variable one is a call.
    if slots.len() <= STRIDE { transfer(STRIDE) } else { transfer(slots.len()) }
}

#[inline(always)]
fn count_marks<V: Word, M: Word>(
    leaf: &Leaf<V, M>,
    slots: std::ops::Range<usize>,
    bit: usize,
) -> u64 {
    // In a dense batch the stretches are too short for a vector loop to pay.
    if slots.len() <= 4 {
        leaf.marks[slots].iter().map(|marks| u64::from(marks.widen() >> bit) & 1).sum()
    } else {
        M::count_bit(&leaf.marks[slots], bit)
    }
}
