use crate::count_tree::LENGTH;
use crate::cpu::accelerated;
use crate::leaves::Leaves;

const SUM: usize = 1;

/// A list of counts with prefix sums and their inverse, each in O(log n).
///
/// It takes 12 to 21 bytes a count, and up to 35 after removals. The total must stay below 2^64.
#[derive(Clone, Debug)]
pub struct PartialSums {
    leaves: Leaves<u64, 32>,
}

fn tally(counts: &[u64], row: &mut [u64]) {
    row[SUM] = counts.iter().sum();
}

impl PartialSums {
    /// The list `counts`, built in linear time.
    pub fn new(counts: &[u64]) -> Self {
        Self { leaves: Leaves::new(2, counts, tally) }
    }

    /// The number of counts.
    pub fn len(&self) -> u64 {
        self.leaves.len()
    }

    /// Whether there is no count.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The sum of all counts.
    pub fn total(&self) -> u64 {
        self.leaves.tree.total(SUM)
    }

    /// The count at `position`.
    ///
    /// # Panics
    /// Unless `position < len()`.
    pub fn get(&self, position: u64) -> u64 {
        self.leaves.get(position)
    }

    /// The sum of the counts before `position`.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    pub fn sum_before(&self, position: u64) -> u64 {
        let (leaf, offset) = self.leaves.locate(position);
        self.leaves.tree.before(leaf, SUM) + self.leaves.leaf(leaf)[..offset].iter().sum::<u64>()
    }

    /// The position of the count that holds unit number `unit`, both from 0, and how many of that
    /// count's units come before it.
    pub fn search(&self, unit: u64) -> Option<(u64, u64)> {
        let found = self.leaves.tree.find_and_sum(SUM, unit, LENGTH);
        let mut rest = found.offset;
        for (offset, &count) in self.leaves.leaf(found.leaf).iter().enumerate() {
            if rest < count {
                return Some((found.before + offset as u64, rest));
            }
            rest -= count;
        }
        None
    }

    /// Adds to the count at `position`.
    ///
    /// # Panics
    /// If there is none, or if it would turn negative.
    pub fn add(&mut self, position: u64, amount: i64) {
        let (leaf, offset) = self.leaves.locate(position);
        let count = self.leaves.item_mut(leaf, offset);
        *count = count.checked_add_signed(amount).expect("a count stays within 0..2^64");
        accelerated!(|| self.leaves.tree.add(leaf, [(SUM, amount.cast_unsigned())]));
    }

    /// Puts `count` before the one at `position`.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    pub fn insert(&mut self, position: u64, count: u64) {
        let place = self.leaves.locate(position);
        accelerated!(|| {
            self.leaves.tree.add(place.0, [(SUM, count)]);
            self.leaves.insert(place, count, tally);
        });
    }

    /// Takes out the count at `position`, and returns it. The time is amortised.
    ///
    /// ```
    /// use wdfa_seq::PartialSums;
    ///
    /// let mut sums = PartialSums::new(&[3, 5, 4]);
    /// assert_eq!(sums.remove(1), 5);
    /// assert_eq!(sums.total(), 7);
    /// ```
    ///
    /// # Panics
    /// Unless `position < len()`.
    pub fn remove(&mut self, position: u64) -> u64 {
        assert!(position < self.len(), "there is no count at position {position}");
        let (leaf, offset) = self.leaves.locate(position);
        let count = self.leaves.leaf(leaf)[offset];
        accelerated!(|| {
            self.leaves.tree.add(leaf, [(SUM, count.wrapping_neg())]);
            self.leaves.remove((leaf, offset), tally);
        });
        count
    }

    /// The counts in order.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.leaves.iter()
    }

    /// The memory allocated, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        self.leaves.heap_bytes()
    }
}
