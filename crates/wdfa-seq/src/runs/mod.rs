//! A sequence of runs that grows by sorted batches.

mod announcer;
mod counter;
mod editor;
mod leaf;
mod merge;
mod tree;
mod word;

use announcer::Announcer;
use counter::Tally;
pub use counter::{Bits, Counter};
pub use editor::LeafEditor;
use leaf::CAPACITY;
pub use leaf::{Leaf, Piece};
use merge::Merger;
use tree::{Child, Node};
pub use word::Word;

/// A sequence with fewer leaves takes some ten megabytes.
const SHORT_LEAVES: usize = 1 << 12;
const SHORT_TASK_FACTOR: usize = 64;
/// A child that counts many marks takes over so many bytes. A node has few such children, since a large
/// node wastes memory when it grows.
const MAX_SMALL_CHILD_BYTES: usize = 128;
const MAX_LARGE_CHILDREN: usize = 16;

/// A value to put before the slot that stands at a position when its batch starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed(2))]
pub struct Insertion<V: Word> {
    position: u64,
    value: V,
}

impl<V: Word> Insertion<V> {
    /// Puts `value` before the slot at `position`.
    #[inline(always)]
    pub fn new(position: u64, value: V) -> Self {
        Self { position, value }
    }

    /// The position of the slot that the value goes before.
    #[inline(always)]
    pub fn position(self) -> u64 {
        self.position
    }

    /// The value.
    #[inline(always)]
    pub fn value(self) -> V {
        self.value
    }
}

/// Hears of each run that a batch creates, in order, and gives it its marks.
pub trait RunObserver<V: Word, M: Word>: Send + Sized {
    /// A run of `value` is new. `rank(bit)` is the number of runs before it that had that mark
    /// when the batch started.
    fn open(&mut self, value: V, rank: impl FnMut(usize) -> u64) -> M;

    /// `open` may soon be called with `value`.
    fn anticipate(&self, _value: V) {}

    /// An observer for a later part of the same batch, on another thread.
    fn fork(&self) -> Self;

    /// Takes back a fork, whose runs all follow this observer's.
    fn join(&mut self, later: Self);
}

/// The sizes of a [`RunSequence`]'s parts. The default is the fastest; tiny sizes let small tests
/// reach every split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    leaf: usize,
    fanout: usize,
    task: usize,
}

impl Shape {
    /// At most `leaf` slots a leaf (2 to 512) and `fanout` children a node (at least 4), with
    /// batches shared between threads down to `task` insertions.
    pub fn new(leaf: usize, fanout: usize, task: usize) -> Self {
        Self { leaf: leaf.clamp(2, CAPACITY), fanout: fanout.max(4), task: task.max(1) }
    }

    /// The slots of a new leaf. The spare tenth takes the first insertions without a split.
    fn fresh_fill(self) -> usize {
        self.leaf - self.leaf * 3 / 32
    }
}

impl Default for Shape {
    fn default() -> Self {
        Self::new(CAPACITY, 64, 128)
    }
}

/// A sequence of values in which each *run*, a maximal stretch of equal values, has a set of marks.
///
/// The marks sit on the run's first slot, and its other slots have none. An insertion lengthens a
/// run, starts one, or cuts one in two; the left part then keeps the marks and the right part is
/// new. A batch of k insertions takes O(k log n), streams through the leaves when it is dense, and
/// is shared between the threads of the current rayon pool. A slot takes the bytes of `V` and `M`,
/// in leaves that are at least half full.
#[derive(Debug)]
pub struct RunSequence<V: Word, M: Word, C: Counter<Marks = M> = Bits<M>> {
    root: Child<V, C>,
    shape: Shape,
    leaf_count: usize,
    merger: Merger<V, C>,
}

impl<V: Word, M: Word> RunSequence<V, M> {
    /// Joins pieces that may have been filled on separate threads. Only the first slot of a run
    /// may have been given marks.
    pub fn from_pieces(pieces: impl IntoIterator<Item = Piece<V, M>>, shape: Shape) -> Self {
        Self::counted_by(Bits::default(), pieces, shape)
    }
}

impl<V: Word, M: Word, C: Counter<Marks = M>> RunSequence<V, M, C> {
    /// What each leaf takes, with its share of the nodes above.
    const LEAF_BYTES: usize = size_of::<Leaf<V, M>>() + 3 * size_of::<Child<V, C>>() / 2;

