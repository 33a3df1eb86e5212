use super::word::Tally;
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

type Counted<V, M> = (Tally<M>, Box<Leaf<V, M>>);

/// A stretch of a future [`RunSequence`](super::RunSequence), filled from left to right.
#[derive(Debug)]
pub struct Piece<V: Word, M: Word> {
    fill: usize,
    full: Vec<Counted<V, M>>,
    open: Box<Leaf<V, M>>,
}

impl<V: Word, M: Word> Piece<V, M> {
    /// An empty piece for a sequence of this shape.
    pub fn new(shape: Shape) -> Self {
        // The spare eighth takes the first insertions without a split.
        let fill = shape.leaf - shape.leaf / 8;
        Self { fill, full: Vec::new(), open: Leaf::new(None, &[], &[]) }
    }

    /// Appends a slot.
    #[inline(always)]
    pub fn push(&mut self, value: V, marks: M) {
        if self.open.len == self.fill {
            self.close_leaf();
        }
        let leaf = &mut *self.open;
        leaf.values[leaf.len] = value;
        leaf.marks[leaf.len] = marks;
        leaf.len += 1;
    }

    pub(super) fn into_leaves(mut self) -> Vec<Counted<V, M>> {
        if self.open.len > 0 {
            self.full.push((Tally::of(self.open.marks()), self.open));
        }
        self.full
    }

    #[cold]
    fn close_leaf(&mut self) {
        let leaf = std::mem::replace(&mut self.open, Leaf::new(None, &[], &[]));
        self.full.push((Tally::of(leaf.marks()), leaf));
    }
}
