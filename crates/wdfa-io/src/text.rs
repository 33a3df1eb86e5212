//! Readings of text that several formats share.

use std::borrow::Cow;

/// UTF-8, or else Latin-1.
pub fn decode(text: &[u8]) -> String {
    match str::from_utf8(text) {
        Ok(text) => text.to_owned(),
        Err(_) => text.iter().copied().map(char::from).collect(),
    }
}

/// Whether it is a base or an IUPAC ambiguity code, in either case.
#[inline]
pub fn is_base_code(character: u8) -> bool {
    b"ACGTUNRYSWKMBDHV".contains(&character.to_ascii_uppercase())
}

/// A GFA path's name as PanSN spells it: `sample#haplotype#sequence`. It is stored with tabs.
pub fn path_name(stored: &str) -> Cow<'_, str> {
    if stored.contains('\t') { stored.replace('\t', "#").into() } else { stored.into() }
}
