//! The letters that an arrow's label stands for.
//!
//! A label is a list of *items*. An item is a symbol, a range of them, or classes in brackets, and may
//! have a weight after a slash, or stand twice around a colon. Quotes make it mean only itself.

use super::tool::Tool;
use crate::formats::labels::as_character;
use crate::input::{Cause, number, quote};

/// A label may stand for this many symbols, which is all of Unicode.
const MAX_RANGE: u32 = 0x11_0000;
/// A closing quote or bracket is looked for this far, so that many opening ones cost little.
const MAX_ENCLOSED_BYTES: usize = 1024;

/// HFST writes no more of a label than this, with its last space.
const HFST_CUT_BYTES: usize = 64;

/// One letter of a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    /// It may still turn out to spell the empty move.
    Bare(Vec<u8>),
    Literal(Vec<u8>),
    /// A byte that was given by its code.
    Byte(u8),
}

#[derive(Default)]
pub(super) struct Label {
    pub(super) symbols: Vec<Symbol>,
    pub(super) weights: u64,
}

/// One end of a range.
#[derive(Clone, Copy)]
enum End {
    Number(u32),
    Character(u32),
    Byte(u8),
}

/// The text of `item` between its quotes, if it has them.
fn unquoted(item: &[u8]) -> Option<&[u8]> {
    match item {
        [first @ (b'\'' | b'"'), inner @ .., last] if first == last && !inner.is_empty() => {
            Some(inner)
        }
        _ => None,
    }
}

/// The length of the quoted text that `text` starts with. Its closing quote ends an item or a range.
fn quoted_len(text: &[u8]) -> Option<usize> {
    let &mark @ (b'\'' | b'"') = text.first()? else { return None };
    let closes = |&place: &usize| {
        text[place] == mark && text.get(place + 1).is_none_or(|next| b", .-".contains(next))
    };
    (2..text.len().min(MAX_ENCLOSED_BYTES)).find(closes).map(|place| place + 1)
}

/// How much of `rest` holds no separator: what is in quotes or brackets there, or else one byte.
/// `before` is the byte before it in its item.
fn unbroken_len(before: Option<u8>, rest: &[u8]) -> usize {
    let enclosed = match (before, rest) {
        (None | Some(b']'), [b'[', _, inner @ ..]) => {
            memchr::memchr(b']', &inner[..inner.len().min(MAX_ENCLOSED_BYTES)]).map(|end| end + 3)
        }
        (None | Some(b'.' | b'-'), _) => quoted_len(rest),
        _ => None,
    };
    enclosed.unwrap_or(1)
}

/// Splits at commas and at Graphviz's line breaks, but not within quotes or brackets.
fn split_list(mut text: &[u8]) -> Vec<&[u8]> {
    let mut items = Vec::new();
    while !text.is_empty() {
        text = text.trim_ascii_start();
        let mut len = 0;
        let separator_len = loop {
            match &text[len..] {
                [] => break 0,
                // A comma where an item should start is the item.
                [b',', ..] if len > 0 => break 1,
                [b'\\', b'n' | b'l' | b'r', ..] => break 2,
                rest => len += unbroken_len(text[..len].last().copied(), rest),
            }
        };
        items.extend(Some(text[..len].trim_ascii()).filter(|item| !item.is_empty()));
        text = &text[len + separator_len..];
    }
    items
}

/// Splits at each `separator`, which may also be an item itself.
fn split_at_each<'a>(mut text: &'a [u8], separator: &[u8]) -> Vec<&'a [u8]> {
    let mut items = Vec::new();
    while !text.is_empty() {
        let later = text.get(1..).and_then(|later| memchr::memmem::find(later, separator));
        let len = later.map_or(text.len(), |place| place + 1);
        items.extend(Some(&text[..len]).filter(|item| !item.is_empty()));
        text = text.get(len + separator.len()..).unwrap_or_default();
    }
    items
}

fn without_line_breaks(mut text: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(text.len());
    while let Some(place) = memchr::memmem::find(text, b"\\n") {
        joined.extend(&text[..place]);
        if !joined.ends_with(b" ") {
            joined.push(b' ');
        }
        text = &text[place + 2..];
    }
    joined.extend(text);
    joined
}

