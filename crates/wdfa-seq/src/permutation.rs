use crate::capacity;
use crate::count_tree::LENGTH;
use crate::cpu::accelerated;
use crate::leaves::Leaves;

/// The ids `0..len` in some order, with lookups both ways in O(log n).
///
/// It takes 10 to 15 bytes an id, and holds fewer than 2^32.
#[derive(Clone, Debug)]
pub struct Permutation {
    leaves: Leaves<u32, 64>,
    leaf_of: Vec<u32>,
}

impl Permutation {
    /// The permutation `order`, built in linear time.
    ///
    /// # Panics
    /// Unless it lists each id once.
    pub fn new(order: &[u32]) -> Self {
        let leaves = Leaves::new(1, order, |_, _| {});
        let mut permutation = Self { leaves, leaf_of: vec![u32::MAX; order.len()] };
        (0..permutation.leaves.leaf_count()).for_each(|leaf| permutation.adopt(leaf));
        assert!(!permutation.leaf_of.contains(&u32::MAX), "an id is listed twice");
        permutation
    }

    /// The number of ids.
    pub fn len(&self) -> u64 {
        self.leaves.len()
    }

    /// Whether there is no id.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id at `position`.
    ///
    /// # Panics
    /// Unless `position < len()`.
    pub fn get(&self, position: u64) -> u32 {
        self.leaves.get(position)
    }

    /// The position of `id`.
    ///
    /// # Panics
    /// Unless `id < len()`.
    pub fn position(&self, id: u32) -> u64 {
        let leaf = self.leaf_of[id as usize] as usize;
        let offset = self.leaves.leaf(leaf).iter().take_while(|&&other| other != id).count();
        self.leaves.tree.before(leaf, LENGTH) + offset as u64
    }

    /// Puts the next unused id at `position` and returns it.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    pub fn insert(&mut self, position: u64) -> u32 {
        let id = u32::try_from(self.leaf_of.len()).expect("fewer than 2^32 ids");
        let place = self.leaves.locate(position);
        capacity::push(&mut self.leaf_of, place.0 as u32);
        let new_leaf = accelerated!(|| self.leaves.insert(place, id, |_, _| {}));
        if let Some(new_leaf) = new_leaf {
            self.adopt(new_leaf);
        }
        id
    }

    /// The ids in order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.leaves.iter()
    }

    /// The memory allocated, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        self.leaves.heap_bytes() + capacity::bytes(&self.leaf_of)
    }

    fn adopt(&mut self, leaf: usize) {
        for &id in self.leaves.leaf(leaf) {
            self.leaf_of[id as usize] = leaf as u32;
        }
    }
}
