use std::fmt::Debug;

mod sealed {
    use std::fmt::Debug;

    /// The operations on a word's bits that only this crate uses. Other crates cannot name the
    /// trait, so they cannot implement [`Word`](super::Word) either.
    pub trait BitCounts: Sized {
        /// One count for each bit.
        type Counts: Copy + Default + Debug + Send + Sync + AsRef<[u64]> + AsMut<[u64]>;

        const NO_COUNTS: Self::Counts;

        /// How many of `words` have `bit` set.
        fn count_bit(words: &[Self], bit: usize) -> u64;

        /// How many of the first `len` words of `block` have `bit` set, counted without a branch.
        fn count_bit_before(block: &[Self; 64], len: usize, bit: usize) -> u64;

        /// The bits that any of `words` has.
        fn union(words: &[Self]) -> Self;
    }
}

/// `u8`, `u16` or `u32`, as a value or as a set of marks.
pub trait Word: sealed::BitCounts + Copy + Eq + Default + Debug + Send + Sync + 'static {
    /// The same number as a `u32`.
    fn widen(self) -> u32;

    /// The low bits of `value`.
    fn narrow(value: u32) -> Self;
}

macro_rules! word {
    ($($type:ty),*) => {$(
        impl Word for $type {
            #[inline(always)]
            fn widen(self) -> u32 {
                self.into()
            }

            #[inline(always)]
            fn narrow(value: u32) -> Self {
                value as Self
            }
        }

        impl sealed::BitCounts for $type {
            type Counts = [u64; <$type>::BITS as usize];

            const NO_COUNTS: Self::Counts = [0; <$type>::BITS as usize];

            #[inline(always)]
            fn count_bit(words: &[Self], bit: usize) -> u64 {
                let (blocks, rest) = words.as_chunks();
                let in_blocks = blocks.iter().map(|block| Self::count_bit_before(block, 64, bit));
                let in_rest = rest.iter().fold(0, |sum: Self, word| sum + (word >> bit & 1));
                in_blocks.sum::<u64>() + u64::from(in_rest)
            }

            #[inline(always)]
            fn count_bit_before(block: &[Self; 64], len: usize, bit: usize) -> u64 {
                /// 64 ones and then 64 zeros. A window of it says which words count, with one load.
                static COUNTS: [$type; 128] = {
                    let mut counts = [0; 128];
                    let mut index = 0;
                    while index < 64 {
                        counts[index] = 1;
                        index += 1;
                    }
                    counts
                };
                let window = &COUNTS[64 - len..][..64];
                // A sum as narrow as the words vectorises best.
                let mask: Self = 1 << bit;
                let mut sum: Self = 0;
                for (word, counts) in block.iter().zip(window) {
                    sum = sum.wrapping_add(Self::from(word & mask != 0) & counts);
                }
                sum.into()
            }

            #[inline(always)]
            fn union(words: &[Self]) -> Self {
                words.iter().fold(0, |all, word| all | word)
            }
        }
    )*};
}

word!(u8, u16, u32);
