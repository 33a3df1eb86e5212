//! Bases as small numbers.

/// A, C, G and T are 0 to 3.
pub(crate) type Base = u8;

pub(crate) const N: Base = 4;
/// A letter of a read that matches no base, not even N.
pub(crate) const NO_BASE: Base = 5;
/// The character of each base.
pub(crate) const SPELLING: [u8; 5] = *b"ACGTN";

/// U is T. Any other character that is not A, C, G or T, in either case, gives `other`.
#[inline]
pub(crate) fn base_or(character: u8, other: Base) -> Base {
    // Bits 1 and 2 of these characters tell the bases apart, so whole reads convert as vectors.
    let upper = character & !0x20;
    // U is the character after T.
    let is_common = (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper & !1 == b'T');
    if is_common { (upper >> 1 ^ upper >> 2) & 3 } else { other }
}

#[inline]
pub(crate) fn complement(base: Base) -> Base {
    if base < N { 3 - base } else { base }
}

/// The other strand, in upper case. An ambiguity code gives the code of the complements.
pub(crate) fn reverse_complement(sequence: &[u8]) -> Vec<u8> {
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
    sequence
        .iter()
        .rev()
        .map(|letter| COMPLEMENTS[usize::from(letter.to_ascii_uppercase())])
        .collect()
}
