//! A dynamic string over a few dozen digits: one level of [`Symbols`](crate::Symbols).

use crate::count_tree::LENGTH;
use crate::leaves::Leaves;

#[derive(Clone, Debug)]
pub(crate) struct Digits {
    leaves: Leaves<u8, 1024>,
    /// For each digit, how many smaller digits the string holds.
    smaller: Vec<u64>,
}

fn column(digit: u8) -> usize {
    usize::from(digit) + 1
}

fn tally(digits: &[u8], row: &mut [u64]) {
    digits.iter().for_each(|&digit| row[column(digit)] += 1);
}

/// Byte-wide sums let the compiler compare a whole vector at a time.
fn occurrences(digits: &[u8], digit: u8) -> u64 {
    let count = |chunk: &[u8]| chunk.iter().fold(0, |sum, &other| sum + u8::from(other == digit));
    digits.chunks(224).map(|chunk| u64::from(count(chunk))).sum()
}

impl Digits {
    pub(crate) fn new(base: usize, digits: &[u8]) -> Self {
        let leaves = Leaves::new(base + 1, digits, tally);
        let mut smaller = vec![0; base];
        for digit in 1..base {
            smaller[digit] = smaller[digit - 1] + leaves.tree.total(column(digit as u8 - 1));
        }
        Self { leaves, smaller }
    }

    pub(crate) fn len(&self) -> u64 {
        self.leaves.len()
    }

    pub(crate) fn get(&self, position: u64) -> u8 {
        self.leaves.get(position)
    }

    pub(crate) fn smaller(&self, digit: u8) -> u64 {
        self.smaller[usize::from(digit)]
    }

    /// The leaf and offset of `position`, and where a stable sort would put `digit` if it stood there.
    #[inline]
    pub(crate) fn locate(&self, digit: u8, position: u64) -> ((usize, usize), u64) {
        let (leaf, offset) = self.leaves.locate(position);
        let before = self.leaves.tree.before(leaf, column(digit));
        (
            (leaf, offset),
            self.smaller(digit) + before + occurrences(&self.leaves.leaf(leaf)[..offset], digit),
        )
    }

    /// The position of the `digit` that a stable sort would put at `sorted`.
    pub(crate) fn unsorted_position(&self, digit: u8, sorted: u64) -> u64 {
        let (leaf, rest) = self.leaves.tree.find(column(digit), sorted - self.smaller(digit));
        let matches = (0..).zip(self.leaves.leaf(leaf)).filter(|&(_, &other)| other == digit);
        let offset = matches.map(|(offset, _)| offset).nth(rest as usize);
        self.leaves.tree.before(leaf, LENGTH) + offset.expect("the tree counted this occurrence")
    }

    pub(crate) fn insert(&mut self, place: (usize, usize), digit: u8) {
        self.leaves.tree.add(place.0, column(digit), 1);
        self.leaves.insert(place, digit, tally);
        self.smaller[usize::from(digit) + 1..].iter_mut().for_each(|count| *count += 1);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.leaves.heap_bytes()
    }
}
