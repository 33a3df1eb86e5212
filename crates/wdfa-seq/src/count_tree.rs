//! The inner nodes of a B+-tree, shared by the sequences that take one insertion at a time.

/// Column 0 of every tree counts items.
pub(crate) const LENGTH: usize = 0;

const FANOUT: usize = 32;
const NO_NODE: u32 = u32::MAX;
const UNUSED: u64 = u64::MAX;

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

/// An ordered list of leaves, each with a few counts, and their prefix sums.
///
/// The owner stores the leaves, numbered in order of creation. Leaves know their parents, so a
/// query can start from a leaf as well as from the root.
#[derive(Clone, Debug)]
pub(crate) struct CountTree {
    columns: usize,
    root: u32,
    nodes: Vec<Node>,
    /// For each node and column, the sum over the children before each slot, or `UNUSED`.
    starts: Vec<[u64; FANOUT]>,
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
    pub(crate) fn find(&self, column: usize, mut value: u64) -> (usize, u64) {
        let mut index = self.root as usize;
        loop {
            let node = &self.nodes[index];
            let starts = &self.starts[index * self.columns + column];
            // Two rounds of independent comparisons wait less than a binary search's five.
            let passed = |slot: usize| usize::from(starts[slot] <= value);
            let eighth = 8 * (passed(8) + passed(16) + passed(24));
            let slot =
                (eighth + (eighth + 1..eighth + 8).map(passed).sum::<usize>()).min(node.len - 1);
            value -= starts[slot];
            index = node.children[slot] as usize;
            if node.above_leaves {
                return (index, value);
            }
        }
    }

    /// The sum of `column` over the leaves before `leaf`.
    #[inline]
    pub(crate) fn before(&self, leaf: usize, column: usize) -> u64 {
        let (mut link, mut sum) = (self.leaves[leaf], 0);
        while link.parent != NO_NODE {
            sum += self.starts[link.parent as usize * self.columns + column][link.slot as usize];
            link = self.nodes[link.parent as usize].link;
        }
        sum
    }

    /// Adds to a leaf's count. The sum wraps, so a two's complement subtracts.
    #[inline]
    pub(crate) fn add(&mut self, leaf: usize, column: usize, amount: u64) {
        let mut link = self.leaves[leaf];
        while link.parent != NO_NODE {
            let node = &self.nodes[link.parent as usize];
            let starts = &mut self.starts[link.parent as usize * self.columns + column];
            for start in &mut starts[link.slot as usize + 1..node.len] {
                *start = start.wrapping_add(amount);
            }
            link = node.link;
        }
        self.totals[column] = self.totals[column].wrapping_add(amount);
    }

    /// Makes a new leaf right after `leaf`, which keeps the counts `kept` and passes on the rest.
    pub(crate) fn split(&mut self, leaf: usize, kept: &[u64]) {
        let link = self.leaves[leaf];
        self.leaves.push(link);
        self.insert_after(link, self.leaves.len() as u32 - 1, kept);
    }

    /// Gives the last leaf its `counts`. With `more`, an empty leaf follows it.
    pub(crate) fn fill_last(&mut self, counts: &[u64], more: bool) {
        let last = self.leaves.len() - 1;
        for (column, &count) in counts.iter().enumerate() {
            self.add(last, column, count);
        }
        if more {
            self.split(last, counts);
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.starts[..]) + size_of_val(&self.leaves[..])
    }

    fn new_node(&mut self, above_leaves: bool, len: usize) -> usize {
        let link = Link { parent: NO_NODE, slot: 0 };
        self.nodes.push(Node { link, len, above_leaves, children: [0; FANOUT] });
        let starts = std::array::from_fn(|slot| if slot < len { 0 } else { UNUSED });
        self.starts.resize(self.nodes.len() * self.columns, starts);
        self.nodes.len() - 1
    }

    fn insert_after(&mut self, link: Link, child: u32, kept: &[u64]) {
        let (index, slot) = (link.parent as usize, link.slot as usize + 1);
        let node = &mut self.nodes[index];
        node.children.copy_within(slot..node.len, slot + 1);
        node.children[slot] = child;
        for (starts, kept) in self.starts[index * self.columns..].iter_mut().zip(kept) {
            starts.copy_within(slot..node.len, slot + 1);
            starts[slot] = starts[slot - 1] + kept;
        }
        node.len += 1;
        self.relink(index);
        if self.nodes[index].len == FANOUT {
            self.split_node(index);
        }
    }

    fn split_node(&mut self, index: usize) {
        const HALF: usize = FANOUT / 2;
        if index == self.root as usize {
            let root = self.new_node(false, 1);
            self.nodes[root].children[0] = self.root;
            self.root = root as u32;
            self.relink(root);
        }
        let sibling = self.new_node(self.nodes[index].above_leaves, HALF);
        let children = self.nodes[index].children;
        self.nodes[sibling].children[..HALF].copy_from_slice(&children[HALF..]);
        self.nodes[index].len = HALF;
        let mut kept = Vec::with_capacity(self.columns);
        for column in 0..self.columns {
            let starts = self.starts[index * self.columns + column];
            self.starts[index * self.columns + column][HALF..].fill(UNUSED);
            kept.push(starts[HALF]);
            for slot in 0..HALF {
                self.starts[sibling * self.columns + column][slot] =
                    starts[HALF + slot] - starts[HALF];
            }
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
