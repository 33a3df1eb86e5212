//! The one code for DNA bases.

use std::fmt;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::Alphabet;

/// A base of DNA, in one byte.
///
/// Its [code](Base::code) is what packed texts and `.wdfa` files hold. An automaton sorts its
/// alphabet, which puts N before T, so it numbers the bases by [`Base::letter`] instead.
///
/// ```
/// use wdfa_graph::Base;
///
/// assert_eq!(Base::of(b'u'), Base::T);
/// assert_eq!(Base::of(b'R'), Base::N);
/// assert_eq!(Base::G.complement().character(), b'C');
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Base(u8);

impl Base {
    /// Adenine, with the code 0.
    pub const A: Self = Self(0);
    /// Cytosine, with the code 1.
    pub const C: Self = Self(1);
    /// Guanine, with the code 2.
    pub const G: Self = Self(2);
    /// Thymine or uracil, with the code 3.
    pub const T: Self = Self(3);
    /// An unknown base, with the code 4. An exact search matches it with N.
    pub const N: Self = Self(4);
    /// An unknown base of a read, with the code 5. It matches nothing, not even N.
    pub const UNCALLED: Self = Self(5);

    /// The bases that a reference can have, by their codes.
    pub const ALL: [Self; 5] = [Self::A, Self::C, Self::G, Self::T, Self::N];

    /// The base for a character of a reference or a pattern, in either case. U is T, and any other
    /// character than A, C, G and T is N.
    #[inline(always)]
    pub fn of(character: u8) -> Self {
        Self::known_or(character, Self::N)
    }

    /// The base for a character of a read: as [`Base::of`], with [`Base::UNCALLED`] in place of N.
    #[inline(always)]
    pub fn of_read(character: u8) -> Self {
        Self::known_or(character, Self::UNCALLED)
    }

    /// This is arithmetic and not a table, so that the compiler converts whole lines as vectors.
    #[inline(always)]
    fn known_or(character: u8, unknown: Self) -> Self {
        let upper = character & !0x20;
        // U is the character after T, and differs from it in the lowest bit alone.
        let is_known = (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper & !1 == b'T');
        // Bits 1 to 3 of the characters are 000, 001, 011 and 010: a Gray code of 0 to 3.
        let code = (upper >> 1 ^ upper >> 2) & 3;
        if is_known { Self(code) } else { unknown }
    }

    /// The base whose code is the lowest two of `bits`.
    #[inline(always)]
    pub(crate) fn of_two_bits(bits: u64) -> Self {
        Self(bits as u8 & 3)
    }

    /// The base that a letter of [`Base::alphabet`] stands for.
    #[inline(always)]
    pub fn of_letter(letter: u8) -> Self {
        Self(letter).with_n_and_t_swapped()
    }

    /// The alphabet of the automata of DNA: A, C, G, N and T.
    pub fn alphabet() -> Alphabet {
        Alphabet::of_bytes(Self::ALL.map(Self::character))
    }

    /// The base's letter in [`Base::alphabet`].
    #[inline(always)]
    pub const fn letter(self) -> u8 {
        self.with_n_and_t_swapped().0
    }

    /// The letter of [`Base::of`] a character, in one step. Every base of a FASTA file passes here,
    /// and this form takes little more than half the vector instructions of the two steps.
    #[inline(always)]
    pub fn letter_of(character: u8) -> u8 {
        let is = |upper: u8| u8::from(character & !0x20 == upper);
        // The letters of A, C and G are 3, 2 and 1 below that of N, and the letter of T is 1 above.
        Self::N.letter() + is(b'T') + is(b'U') - is(b'G') - 2 * is(b'C') - 3 * is(b'A')
    }

    #[inline(always)]
    const fn with_n_and_t_swapped(self) -> Self {
        let is_t = (self.0 == Self::T.0) as u8;
        let is_n = (self.0 == Self::N.0) as u8;
        Self(self.0 + is_t - is_n)
    }

    /// The base as a number from 0 to 5.
    #[inline(always)]
    pub const fn code(self) -> u8 {
        self.0
    }

    /// Whether the base is A, C, G or T.
    #[inline(always)]
    pub fn is_known(self) -> bool {
        self < Self::N
    }

    /// The base in upper case. Both kinds of unknown base are N.
    #[inline(always)]
    pub fn character(self) -> u8 {
        b"ACGTN"[usize::from(self.min(Self::N).0)]
    }

    /// The [characters](Base::character) of some bases.
    pub fn spell(bases: impl Iterator<Item = Self>) -> String {
        bases.map(|base| char::from(base.character())).collect()
    }

    /// The base on the other strand. An unknown base stays as it is.
    #[inline(always)]
    #[must_use]
    pub fn complement(self) -> Self {
        if self.is_known() { Self(Self::T.0 - self.0) } else { self }
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let character = if *self == Self::UNCALLED { b'?' } else { self.character() };
        write!(formatter, "{}", char::from(character))
    }
}

/// The characters of the other strand, in upper case. An ambiguity code gives the code of the
/// complements, and a character that is no code stays.
///
/// ```
/// assert_eq!(wdfa_graph::reverse_complement(b"gauR"), b"YATC");
/// ```
pub fn reverse_complement(characters: &[u8]) -> Vec<u8> {
    const COMPLEMENTS: [u8; 256] = {
        let pairs = b"ATCGRYKMBVDH";
        let mut table = [0; 256];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = byte as u8;
            byte += 1;
        }
        let mut index = 0;
        while index < pairs.len() {
            table[pairs[index] as usize] = pairs[index ^ 1];
            index += 1;
        }
        table[b'U' as usize] = b'A';
        table
    };
    let complement = |character: &u8| COMPLEMENTS[usize::from(character.to_ascii_uppercase())];
    characters.iter().rev().map(complement).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_has_the_base_that_a_lookup_gives() {
        for character in 0..=u8::MAX {
            let upper = character.to_ascii_uppercase();
            let known = b"ACGTU".iter().position(|&base| base == upper);
            let expected = known.map(|index| Base::ALL[index.min(3)]);
            assert_eq!(Base::of(character), expected.unwrap_or(Base::N));
            assert_eq!(Base::of_read(character), expected.unwrap_or(Base::UNCALLED));
        }
    }

    #[test]
    fn letters_are_those_of_the_alphabet() {
        for base in Base::ALL {
            let letter = Base::alphabet().letter(base.character().into());
            assert_eq!(letter, Some(base.letter().into()));
            assert_eq!(Base::of_letter(base.letter()), base);
        }
    }
}
