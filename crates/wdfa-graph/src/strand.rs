//! The two strands of DNA, and the two directions in which either can be read.

use std::fmt;

/// A sequence as it is written, or its reverse complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strand {
    /// The sequence as it is. It displays as `+`.
    Forward,
    /// Its reverse complement. It displays as `-`.
    Reverse,
}

impl Strand {
    /// The forward strand, and then the reverse one.
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Reverse];

    /// The other strand.
    #[inline]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Forward { "+" } else { "-" })
    }
}

/// The order in which bases are read. Unlike a change of [`Strand`], reading backwards complements
/// nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the first base to the last.
    Forward,
    /// From the last base to the first.
    Backward,
}

impl Direction {
    /// The direction in which an automaton reads.
    #[inline]
    pub fn of_automaton(is_reversed: bool) -> Self {
        if is_reversed { Self::Backward } else { Self::Forward }
    }

    /// The other direction.
    #[inline]
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}
