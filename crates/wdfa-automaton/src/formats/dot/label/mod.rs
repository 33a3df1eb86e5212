//! The letters that an arrow's label stands for.
//!
//! A label is a list of *items*. An item is a symbol, a range of them, or classes in brackets, and may
//! have a weight after a slash, or stand twice around a colon. Quotes make it mean only itself.

mod lists;
mod ranges;

pub(super) use lists::MAX_ENCLOSED_BYTES;
use lists::{quoted_len, split_at_each, split_list, unquoted, without_line_breaks};
pub(super) use ranges::byte_code;
use ranges::{classes, plain_range};

use super::tool::Tool;
use crate::input::{Cause, quote};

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
        // An infinite weight is how OpenFst says "absent".
        if tool == Tool::OpenFst && item.ends_with(b"/Infinity") {
            return Ok(());
        }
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
