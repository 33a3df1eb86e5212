//! DNA as letters: indexes into `ACGNT`.

use wdfa_automaton::Alphabet;

pub(crate) const BASES: [u8; 5] = *b"ACGNT";
pub(crate) const N: u8 = 3;

/// The letters that a packed text holds in two bits.
pub(crate) const COMMON: [u8; 4] = [0, 1, 2, 4];

pub(crate) fn alphabet() -> Alphabet {
    Alphabet::of_bytes(BASES)
}

/// U is T, and an ambiguity code is N. Arithmetic, not a table, so that whole lines convert as vectors.
#[inline(always)]
pub(crate) fn letter(base: u8) -> u8 {
    let is = |upper: u8| u8::from(base & !0x20 == upper);
    N + is(b'T') + is(b'U') - is(b'G') - 2 * is(b'C') - 3 * is(b'A')
}

/// Whether all are A, C, G, T or N, in either case. It has no branch, so it too runs as vectors.
#[inline(always)]
pub(crate) fn are_plain(characters: &[u8]) -> bool {
    let is_plain =
        |character: u8| BASES.iter().fold(false, |is, &base| is | (character & !0x20 == base));
    characters.iter().fold(true, |all, &character| all & is_plain(character))
}

pub(crate) fn complement(letter: u8) -> u8 {
    [4, 2, 1, N, 0][usize::from(letter)]
}

/// The bases that an IUPAC ambiguity code other than N stands for.
pub(crate) fn ambiguity(code: u8) -> Option<&'static [u8]> {
    Some(match code.to_ascii_uppercase() {
        b'R' => b"AG",
        b'Y' => b"CT",
        b'S' => b"CG",
        b'W' => b"AT",
        b'K' => b"GT",
        b'M' => b"AC",
        b'B' => b"CGT",
        b'D' => b"AGT",
        b'H' => b"ACT",
        b'V' => b"ACG",
        _ => return None,
    })
}
