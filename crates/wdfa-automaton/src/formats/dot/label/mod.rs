//! The letters that an arrow's label stands for.
//!
//! A label is a list of *items*. An item is a symbol, a range of them, or classes in brackets, and may
//! have a weight after a slash, or stand twice around a colon. Quotes make it mean only itself.

mod lists;
mod ranges;

pub(super) use lists::MAX_ENCLOSED_BYTES;
use lists::{quoted_len, split_at_each, split_list, unquoted, without_braces, without_line_breaks};
pub(super) use ranges::byte_code;
use ranges::{classes, plain_range};
use wdfa_io::{Cause, quote};

use super::tool::Tool;

/// A label may stand for this many symbols, which is all of Unicode.
const MAX_RANGE: u32 = 0x11_0000;

/// HFST writes no more of a label than this, with its last space.
const HFST_CUT_BYTES: usize = 64;

/// One letter of a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    /// It may still turn out to spell the empty move.
    Bare(Vec<u8>),
    /// It lies in a range, and so is the empty move only if the caller says so.
    InRange(Vec<u8>),
    /// It stood in quotes.
    Literal(Vec<u8>),
    /// A byte that was given by its code.
    Byte(u8),
}

impl Symbol {
    pub(super) fn text(&self) -> &[u8] {
        match self {
            Self::Bare(text) | Self::InRange(text) | Self::Literal(text) => text,
            Self::Byte(byte) => std::slice::from_ref(byte),
        }
    }
}

#[derive(Default)]
pub(super) struct Label {
    pub(super) symbols: Vec<Symbol>,
    pub(super) items: usize,
    pub(super) weights: u64,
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
            Tool::OpenFst | Tool::Pyformlang => vec![text],
            Tool::Pyfoma => split_at_each(text, b", "),
            Tool::Wdfa => split_list(text),
            Tool::Other => split_list(without_braces(text)),
        };
        let mut label = Self { items: items.len(), ..Self::default() };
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
        // An infinite weight is how OpenFst says "absent".
        if tool == Tool::OpenFst && item.ends_with(b"/Infinity") {
            return Ok(());
        }
        let item = repeated_symbol(item)
            .filter(|symbol| tool == Tool::Other && unquoted(symbol).is_some())
            .unwrap_or(item);
        let is_quoted = quoted_len(item) == Some(item.len());
        let has_ranges = !is_quoted && matches!(tool, Tool::Wdfa | Tool::Other);
        let several =
            |item: &[u8]| has_ranges.then(|| plain_range(item).or_else(|| classes(item))).flatten();
        if has_ranges && item.starts_with(b"[^") && item.ends_with(b"]") {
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
        } else {
            refuse_broken_markup(item, tool)?;
            // foma has no weights.
            let unweighted = if tool == Tool::Foma { item } else { self.without_weight(item) };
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
        // In `3/4:3/4` the slash is part of the symbol.
        if repeated_symbol(item).is_some() {
            return item;
        }
        let weight = str::from_utf8(&item[slash + 1..])
            .ok()
            .and_then(|text| text.trim().parse::<f64>().ok());
        if !weight.is_some_and(f64::is_finite) {
            return item;
        }
        self.weights += u64::from(weight != Some(0.0));
        // `a / 2` is padded, but the symbol may also be a space.
        let symbol = &item[..slash];
        let is_padded = item[slash + 1..].starts_with(b" ") && !symbol.trim_ascii().is_empty();
        if is_padded { symbol.trim_ascii_end() } else { symbol }
    }
}

/// A piece of a set or a table is surely not meant as a symbol.
fn refuse_broken_markup(item: &[u8], tool: Tool) -> Result<(), Cause> {
    // Alone, `<table>` is a tag like any other.
    let has_several_tags = memchr::memchr_iter(b'<', item).nth(1).is_some();
    let starts_a_table =
        has_several_tags && (item.starts_with(b"<table") || item.starts_with(b"<TABLE"));
    let starts_a_set = item.len() > 1 && item.starts_with(b"{") && !item.contains(&b'}');
    if tool == Tool::Other && (starts_a_table || starts_a_set) {
        return Err(Cause::Unsupported(format!(
            "{} starts a table, or a set that is not the whole label; list the symbols with commas (one \
             that starts so needs single quotes)",
            quote(item)
        )));
    }
    Ok(())
}

/// The `a` of `a:a`.
fn repeated_symbol(pair: &[u8]) -> Option<&[u8]> {
    let (input, rest) = pair.split_at(pair.len() / 2);
    (!input.is_empty() && rest.strip_prefix(b":") == Some(input)).then_some(input)
}

/// The one symbol of `a:a`, or of foma's `<a:a>`.
fn without_pair(item: &[u8], tool: Tool) -> Result<&[u8], Cause> {
    let pair = match item {
        [b'<', inner @ .., b'>'] if tool == Tool::Foma => inner,
        _ if tool == Tool::Foma => return Ok(item),
        _ => item,
    };
    if let Some(symbol) = repeated_symbol(pair) {
        return Ok(symbol);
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
