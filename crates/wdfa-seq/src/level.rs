//! One level of the wavelet matrix in [`Symbols`](crate::Symbols).

use std::ops::Range;

use crate::capacity;
use crate::digits::{Digits, Packed, Place};

/// One digit of every symbol. The next level has the symbols stably sorted by this digit.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    digits: Digits,
    /// The lowest bit of a symbol that is in this level's digit.
    shift: u32,
    /// For each digit, how many smaller digits the level holds.
    smaller: Vec<u64>,
}

impl Level {
    /// The level for the `width` bits from bit `shift` on, of each of `symbols`.
    pub(crate) fn new(symbols: &[u32], shift: u32, width: u32) -> Self {
        let base = 1 << width;
        let digits = symbols.iter().map(|symbol| ((symbol >> shift) & (base - 1)) as u8);
        let digits = Digits::new(&Packed::from_digits(width as usize, digits));
        let mut smaller = vec![0; base as usize];
        for digit in 1..smaller.len() {
            smaller[digit] = smaller[digit - 1] + digits.count(digit as u8 - 1);
        }
        Self { digits, shift, smaller }
    }

    /// The `symbols` that this level was made of, in the order of the next level.
    pub(crate) fn sort(&self, symbols: &[u32]) -> Vec<u32> {
        let mut next_positions = self.smaller.clone();
        let mut sorted = vec![0; symbols.len()];
        for &symbol in symbols {
            let position = &mut next_positions[usize::from(self.digit(symbol))];
            sorted[*position as usize] = symbol;
            *position += 1;
        }
        sorted
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u64 {
        self.digits.len()
    }

    /// The place of `position`, which may be the end.
    #[inline(always)]
    pub(crate) fn locate(&self, position: u64) -> Place {
        self.digits.locate(position)
    }

    /// This level's bits of the symbol at `place`. The other bits are zeros.
    #[inline(always)]
    pub(crate) fn get(&self, place: Place) -> u32 {
        u32::from(self.digits.get(place)) << self.shift
    }

    /// The positions in the next level of the symbols that have the same digit as `symbol`.
    #[inline(always)]
    pub(crate) fn sorted_range(&self, symbol: u32) -> Range<u64> {
        let digit = self.digit(symbol);
        let start = self.smaller[usize::from(digit)];
        start..start + self.digits.count(digit)
    }

    /// The position that `symbol` has in the next level, if it stands at `place` in this one.
    #[inline(always)]
    pub(crate) fn sorted_position(&self, symbol: u32, place: Place) -> u64 {
        let digit = self.digit(symbol);
        self.smaller[usize::from(digit)] + self.digits.rank(digit, place)
    }

    /// The place of `position`, and the position that `symbol` has in the next level if it stands there.
    #[inline(always)]
    pub(crate) fn locate_and_sort(&self, symbol: u32, position: u64) -> (Place, u64) {
        let digit = self.digit(symbol);
        let (place, rank) = self.digits.locate_and_rank(digit, position);
        (place, self.smaller[usize::from(digit)] + rank)
    }

    /// The position in this level of the `symbol` that the next level has at `sorted_position`.
    #[inline(always)]
    pub(crate) fn unsorted_position(&self, symbol: u32, sorted_position: u64) -> u64 {
        let digit = self.digit(symbol);
        self.digits.select(digit, sorted_position - self.smaller[usize::from(digit)])
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, place: Place, symbol: u32) {
        let digit = self.digit(symbol);
        self.digits.insert(place, digit);
        self.add_to_larger(digit, 1);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, place: Place) {
        let digit = self.digits.remove(place);
        self.add_to_larger(digit, -1);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.digits.heap_bytes() + capacity::bytes(&self.smaller)
    }

    /// This level's digit of `symbol`.
    #[inline(always)]
    fn digit(&self, symbol: u32) -> u8 {
        let base = self.smaller.len() as u32;
        ((symbol >> self.shift) & (base - 1)) as u8
    }

    /// Tells the digits above `digit` that they have `amount` more smaller ones. The loop visits
    /// every digit, so that its length is predictable.
    #[inline(always)]
    fn add_to_larger(&mut self, digit: u8, amount: i64) {
        for (other, count) in self.smaller.iter_mut().enumerate() {
            let is_larger = other > usize::from(digit);
            *count = count.wrapping_add_signed(amount * i64::from(is_larger));
        }
    }
}
