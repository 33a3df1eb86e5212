//! The inner nodes of a B+-tree, shared by the sequences that take one insertion at a time.

use crate::capacity;
use crate::search::last_passed;

/// Column 0 of every tree counts items.
pub(crate) const LENGTH: usize = 0;
/// The amount that makes [`CountTree::add`] subtract one.
pub(crate) const MINUS_ONE: u64 = 1u64.wrapping_neg();

/// A node splits when its children leave only one of this many slots, which holds their total.
const FANOUT: usize = 32;
const NO_NODE: u32 = u32::MAX;

/// One column of a node: the sum over the children before each slot. The slots past the last child
/// hold the total.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Starts([u64; FANOUT]);

#[derive(Clone, Copy, Debug)]
struct Link {
    parent: u32,
    slot: u32,
}

#[derive(Clone, Debug)]
struct Node {
    link: Link,
    len: usize,
    above_leaves: bool,
    children: [u32; FANOUT],
}

/// Where a search for a value in one column ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) leaf: usize,
    /// The value, less the counts of the leaves before.
    pub(crate) offset: u64,
    /// The leaf's count in the searched column.
    pub(crate) count: u64,
    /// The sum of the other column over the leaves before.
    pub(crate) before: u64,
}

/// An ordered list of leaves, each with a few counts, and their prefix sums.
///
/// The owner stores the leaves, numbered in order of creation. Leaves know their parents, so a
/// query can start from a leaf as well as from the root.
#[derive(Clone, Debug)]
pub(crate) struct CountTree {
    columns: usize,
    root: u32,
    nodes: Vec<Node>,
    /// The columns of the first node, then those of the second, and so on.
    starts: Vec<Starts>,
    leaves: Vec<Link>,
    totals: Vec<u64>,
}

impl CountTree {
    /// A tree with one empty leaf.
    pub(crate) fn new(columns: usize) -> Self {
        let mut tree = Self {
            columns,
            root: 0,
            nodes: Vec::new(),
            starts: Vec::new(),
            leaves: vec![Link { parent: 0, slot: 0 }],
            totals: vec![0; columns],
        };
        tree.new_node(true, 1);
        tree
    }

    pub(crate) fn total(&self, column: usize) -> u64 {
        self.totals[column]
    }

    /// The last leaf whose prefix sum in `column` is at most `value`, and what is left of `value`.
    #[inline(always)]
    pub(crate) fn find(&self, column: usize, value: u64) -> (usize, u64) {
        let found = self.find_and_sum(column, value, column);
        (found.leaf, found.offset)
    }

    /// Finds a leaf as [`find`](Self::find) does, and sums `other_column` on the way down.
    #[inline(always)]
    pub(crate) fn find_and_sum(&self, column: usize, value: u64, other_column: usize) -> Found {
        let (mut index, mut offset, mut before) = (self.root as usize, value, 0);
        loop {
            let node = &self.nodes[index];
            let starts = &self.starts[index * self.columns + column].0;
            let slot = last_passed::<FANOUT>(|slot| starts[slot] <= offset).min(node.len - 1);
            offset -= starts[slot];
            before += self.starts[index * self.columns + other_column].0[slot];
            index = node.children[slot] as usize;
            if node.above_leaves {
                let count = starts[(slot + 1) % FANOUT] - starts[slot];
                return Found { leaf: index, offset, count, before };
            }
        }
    }

    /// The sum of `column` over the leaves before `leaf`.
    #[inline(always)]
    pub(crate) fn before(&self, leaf: usize, column: usize) -> u64 {
        let (mut link, mut sum) = (self.leaves[leaf], 0);
        while link.parent != NO_NODE {
            sum += self.starts[link.parent as usize * self.columns + column].0[link.slot as usize];
            link = self.nodes[link.parent as usize].link;
        }
        sum
    }

    /// Adds to some of a leaf's counts, given as pairs of a column and an amount. The sums wrap, so a
    /// two's complement subtracts.
    #[inline(always)]
    pub(crate) fn add<const N: usize>(&mut self, leaf: usize, amounts: [(usize, u64); N]) {
        static EMPTY_THEN_FULL: [[u64; FANOUT]; 2] = [[0; FANOUT], [u64::MAX; FANOUT]];
        let mut link = self.leaves[leaf];
        while link.parent != NO_NODE {
            let (index, slot) = (link.parent as usize, link.slot as usize % FANOUT);
            // Writing every slot through a mask is faster than a loop whose length is mispredicted.
            let is_later = &EMPTY_THEN_FULL.as_flattened()[FANOUT - 1 - slot..][..FANOUT];
            for (column, amount) in amounts {
                let starts = &mut self.starts[index * self.columns + column].0;
                for (start, is_later) in starts.iter_mut().zip(is_later) {
                    *start = start.wrapping_add(amount & is_later);
                }
            }
            link = self.nodes[index].link;
        }
        for (column, amount) in amounts {
            self.totals[column] = self.totals[column].wrapping_add(amount);
        }
    }

