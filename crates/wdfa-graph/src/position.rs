//! One type for each kind of position, so that one kind cannot pass for another.

use std::ops::{Add, AddAssign, Sub};

use bytemuck::{Pod, Zeroable};

/// Declares a position that counts from 0. Adding a length to it gives a position, and subtracting
/// another position of its kind gives a length.
macro_rules! position {
    ($(#[$documentation:meta])* $visibility:vis $name:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
        #[repr(transparent)]
        $visibility struct $name(u32);

        impl $name {
            /// The position with this number, from 0.
            #[inline(always)]
            $visibility const fn new(number: u32) -> Self {
                Self(number)
            }

            /// The position's number, from 0.
            #[inline(always)]
            $visibility const fn get(self) -> u32 {
                self.0
            }
        }

        impl Add<u32> for $name {
            type Output = Self;

            #[inline(always)]
            fn add(self, len: u32) -> Self {
                Self(self.0 + len)
            }
        }

        impl AddAssign<u32> for $name {
            #[inline(always)]
            fn add_assign(&mut self, len: u32) {
                self.0 += len;
            }
        }

        impl Sub<u32> for $name {
            type Output = Self;

            #[inline(always)]
            fn sub(self, len: u32) -> Self {
                Self(self.0 - len)
            }
        }

        impl Sub for $name {
            type Output = u32;

            #[inline(always)]
            fn sub(self, earlier: Self) -> u32 {
                self.0 - earlier.0
            }
        }
    };
}

position! {
    /// A base of a graph's text, counted from the text's start.
    ///
    /// The text is the reference and then the alleles of its variants, or the nodes of a GFA graph.
    /// So neighbouring positions need not be neighbours in a word.
    pub TextPosition
}

position! {
    /// A base of a graph's text, counted in a direction of reading. Forwards it equals the
    /// [`TextPosition`]. Backwards it is mirrored: 0 is the text's last base.
    ///
    /// Either way a walk goes from one position to the next larger, so it needs no code for each
    /// direction. Only a [`View`](crate::stored::view::View) converts between the two kinds.
    pub(crate) DirectedPosition
}

position! {
    /// A place in a read, as the number of its bases that have been read before that place. Read
    /// backwards, those are the read's last bases.
    pub ReadOffset
}

position! {
    /// What a locate sample holds for a state: the number of the reference's bases that have been
    /// read on the way to it, or without a reference its state of the minimum DFA.
    pub SampleValue
}

position! {
    /// A base of the indexed part of a reference, or of a GFA graph's segments if they stood end to
    /// end. A base has one coordinate, whichever strand or copy of it is read.
    pub Coordinate
}

/// A base of a read, put on a position of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BasePlace {
    base: u32,
    position: TextPosition,
}

impl BasePlace {
    /// `base` counts from 0, and from the left of the read's strand that is aligned.
    #[inline]
    pub fn new(base: u32, position: TextPosition) -> Self {
        Self { base, position }
    }

    /// The base's number in the read.
    #[inline]
    pub fn base(self) -> u32 {
        self.base
    }

    /// The position that it is put on.
    #[inline]
    pub fn position(self) -> TextPosition {
        self.position
    }

    /// The position less the base's number. It stays the same along pairs with no gap or jump.
    #[inline]
    pub fn diagonal(self) -> i64 {
        i64::from(self.position.get()) - i64::from(self.base)
    }
}
