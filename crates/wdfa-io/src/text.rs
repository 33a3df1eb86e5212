//! Readings of text that several formats share.

use std::borrow::Cow;

/// Decodes `text` as UTF-8, or as Latin-1 if it is not valid UTF-8. No text is refused.
pub fn decode(text: &[u8]) -> String {
    match str::from_utf8(text) {
        Ok(text) => text.to_owned(),
        Err(_) => text.iter().copied().map(char::from).collect(),
    }
}

/// Whether `character` is A, C, G, T, U, N or another IUPAC ambiguity code, in either case.
#[inline]
pub fn is_base_code(character: u8) -> bool {
    b"ACGTUNRYSWKMBDHV".contains(&character.to_ascii_uppercase())
}

/// The name of a GFA path as PanSN spells it: `sample#haplotype#sequence`.
///
/// The name of a W line is stored with tabs between those three parts. Any other name stays as it
/// is.
pub fn path_name(stored: &str) -> Cow<'_, str> {
    if stored.contains('\t') { stored.replace('\t', "#").into() } else { stored.into() }
}