fn byte_code(text: &[u8]) -> Option<u8> {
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
    let text = |text: String| Symbol::Literal(text.into_bytes());
    let codes = first.code()..=last.code();
    let symbols: Vec<Symbol> = match (first, last) {
        (End::Number(first), End::Number(last)) if last.checked_sub(first)? < MAX_RANGE => {
            (first..=last).map(|own| text(own.to_string())).collect()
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
fn plain_range(item: &[u8]) -> Option<Vec<Symbol>> {
    /// An end has no more bytes than this.
    const MAX_END_BYTES: usize = 10;
    (1..item.len().min(MAX_END_BYTES + 1)).find_map(|place| {
        let (first, rest) = item.split_at(place);
        let last = rest.strip_prefix(b"..").or_else(|| rest.strip_prefix(b"-"))?;
        range(End::of(first)?, End::of(last)?)
    })
}

/// An item such as `[a-b]`, `[0x00-/][:-0xFF]` or `[a-z_]`.
fn classes(item: &[u8], tool: Tool) -> Option<Vec<Symbol>> {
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
    (tool == Tool::Re2c || has_range).then_some(symbols)
}

impl Label {
    /// `text` has had its entities decoded, and is not empty.
    pub(super) fn parse(text: &[u8], tool: Tool) -> Result<Self, Cause> {
        if tool == Tool::Hfst && text.len() >= HFST_CUT_BYTES {
            let reason =
                "HFST cuts a label of this length short, so it lacks symbols; give its AT&T text";
            return Err(Cause::Unsupported(reason.into()));
        }
        // foma breaks a long list where its space would stand.
        let unwrapped = match tool {
            Tool::Foma => without_line_breaks(text),
            _ => text.to_vec(),
        };
        let text = &unwrapped[..];
        let items = match tool {
            Tool::Foma => split_at_each(text, b" "),
            Tool::Hfst => split_at_each(text.strip_suffix(b" ").unwrap_or(text), b", "),
            _ if text.trim_ascii().is_empty() => vec![&b" "[..]],
            Tool::OpenFst | Tool::Re2c => vec![text],
            // What follows the slash is the actions.
            Tool::Ragel => {
                split_list(&text[..memchr::memmem::find(text, b" / ").unwrap_or(text.len())])
            }
            Tool::Wdfa | Tool::Other => split_list(text),
        };
        let mut label = Self::default();
        for item in items {
            label.add_item(item, tool)?;
            if label.symbols.len() > MAX_RANGE as usize {
                return Err(Cause::TooLarge(format!(
                    "this label stands for over {MAX_RANGE} symbols"
                )));
            }
        }
        Ok(label)
    }

    fn add_item(&mut self, item: &[u8], tool: Tool) -> Result<(), Cause> {
        if tool == Tool::Ragel && (item == b"DEF" || item.starts_with(b"-")) {
            let reason =
                format!("ragel's label {} stands for no bytes that are known here", quote(item));
            return Err(Cause::Unsupported(
                reason + "; give it `alphtype unsigned char;` and no default edges",
            ));
        }
        // An infinite weight is how OpenFst says "absent".
        if tool == Tool::OpenFst && item.ends_with(b"/Infinity") {
            return Ok(());
        }
        let is_quoted = quoted_len(item) == Some(item.len());
        let has_ranges = !is_quoted && !matches!(tool, Tool::OpenFst | Tool::Foma | Tool::Hfst);
        let several = |item: &[u8]| {
            has_ranges.then(|| plain_range(item).or_else(|| classes(item, tool))).flatten()
        };
        if has_ranges && tool != Tool::Re2c && item.starts_with(b"[^") && item.ends_with(b"]") {
            let reason =
                format!("the class {} stands for no letters that are known here", quote(item));
            return Err(Cause::Unsupported(reason + "; list those that it takes"));
        }
        if let Some(symbols) = several(item) {
            self.symbols.extend(symbols);
        } else if let Some(inner) =
            unquoted(item).filter(|_| !matches!(tool, Tool::OpenFst | Tool::Hfst))
        {
            self.symbols.push(Symbol::Literal(inner.to_vec()));
        } else if let Some(byte) = byte_code(item).filter(|_| tool == Tool::Wdfa) {
            self.symbols.push(Symbol::Byte(byte));
        } else if tool == Tool::Ragel && item == b"SP" {
            self.symbols.push(Symbol::Literal(b" ".to_vec()));
        } else {
            let unweighted = self.without_weight(item);
            if unweighted.len() < item.len()
                && has_ranges
                && let Some(inner) = unquoted(unweighted)
            {
                self.symbols.push(Symbol::Literal(inner.to_vec()));
                return Ok(());
            }
            let symbol = without_pair(unweighted, tool)?;
            self.symbols
                .extend(several(symbol).unwrap_or_else(|| vec![Symbol::Bare(symbol.to_vec())]));
        }
        Ok(())
    }

    fn without_weight<'a>(&mut self, item: &'a [u8]) -> &'a [u8] {
        let Some(slash @ 1..) = memchr::memrchr(b'/', item) else { return item };
        let weight = str::from_utf8(&item[slash + 1..])
            .ok()
            .and_then(|text| text.trim().parse::<f64>().ok());
        if !weight.is_some_and(f64::is_finite) {
            return item;
        }
        self.weights += u64::from(weight != Some(0.0));
        &item[..slash]
    }
}

/// The one symbol of `a:a`, or of foma's `<a:a>`.
fn without_pair(item: &[u8], tool: Tool) -> Result<&[u8], Cause> {
    let pair = match item {
        [b'<', inner @ .., b'>'] if tool == Tool::Foma => inner,
        _ if tool == Tool::Foma => return Ok(item),
        _ => item,
    };
    let (input, rest) = pair.split_at(pair.len() / 2);
    if !input.is_empty() && rest.strip_prefix(b":") == Some(input) {
        return Ok(input);
    }
    let inner = pair.get(1..pair.len().saturating_sub(1)).unwrap_or_default();
    if inner.contains(&b':') {
        return Err(Cause::Unsupported(format!(
            "the label {} reads one symbol and writes another: only acceptors are read, not transducers \
             (a symbol with a colon needs single quotes)",
            quote(item)
        )));
    }
    Ok(item)
}