    /// Predicts [`heap_bytes`](Self::heap_bytes) for a new sequence of `slots` in the default shape,
    /// so that a caller can check its memory before it fills any piece.
    pub fn fresh_bytes(slots: u64) -> u64 {
        slots.div_ceil(Shape::default().fresh_fill() as u64) * Self::LEAF_BYTES as u64
    }

    /// Joins pieces as [`from_pieces`](RunSequence::from_pieces) does, with marks that `counter`
    /// interprets. The pieces must have been given a counter that counts the same.
    pub fn counted_by(
        counter: C,
        pieces: impl IntoIterator<Item = Piece<V, M, C>>,
        shape: Shape,
    ) -> Self {
        let shape = match size_of::<Child<V, C>>() {
            ..=MAX_SMALL_CHILD_BYTES => shape,
            _ => Shape { fanout: shape.fanout.min(MAX_LARGE_CHILDREN), ..shape },
        };
        let mut parents = Vec::new();
        let mut leaf_count = 0;
        let mut previous = None;
        let mut leaves =
            pieces.into_iter().flat_map(|piece| piece.into_leaves(&mut previous)).peekable();
        while leaves.peek().is_some() {
            let mut children = Vec::with_capacity(shape.fanout);
            children.extend(leaves.by_ref().take(shape.fanout));
            leaf_count += children.len();
            parents.push(Child::over(children));
        }
        let root = tree::root_over(parents, shape.fanout);
        Self { root, shape, leaf_count, merger: Merger::new(counter, shape) }
    }

    /// The counter that interprets the marks.
    pub fn counter(&self) -> &C {
        &self.merger.counter
    }

    /// The number of slots.
    pub fn len(&self) -> u64 {
        self.root.tally.len
    }

    /// Whether there is no slot.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// For each mark, the number of runs that have it.
    pub fn mark_counts(&self) -> &[u64] {
        self.root.tally.marks.as_ref()
    }

    /// Makes all the insertions. Those with equal positions keep their order.
    ///
    /// The batch must be sorted by position, and each position must be that of an existing slot:
    /// to append, keep a sentinel at the end.
    ///
    /// # Panics
    /// If the last position is too large.
    pub fn insert_sorted(&mut self, batch: &[Insertion<V>], observer: &mut impl RunObserver<V, M>) {
        let Some(&Insertion { position: last, .. }) = batch.last() else { return };
        assert!(last < self.len(), "there is no slot at position {last}");
        debug_assert!(batch.is_sorted_by_key(|insertion| insertion.position));
        // A short sequence is in the cache, where an insertion is so quick that it takes more of them
        // to pay for waking a thread. Nor is its spare room worth saving.
        let is_short = self.leaf_count < SHORT_LEAVES && self.shape.leaf == CAPACITY;
        let least_task =
            self.shape.task.saturating_mul(if is_short { SHORT_TASK_FACTOR } else { 1 });
        // Enough tasks to balance the threads, and no more: each has buffers of its own.
        let task = match rayon::current_num_threads() {
            1 => usize::MAX,
            threads => least_task.max(batch.len() / (threads * 8)),
        };
        self.merger.shape = Shape { task, ..self.shape };
        self.merger.repacks = !is_short;
        let announcer = &mut Announcer::new(batch, observer);
        let mut siblings =
            self.root.insert(&Tally::ZERO, batch, &mut self.merger, announcer, observer);
        self.leaf_count = self.leaf_count.wrapping_add_signed(self.merger.new_leaves);
        self.merger.new_leaves = 0;
        if !siblings.is_empty() {
            siblings.insert(0, std::mem::replace(&mut self.root, Child::over(Vec::new())));
            self.root = tree::root_over(siblings, self.shape.fanout);
        }
    }

    /// The memory in use, to within a few percent.
    pub fn heap_bytes(&self) -> usize {
        self.leaf_count * Self::LEAF_BYTES
    }

    /// The leaves in order, so that a reader can free each one when it is done with it.
    pub fn into_leaves(self) -> Vec<Box<Leaf<V, M>>> {
        let mut leaves = Vec::with_capacity(self.leaf_count);
        let mut stack = vec![self.root];
        while let Some(child) = stack.pop() {
            match child.node {
                Node::Leaf(leaf) => leaves.push(leaf),
                Node::Branch(children) => stack.extend(children.into_iter().rev()),
            }
        }
        leaves
    }
}