    /// Makes a new leaf right after `leaf`, which keeps the counts `kept` and passes on the rest.
    pub(crate) fn split(&mut self, leaf: usize, kept: &[u64]) {
        let link = self.leaves[leaf];
        capacity::push(&mut self.leaves, link);
        self.insert_after(link, self.leaves.len() as u32 - 1, kept);
    }

    /// Gives the last leaf its `counts`. With `more`, an empty leaf follows it.
    pub(crate) fn fill_last(&mut self, counts: &[u64], more: bool) {
        let last = self.leaves.len() - 1;
        for (column, &count) in counts.iter().enumerate() {
            self.add(last, [(column, count)]);
        }
        if more {
            self.split(last, counts);
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        capacity::bytes(&self.nodes)
            + capacity::bytes(&self.starts)
            + capacity::bytes(&self.leaves)
            + capacity::bytes(&self.totals)
    }

    fn new_node(&mut self, above_leaves: bool, len: usize) -> usize {
        let link = Link { parent: NO_NODE, slot: 0 };
        capacity::push(&mut self.nodes, Node { link, len, above_leaves, children: [0; FANOUT] });
        capacity::reserve(&mut self.starts, self.columns);
        self.starts.resize(self.nodes.len() * self.columns, Starts::default());
        self.nodes.len() - 1
    }

    fn insert_after(&mut self, link: Link, child: u32, kept: &[u64]) {
        let (index, slot) = (link.parent as usize, link.slot as usize + 1);
        let node = &mut self.nodes[index];
        node.children.copy_within(slot..node.len, slot + 1);
        node.children[slot] = child;
        for (Starts(starts), kept) in self.starts[index * self.columns..].iter_mut().zip(kept) {
            starts.copy_within(slot..FANOUT - 1, slot + 1);
            starts[slot] = starts[slot - 1] + kept;
        }
        node.len += 1;
        self.relink(index);
        if self.nodes[index].len == FANOUT - 1 {
            // Appends leave a node behind for good, so it stays nearly full. That saves levels.
            let is_append = slot == FANOUT - 2;
            self.split_node(index, if is_append { FANOUT * 7 / 8 } else { FANOUT / 2 });
        }
    }

    /// Moves all but the first `kept_len` children of a node into a new node.
    fn split_node(&mut self, index: usize, kept_len: usize) {
        if index == self.root as usize {
            let root = self.new_node(false, 1);
            self.nodes[root].children[0] = self.root;
            for (column, &total) in self.totals.iter().enumerate() {
                self.starts[root * self.columns + column].0[1..].fill(total);
            }
            self.root = root as u32;
            self.relink(root);
        }
        let Node { len, above_leaves, children, .. } = self.nodes[index];
        let sibling = self.new_node(above_leaves, len - kept_len);
        self.nodes[sibling].children[..len - kept_len].copy_from_slice(&children[kept_len..len]);
        self.nodes[index].len = kept_len;
        let mut kept = Vec::with_capacity(self.columns);
        for column in 0..self.columns {
            let Starts(starts) = self.starts[index * self.columns + column];
            let kept_sum = starts[kept_len];
            kept.push(kept_sum);
            self.starts[index * self.columns + column].0[kept_len..].fill(kept_sum);
            self.starts[sibling * self.columns + column].0 =
                std::array::from_fn(|slot| starts[len.min(kept_len + slot)] - kept_sum);
        }
        self.relink(sibling);
        self.insert_after(self.nodes[index].link, sibling as u32, &kept);
    }

    fn relink(&mut self, index: usize) {
        let Node { len, above_leaves, children, .. } = self.nodes[index];
        for (slot, &child) in children[..len].iter().enumerate() {
            let link = Link { parent: index as u32, slot: slot as u32 };
            if above_leaves {
                self.leaves[child as usize] = link;
            } else {
                self.nodes[child as usize].link = link;
            }
        }
    }
}
