use crate::RankSelect;
use crate::cpu::accelerated;
use crate::digits::{Digits, Packed};

/// A dynamic bit vector.
///
/// A query takes O(log n), and an insertion or removal amortised O(log n). From a million
/// bits on, a bit takes 1.1 to 1.25 bits. Removals give their memory back.
///
/// ```
/// use wdfa_seq::{BitVector, RankSelect};
///
/// let mut bits: BitVector = [true, false, true].into_iter().collect();
/// bits.insert(1, true);
/// assert_eq!(bits.rank(true, 3), 2);
/// assert_eq!(bits.select(false, 0), Some(2));
/// ```
#[derive(Clone, Debug)]
pub struct BitVector {
    digits: Digits,
}

impl BitVector {
    /// An empty vector.
    pub fn new() -> Self {
        std::iter::empty().collect()
    }

    /// Takes out the bit at `position`, and returns it.
    ///
    /// ```
    /// use wdfa_seq::{BitVector, RankSelect};
    ///
    /// let mut bits: BitVector = [true, false, true].into_iter().collect();
    /// assert!(!bits.remove(1));
    /// assert_eq!(bits.select(true, 1), Some(1));
    /// ```
    ///
    /// # Panics
    /// Unless `position < len()`.
    pub fn remove(&mut self, position: u64) -> bool {
        self.check_position(position);
        accelerated!(|| self.digits.remove(self.digits.locate(position)) == 1)
    }

    /// The memory allocated, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        self.digits.heap_bytes()
    }

    fn check_position(&self, position: u64) {
        assert!(position < self.len(), "there is no bit at position {position}");
    }
}

impl Default for BitVector {
    fn default() -> Self {
        Self::new()
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let packed = Packed::from_digits(1, bits.into_iter().map(u8::from));
        Self { digits: Digits::new(&packed) }
    }
}

impl RankSelect for BitVector {
    type Symbol = bool;

    #[inline]
    fn len(&self) -> u64 {
        self.digits.len()
    }

    fn get(&self, position: u64) -> bool {
        self.check_position(position);
        accelerated!(|| self.digits.get(self.digits.locate(position)) == 1)
    }

    fn insert(&mut self, position: u64, bit: bool) {
        accelerated!(|| self.digits.insert(self.digits.locate(position), bit.into()));
    }

    fn rank(&self, bit: bool, position: u64) -> u64 {
        let ones = accelerated!(|| self.digits.locate_and_rank(1, position).1);
        if bit { ones } else { position - ones }
    }

    fn select(&self, bit: bool, rank: u64) -> Option<u64> {
        if rank >= self.digits.count(bit.into()) {
            return None;
        }
        Some(accelerated!(|| self.digits.select(bit.into(), rank)))
    }
}
