use std::fmt::Debug;

mod sealed {
    pub trait Sealed {}
}

/// `u8`, `u16` or `u32`, as a value or as a set of marks.
pub trait Word: sealed::Sealed + Copy + Eq + Default + Debug + Send + Sync + 'static {
    /// One count for each bit.
    #[doc(hidden)]
    type Counts: Copy + Default + Debug + Send + Sync + AsRef<[u64]> + AsMut<[u64]>;

    /// The same number as a `u32`.
    fn widen(self) -> u32;

    /// The low bits of `value`.
    fn narrow(value: u32) -> Self;

    /// How many of `words` have `bit` set.
    #[doc(hidden)]
    fn count_bit(words: &[Self], bit: usize) -> u64;
}

macro_rules! word {
    ($($type:ty),*) => {$(
        impl sealed::Sealed for $type {}

        impl Word for $type {
            type Counts = [u64; <$type>::BITS as usize];

            #[inline(always)]
            fn widen(self) -> u32 {
                self.into()
            }

            #[inline(always)]
            fn narrow(value: u32) -> Self {
                value as Self
            }

            #[inline(always)]
            fn count_bit(words: &[Self], bit: usize) -> u64 {
                // Sums as narrow as the words vectorise best.
                let mask: Self = 1 << bit;
                let count = |chunk: &[Self]| {
                    chunk.iter().fold(0, |sum: Self, word| sum + Self::from(word & mask != 0))
                };
                words.chunks(224).map(|chunk| u64::from(count(chunk))).sum()
            }
        }
    )*};
}

word!(u8, u16, u32);

/// A number of slots, and how many of them carry each mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally<M: Word> {
    pub(super) len: u64,
    pub(super) marks: M::Counts,
}

impl<M: Word> Tally<M> {
    pub(super) fn of(marks: &[M]) -> Self {
        let mut tally = Self { len: marks.len() as u64, ..Self::default() };
        let present = marks.iter().fold(0, |all, marks| all | marks.widen());
        for bit in set_bits(present) {
            tally.marks.as_mut()[bit] = M::count_bit(marks, bit);
        }
        tally
    }

    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        self.len += other.len;
        for (count, more) in self.marks.as_mut().iter_mut().zip(other.marks.as_ref()) {
            *count += more;
        }
    }
}

#[inline(always)]
pub(super) fn set_bits(mut word: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}
