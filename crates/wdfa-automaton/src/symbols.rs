//! Labels of several characters, and telling them apart in a pattern.

use std::collections::BTreeSet;
use std::sync::Arc;

/// How a character's code starts, as in `\u{20}`.
const ESCAPE: &str = "\\u{";

/// The symbols of an alphabet, in the order of their characters' codes. A label is a place here.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symbols {
    texts: Arc<[Box<str>]>,
    /// Each length in bytes that a symbol has, the longest first.
    lens: Arc<[usize]>,
    /// Whether they may be written with nothing between them. That is so for letters with tags such as
    /// `+Pl`, and not for words, where `the` and `re` would pass for `there`.
    may_touch: bool,
    /// What stands between them when they are written.
    separator: &'static str,
}

/// A symbol at the start of a text, and the bytes that it takes there.
struct Found {
    label: u32,
    len: usize,
}

fn is_separator(character: char) -> bool {
    character == ',' || character.is_whitespace()
}

/// From the first separator on.
fn after_part(text: &str) -> &str {
    text.trim_start_matches(|character| !is_separator(character))
}

fn after_separator(text: &str) -> &str {
    text.strip_prefix(is_separator).unwrap_or(text)
}

fn is_unseen(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// A symbol with an escape for each character that cannot be seen, or that would be read as more than itself.
fn escape(symbol: &str) -> String {
    let mut escaped = String::new();
    for character in symbol.chars() {
        if is_unseen(character) || character == ',' || character == '\\' {
            escaped.extend(character.escape_unicode());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// As [`escape`], but always with an escape, which makes it a part of its own in any text.
fn escape_to_stand_alone(symbol: &str) -> String {
    let escaped = escape(symbol);
    let mut characters = escaped.chars();
    match characters.next() {
        Some(first) if !escaped.contains(ESCAPE) => {
            first.escape_unicode().chain(characters).collect()
        }
        _ => escaped,
    }
}

/// Nothing if an escape is malformed.
fn unescape(text: &str) -> Option<String> {
    let mut parts = text.split(ESCAPE);
    let mut plain = parts.next()?.to_owned();
    for part in parts {
        let (code, rest) = part.split_once('}')?;
        plain.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        plain.push_str(rest);
    }
    Some(plain)
}

/// What `text` stands for up to its first separator, if it has an escape there.
fn unescaped_part(text: &str) -> Option<String> {
    let part = text.split(is_separator).next()?;
    if part.contains(ESCAPE) { unescape(part) } else { None }
}

impl Symbols {
    /// Repeats count once, and an empty text not at all.
    pub(crate) fn new(texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut texts: Vec<Box<str>> = texts.into_iter().map(|text| text.into().into()).collect();
        texts.retain(|text| !text.is_empty());
        texts.sort_unstable();
        texts.dedup();
        let is_word =
            |text: &str| text.chars().count() > 1 && text.chars().all(char::is_alphanumeric);
        let may_touch = !texts.iter().any(|text| is_word(text));
        let has_comma = texts.iter().any(|text| text.contains(','));
        let space_is_a_symbol = texts.iter().any(|text| &**text == " ");
        // The first of these that is not read as a symbol, or as a piece of one.
        let separator = if !has_comma {
            ","
        } else if !(space_is_a_symbol && may_touch) {
            " "
        } else {
            ""
        };
        let lens: BTreeSet<usize> = texts.iter().map(|text| text.len()).collect();
        Self { texts: texts.into(), lens: lens.into_iter().rev().collect(), may_touch, separator }
    }

    /// Each symbol with a zero byte after it. No reader lets a symbol have one.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        self.texts.iter().flat_map(|text| text.bytes().chain([0])).collect()
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let symbols = Self::new(str::from_utf8(bytes).ok()?.split_terminator('\0'));
        (symbols.to_bytes() == bytes).then_some(symbols)
    }

    pub(crate) fn len(&self) -> usize {
        self.texts.len()
    }

    pub(crate) fn text(&self, label: u32) -> &str {
        &self.texts[label as usize]
    }

    pub(crate) fn label(&self, text: &str) -> Option<u32> {
        self.texts.binary_search_by(|own| (**own).cmp(text)).ok().map(|place| place as u32)
    }

    /// A symbol as a person reads it, and as [`parse`](Self::parse) does.
    pub(crate) fn name(&self, label: u32) -> String {
        let text = self.text(label);
        let needs_escapes = text.contains(is_unseen) || text.contains(ESCAPE);
        if needs_escapes { escape(text) } else { text.to_owned() }
    }

    /// A word as a person reads it, and as [`parse`](Self::parse) does.
    pub(crate) fn spell(&self, labels: &[u32]) -> String {
        let names: Vec<String> = labels.iter().map(|&label| self.name(label)).collect();
        let plain = names.join(self.separator);
        if self.parse(&plain).into_iter().eq(labels.iter().copied().map(Some)) {
            return plain;
        }
        // It would be read as other symbols.
        let exact = labels.iter().map(|&label| escape_to_stand_alone(self.text(label)));
        exact.collect::<Vec<_>>().join(",")
    }

    /// The label of each part of `text`, or nothing for a part that is no symbol.
    ///
    /// The longest symbol that fits is taken first. A comma or white space only stands between symbols if it
    /// is no part of one, or if it comes right after a word or a part with an escape.
    pub(crate) fn parse(&self, text: &str) -> Vec<Option<u32>> {
        let mut labels = Vec::new();
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let before = &text[..text.len() - rest.len()];
            let starts_a_part = before.is_empty() || before.ends_with(is_separator);
            if starts_a_part && let Some(part) = unescaped_part(rest) {
                labels.extend(self.parse_unescaped(&part));
                rest = after_separator(after_part(rest));
            } else if let Some(Found { label, len }) = self.longest_at_start(rest) {
                labels.push(Some(label));
                rest = if self.may_touch { &rest[len..] } else { after_separator(&rest[len..]) };
            } else if is_separator(first) {
                rest = after_separator(rest);
            } else {
                labels.push(None);
                rest = after_part(rest);
            }
        }
        labels
    }

    /// The symbols of a part in which nothing is a separator, up to the first that is none.
    fn parse_unescaped(&self, mut part: &str) -> Vec<Option<u32>> {
        if !self.may_touch {
            return vec![self.label(part)];
        }
        let mut labels = Vec::new();
        while let Some(Found { label, len }) = self.longest_at_start(part) {
            labels.push(Some(label));
            part = &part[len..];
        }
        if !part.is_empty() {
            labels.push(None);
        }
        labels
    }

    fn longest_at_start(&self, text: &str) -> Option<Found> {
        let may_end = |len: usize| {
            let rest = &text[len..];
            self.may_touch || rest.is_empty() || rest.starts_with(is_separator)
        };
        let lens = self.lens.iter().copied();
        let mut lens = lens.filter(|&len| text.is_char_boundary(len) && may_end(len));
        lens.find_map(|len| Some(Found { label: self.label(&text[..len])?, len }))
    }
}
