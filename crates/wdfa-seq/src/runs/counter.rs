//! What marks mean, and so how they are counted.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::Word;

/// [`Bits`] counts this many slots at once, with a mask for those that do not count.
const BLOCK_SLOTS: usize = 64;

/// How the marks of a [`RunSequence`](super::RunSequence) are encoded in a word, and so counted.
///
/// Marks are numbered from 0, and a slot's word stands for a set of them. The default word must
/// stand for the empty set. [`Bits`] spends a bit on each mark; another counter can fit more marks
/// into a word, for example by keeping large sets in a table.
pub trait Counter: Clone + Debug + Send + Sync {
    /// The word that holds the marks of one slot.
    type Marks: Word;
    /// A count for each mark, indexed by the mark's number.
    type Counts: Copy + Debug + Send + Sync + AsRef<[u64]> + AsMut<[u64]>;
    /// How far [`rank`](Self::rank) has counted in a leaf. The default is the leaf's start.
    type Cursor: Default;

    /// A count of zero for each mark.
    const NO_COUNTS: Self::Counts;

    /// Adds one to the count of each mark in `marks`.
    fn count_one(&self, marks: Self::Marks, counts: &mut Self::Counts);

    /// Adds the marks of all `slots` to `counts`.
    fn count(&self, slots: &[Self::Marks], counts: &mut Self::Counts);

    /// Returns how often `mark` occurs before slot `end` of a leaf, earlier leaves included.
    ///
    /// A pass over a leaf starts with the default `cursor`, and with the counts before the leaf in
    /// `ranks`. The counter may update both, to go on from there in the next call, since `end` never
    /// falls within a pass. `slots` is the leaf's whole buffer, whose unused end holds any words.
    ///
    /// # Panics
    /// May panic if there is no such mark, or if `slots` is not a leaf's whole buffer.
    fn rank(
        &self,
        slots: &[Self::Marks],
        end: usize,
        mark: usize,
        ranks: &mut Self::Counts,
        cursor: &mut Self::Cursor,
    ) -> u64;
}

/// The usual [`Counter`]: mark `i` is bit `i` of a slot's word.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bits<M>(PhantomData<M>);

impl<M: Word> Bits<M> {
    /// The indexes of the bits that are set in `marks`, from the lowest.
    ///
    /// ```
    /// assert!(wdfa_seq::Bits::indexes(0b1010_u8).eq([1, 3]));
    /// ```
    #[inline(always)]
    pub fn indexes(marks: M) -> impl Iterator<Item = usize> {
        let mut word = marks.widen();
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
            word &= word - 1;
            Some(bit)
        })
    }
}

impl<M: Word> Counter for Bits<M> {
    type Marks = M;
    type Counts = M::Counts;
    /// For each mark, the blocks that are in `ranks`. A mark is counted only when it is asked for.
    type Cursor = [u8; 32];

    const NO_COUNTS: M::Counts = M::NO_COUNTS;

    #[inline(always)]
    fn count_one(&self, marks: M, counts: &mut M::Counts) {
        for bit in Self::indexes(marks) {
            counts.as_mut()[bit] += 1;
        }
    }

    #[inline(always)]
    fn count(&self, slots: &[M], counts: &mut M::Counts) {
        for bit in Self::indexes(M::union(slots)) {
            counts.as_mut()[bit] += M::count_bit(slots, bit);
        }
    }

    #[inline(always)]
    fn rank(
        &self,
        slots: &[M],
        end: usize,
        bit: usize,
        ranks: &mut M::Counts,
        cursor: &mut [u8; 32],
    ) -> u64 {
        let (blocks, _) = slots.as_chunks::<BLOCK_SLOTS>();
        let rank = &mut ranks.as_mut()[bit];
        let last_block = end / BLOCK_SLOTS;
        for block in &blocks[usize::from(cursor[bit])..last_block] {
            *rank += M::count_bit_before(block, BLOCK_SLOTS, bit);
        }
        cursor[bit] = last_block as u8;
        *rank + M::count_bit_before(&blocks[last_block], end % BLOCK_SLOTS, bit)
    }
}

/// A number of slots, and how many of them carry each mark.
#[derive(Debug)]
pub(super) struct Tally<C: Counter> {
    pub(super) len: u64,
    pub(super) marks: C::Counts,
}

impl<C: Counter> Clone for Tally<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: Counter> Copy for Tally<C> {}

impl<C: Counter> Tally<C> {
    pub(super) const ZERO: Self = Self { len: 0, marks: C::NO_COUNTS };

    #[inline(always)]
    pub(super) fn of(counter: &C, slots: &[C::Marks]) -> Self {
        let mut tally = Self { len: slots.len() as u64, marks: C::NO_COUNTS };
        counter.count(slots, &mut tally.marks);
        tally
    }

    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        self.len += other.len;
        for (count, more) in self.marks.as_mut().iter_mut().zip(other.marks.as_ref()) {
            *count += more;
        }
    }

    /// Counts `new` in place of `old` as the marks of one slot.
    pub(super) fn replace_marks(&mut self, counter: &C, old: C::Marks, new: C::Marks) {
        let mut lost = C::NO_COUNTS;
        counter.count_one(old, &mut lost);
        counter.count_one(new, &mut self.marks);
        for (count, lost) in self.marks.as_mut().iter_mut().zip(lost.as_ref()) {
            *count -= lost;
        }
    }

    /// Adds by how much `later` exceeds `earlier`.
    #[inline(always)]
    pub(super) fn add_gain(&mut self, earlier: &Self, later: &Self) {
        self.len += later.len - earlier.len;
        let pairs = earlier.marks.as_ref().iter().zip(later.marks.as_ref());
        for (count, (earlier, later)) in self.marks.as_mut().iter_mut().zip(pairs) {
            *count += later - earlier;
        }
    }
}
