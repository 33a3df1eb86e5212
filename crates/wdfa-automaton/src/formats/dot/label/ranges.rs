//! Items that stand for several symbols.

use wdfa_io::number;

use super::lists::unquoted;
use super::{MAX_RANGE, Symbol};
use crate::formats::labels::as_character;

/// One end of a range.
#[derive(Clone, Copy)]
enum End {
    Number(u32),
    Character(u32),
    Byte(u8),
}

/// The byte of `0x1F`.
pub(in crate::formats::dot) fn byte_code(text: &[u8]) -> Option<u8> {
    let [b'0', b'x', digits @ ..] = text else { return None };
    u8::from_str_radix(str::from_utf8(digits).ok().filter(|digits| digits.len() == 2)?, 16).ok()
}

impl End {
    fn of(text: &[u8]) -> Option<Self> {
        if let Some(inner) = unquoted(text) {
            return as_character(inner).map(Self::Character);
        }
        let as_number = || Some(Self::Number(number(text)?.try_into().ok()?));
        byte_code(text)
            .map(Self::Byte)
            .or_else(as_number)
            .or_else(|| as_character(text).map(Self::Character))
    }

    fn code(self) -> u32 {
        match self {
            Self::Number(digit @ ..10) => digit + u32::from(b'0'),
            Self::Number(code) | Self::Character(code) => code,
            Self::Byte(byte) => byte.into(),
        }
    }
}

/// The labels from one end to the other, if that is a range.
fn range(first: End, last: End) -> Option<Vec<Symbol>> {
    let text = |text: String| Symbol::InRange(text.into_bytes());
    let codes = first.code()..=last.code();
    let symbols: Vec<Symbol> = match (first, last) {
        (End::Number(first), End::Number(last)) => {
            // One too many is enough for the label to be refused.
            (first..=last).take(MAX_RANGE as usize + 1).map(|own| text(own.to_string())).collect()
        }
        (End::Number(10..), _) | (_, End::Number(10..)) => return None,
        (End::Byte(_), _) | (_, End::Byte(_)) => {
            codes.map(|code| Some(Symbol::Byte(code.try_into().ok()?))).collect::<Option<_>>()?
        }
        _ => codes.filter_map(char::from_u32).map(|own| text(own.to_string())).collect(),
    };
    (!symbols.is_empty()).then_some(symbols)
}

/// An item such as `a-z`, `97..122` or `'a'..'z'`.
pub(super) fn plain_range(item: &[u8]) -> Option<Vec<Symbol>> {
    /// An end has no more bytes than this.
    const MAX_END_BYTES: usize = 10;
    (1..item.len().min(MAX_END_BYTES + 1)).find_map(|place| {
        let (first, rest) = item.split_at(place);
        let last = rest.strip_prefix(b"..").or_else(|| rest.strip_prefix(b"-"))?;
        range(End::of(first)?, End::of(last)?)
    })
}

/// An item such as `[a-b]`, `[0x00-/][:-0xFF]` or `[a-z_]`.
pub(super) fn classes(item: &[u8]) -> Option<Vec<Symbol>> {
    let mut rest = str::from_utf8(item).ok()?;
    let take_end = |rest: &mut &str| {
        if let Some(byte) = rest.get(..4).and_then(|code| byte_code(code.as_bytes())) {
            *rest = &rest[4..];
            return Some(End::Byte(byte));
        }
        let character = rest.chars().next()?;
        *rest = &rest[character.len_utf8()..];
        Some(End::Character(character.into()))
    };
    let mut symbols = Vec::new();
    let mut has_range = false;
    while !rest.is_empty() {
        rest = rest.strip_prefix('[')?;
        loop {
            let first = take_end(&mut rest)?;
            let mut last = first;
            if let Some(after_dash) =
                rest.strip_prefix('-').filter(|after| *after != "]" && !after.starts_with("]["))
            {
                rest = after_dash;
                last = take_end(&mut rest)?;
                has_range = true;
            }
            symbols.extend(range(first, last)?);
            if symbols.len() > MAX_RANGE as usize {
                return Some(symbols);
            }
            if let Some(after) = rest.strip_prefix(']') {
                rest = after;
                break;
            }
        }
    }
    // Otherwise it is a tag, such as [Noun].
    has_range.then_some(symbols)
}
