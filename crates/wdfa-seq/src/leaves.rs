//! Arrays of items in the leaves of a [`CountTree`].

use crate::capacity;
use crate::count_tree::{CountTree, LENGTH, MINUS_ONE};

/// A sequence cut into leaves of fewer than `N` items, with the tree that counts them.
///
/// The owner says what the columns after [`LENGTH`] count, through a `tally` that adds a slice of
/// items to a row of counts.
#[derive(Clone, Debug)]
pub(crate) struct Leaves<T, const N: usize> {
    pub(crate) tree: CountTree,
    columns: usize,
    items: Vec<[T; N]>,
    lens: Vec<u16>,
}

impl<T: Copy + Default, const N: usize> Leaves<T, N> {
    pub(crate) fn new(columns: usize, items: &[T], tally: impl Fn(&[T], &mut [u64])) -> Self {
        let mut leaves =
            Self { tree: CountTree::new(columns), columns, items: Vec::new(), lens: Vec::new() };
        let mut chunks = items.chunks(N * 3 / 4);
        loop {
            let chunk = chunks.next().unwrap_or_default();
            leaves.push_leaf(chunk);
            leaves.tree.fill_last(&leaves.counts(chunk, &tally), chunks.len() > 0);
            if chunks.len() == 0 {
                return leaves;
            }
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.tree.total(LENGTH)
    }

    pub(crate) fn leaf_count(&self) -> usize {
        self.lens.len()
    }

    #[inline]
    pub(crate) fn leaf(&self, leaf: usize) -> &[T] {
        &self.items[leaf][..self.lens[leaf].into()]
    }

    /// The leaf and offset of `position`, which may be the end.
    #[inline(always)]
    pub(crate) fn locate(&self, position: u64) -> (usize, usize) {
        assert!(position <= self.len(), "position {position} is past the end, {}", self.len());
        let (leaf, offset) = self.tree.find(LENGTH, position);
        (leaf, offset as usize)
    }

    #[inline]
    pub(crate) fn get(&self, position: u64) -> T {
        let (leaf, offset) = self.locate(position);
        self.leaf(leaf)[offset]
    }

    #[inline]
    pub(crate) fn item_mut(&mut self, leaf: usize, offset: usize) -> &mut T {
        &mut self.items[leaf][..self.lens[leaf].into()][offset]
    }

    /// Inserts an item that the owner has already added to its own columns. Returns the new leaf,
    /// if this one had to split.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        (leaf, offset): (usize, usize),
        item: T,
        tally: impl Fn(&[T], &mut [u64]),
    ) -> Option<usize> {
        let len = usize::from(self.lens[leaf]);
        self.items[leaf].copy_within(offset..len, offset + 1);
        self.items[leaf][offset] = item;
        self.lens[leaf] += 1;
        self.tree.add(leaf, [(LENGTH, 1)]);
        (len + 1 == N).then(|| self.split(leaf, tally))
    }

    /// Takes out an item that the owner has already subtracted from its own columns.
    ///
    /// When the leaves are a third full on average, they are all made anew, under new numbers. The
    /// removals that it takes to get there pay for that.
    #[inline(always)]
    pub(crate) fn remove(
        &mut self,
        (leaf, offset): (usize, usize),
        tally: impl Fn(&[T], &mut [u64]),
    ) {
        let len = usize::from(self.lens[leaf]);
        self.items[leaf].copy_within(offset + 1..len, offset);
        self.lens[leaf] -= 1;
        self.tree.add(leaf, [(LENGTH, MINUS_ONE)]);
        // The last of the new leaves may be short, so one is left out of the average.
        let other_leaves = self.leaf_count() as u64 - 1;
        if self.len() < other_leaves * (N / 3) as u64 {
            let items: Vec<T> = self.iter().collect();
            *self = Self::new(self.columns, &items, tally);
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = T> {
        let mut position = 0;
        let next_leaf = move || {
            let items = (position < self.len()).then(|| self.leaf(self.locate(position).0))?;
            position += items.len() as u64;
            Some(items)
        };
        std::iter::from_fn(next_leaf).flatten().copied()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.tree.heap_bytes() + capacity::bytes(&self.items) + capacity::bytes(&self.lens)
    }

    #[cold]
    fn split(&mut self, leaf: usize, tally: impl Fn(&[T], &mut [u64])) -> usize {
        let full = self.items[leaf];
        self.lens[leaf] = (N / 2) as u16;
        self.push_leaf(&full[N / 2..]);
        self.tree.split(leaf, &self.counts(&full[..N / 2], &tally));
        self.leaf_count() - 1
    }

    fn push_leaf(&mut self, items: &[T]) {
        let mut leaf = [T::default(); N];
        leaf[..items.len()].copy_from_slice(items);
        capacity::push(&mut self.items, leaf);
        capacity::push(&mut self.lens, items.len() as u16);
    }

    fn counts(&self, items: &[T], tally: &impl Fn(&[T], &mut [u64])) -> Vec<u64> {
        let mut counts = vec![0; self.columns];
        counts[LENGTH] = items.len() as u64;
        tally(items, &mut counts);
        counts
    }
}
