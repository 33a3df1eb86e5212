use multiversion::multiversion;

use super::counter::{Bits, Counter};
use super::tree::{Child, Node};
use super::{Shape, Word};

pub(super) const CAPACITY: usize = 512;

/// Short stretches are copied as one block of this many slots, which may overshoot.
pub(super) const STRIDE: usize = 8;

/// Consecutive slots of a [`RunSequence`](super::RunSequence).
#[derive(Debug)]
#[repr(C)]
pub struct Leaf<V: Word, M: Word> {
    /// Nothing is inserted at a leaf's end, so this never goes stale, and leaves are independent.
    pub(super) previous: Option<V>,
    pub(super) len: usize,
    pub(super) marks: [M; CAPACITY + STRIDE],
    pub(super) values: [V; CAPACITY + STRIDE],
}

impl<V: Word, M: Word> Leaf<V, M> {
    pub(super) fn new(previous: Option<V>, values: &[V], marks: &[M]) -> Box<Self> {
        let mut leaf = Box::new(Self {
            previous,
            len: 0,
            marks: [M::default(); CAPACITY + STRIDE],
            values: [V::default(); CAPACITY + STRIDE],
        });
        leaf.replace_from(0, values, marks);
        leaf
    }

    /// The value of the slot before this leaf.
    pub fn previous(&self) -> Option<V> {
        self.previous
    }

    /// The value of each slot.
    pub fn values(&self) -> &[V] {
        &self.values[..self.len]
    }

    /// The marks of each slot.
    pub fn marks(&self) -> &[M] {
        &self.marks[..self.len]
    }

    #[inline]
    pub(super) fn replace_from(&mut self, offset: usize, values: &[V], marks: &[M]) {
        self.len = offset + values.len();
        self.values[offset..self.len].copy_from_slice(values);
        self.marks[offset..self.len].copy_from_slice(marks);
    }
}

/// A stretch of a future [`RunSequence`](super::RunSequence), filled from left to right.
#[derive(Debug)]
pub struct Piece<V: Word, M: Word, C: Counter<Marks = M> = Bits<M>> {
    counter: C,
    fill: usize,
    full: Vec<Child<V, C>>,
    open: Box<Leaf<V, M>>,
}

impl<V: Word, M: Word> Piece<V, M> {
    /// An empty piece for a sequence of this shape.
    pub fn new(shape: Shape) -> Self {
        Self::counted_by(Bits::default(), shape)
    }
}

impl<V: Word, M: Word, C: Counter<Marks = M>> Piece<V, M, C> {
    /// An empty piece for a sequence of this shape, with marks that `counter` interprets.
    pub fn counted_by(counter: C, shape: Shape) -> Self {
        Self {
            counter,
            fill: shape.fresh_fill(),
            full: Vec::new(),
            open: Leaf::new(None, &[], &[]),
        }
    }

    /// Makes room for just this many more slots. Thousands of pieces would waste much by doubling.
    pub fn reserve_exact(&mut self, slots: usize) {
        self.full.reserve_exact(slots / self.fill + 1);
    }

    /// Appends a slot.
    #[inline(always)]
    pub fn push(&mut self, value: V, marks: M) {
        self.extend(&[value], &[marks]);
    }

    /// Appends a slot for each value.
    ///
    /// # Panics
    /// If there are fewer marks than values.
    #[inline(always)]
    pub fn extend(&mut self, mut values: &[V], mut marks: &[M]) {
        while !values.is_empty() {
            if self.open.len == self.fill {
                let next = Leaf::new(self.open.values().last().copied(), &[], &[]);
                let leaf = std::mem::replace(&mut self.open, next);
                self.full.push(count_leaf(leaf, &self.counter));
            }
            let count = values.len().min(self.fill - self.open.len);
            self.open.replace_from(self.open.len, &values[..count], &marks[..count]);
            values = &values[count..];
            marks = &marks[count..];
        }
    }

    /// The leaves, for a piece that follows the value `previous`. That becomes the piece's own last value.
    pub(super) fn into_leaves(mut self, previous: &mut Option<V>) -> Vec<Child<V, C>> {
        let Some(&last) = self.open.values().last() else { return Vec::new() };
        self.full.push(count_leaf(self.open, &self.counter));
        if let Node::Leaf(first) = &mut self.full[0].node {
            first.previous = previous.replace(last);
        }
        self.full
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn count_leaf<V: Word, C: Counter>(
    leaf: Box<Leaf<V, C::Marks>>,
    counter: &C,
) -> Child<V, C> {
    Child::of_leaf(leaf, counter)
}
