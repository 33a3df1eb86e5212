//! The bases that an ambiguity code stands for.

use crate::base::Base;

/// The IUPAC code of each set but the empty one, by its bits less one.
const CODES: &[u8; 15] = b"ACMGRSVTWYHKDBN";

/// Some of the bases A, C, G and T. An unknown base is in no set.
///
/// ```
/// use wdfa_graph::{Base, BaseSet};
///
/// let purines = BaseSet::of_code(b'r').expect("R is a code");
/// assert_eq!(purines.iter().collect::<Vec<_>>(), [Base::A, Base::G]);
/// assert_eq!(Some(purines.complement()), BaseSet::of_code(b'Y'));
/// assert!(!BaseSet::ANY.contains(Base::N));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BaseSet {
    /// A bit for each base, by its code.
    bits: u8,
}

impl BaseSet {
    /// All four bases, as N stands for.
    pub const ANY: Self = Self { bits: 0b1111 };

    /// The set of just `base`, or the empty one if that is unknown.
    #[inline(always)]
    pub fn of(base: Base) -> Self {
        Self { bits: (1 << base.code()) & Self::ANY.bits }
    }

    /// The set of a base or an IUPAC ambiguity code, in either case. U is T.
    pub fn of_code(character: u8) -> Option<Self> {
        let upper = character.to_ascii_uppercase();
        let code = if upper == b'U' { b'T' } else { upper };
        let index = CODES.iter().position(|&own| own == code)?;
        Some(Self { bits: index as u8 + 1 })
    }

    /// Whether `base` is in the set.
    #[inline(always)]
    pub fn contains(self, base: Base) -> bool {
        self.bits >> base.code() & 1 == 1
    }

    /// The number of bases in the set.
    #[inline(always)]
    pub fn count(self) -> u32 {
        self.bits.count_ones()
    }

    /// The bases, by their codes.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = Base> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let code = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(Base::of_two_bits(code.into()))
        })
    }

    /// The set on the other strand.
    #[must_use]
    pub fn complement(self) -> Self {
        Self { bits: self.bits.reverse_bits() >> 4 }
    }
}
