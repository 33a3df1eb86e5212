//! Labels of several characters, and telling them apart in a pattern.

use std::sync::Arc;

/// How a character's code starts, as in `\u{20}`.
const ESCAPE: &str = "\\u{";

/// The symbols of an alphabet, in the order of their characters' codes. A label is a place here.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symbols {
    texts: Arc<[Box<str>]>,
    /// In bytes.
    longest: usize,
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
        let has = |character: char| texts.iter().any(|text| text.contains(character));
        let separator = if !has(',') {
            ","
        } else if has(' ') && may_touch {
            ""
        } else {
            " "
        };
        let longest = texts.iter().map(|text| text.len()).max().unwrap_or(0);
        Self { texts: texts.into(), longest, may_touch, separator }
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
        // It would be read as other symbols. With any escape in it, the commas leave no doubt.
        let names: Vec<String> = labels.iter().map(|&label| escape(self.text(label))).collect();
        let exact = names.join(",");
        let mut characters = exact.chars();
        match characters.next() {
            Some(first) if !exact.contains(ESCAPE) => {
                first.escape_unicode().chain(characters).collect()
            }
            _ => exact,
        }
    }

    /// The label of each part of `text`, or nothing for a part that is no symbol.
    ///
    /// In a text with an escape, every bare comma and white space only stands between symbols.
    pub(crate) fn parse(&self, text: &str) -> Vec<Option<u32>> {
        if text.contains(ESCAPE)
            && let Some(parts) = text.split(is_separator).map(unescape).collect::<Option<Vec<_>>>()
        {
            return parts.iter().flat_map(|part| self.parse_touching(part)).collect();
        }
        self.parse_plain(text)
    }

    /// Symbols with nothing between them, up to the first that is none.
    fn parse_touching(&self, mut text: &str) -> Vec<Option<u32>> {
        let mut labels = Vec::new();
        while let Some(Found { label, len }) = self.longest_at_start(text) {
            labels.push(Some(label));
            text = &text[len..];
        }
        if !text.is_empty() {
            labels.push(None);
        }
        labels
    }

    /// The longest symbol that fits is taken first. A comma or white space only stands between symbols if it
    /// is no part of one, or if it comes right after one where they may not touch.
    fn parse_plain(&self, mut text: &str) -> Vec<Option<u32>> {
        let mut labels = Vec::new();
        while let Some(first) = text.chars().next() {
            if let Some(Found { label, len }) = self.longest_at_start(text) {
                labels.push(Some(label));
                text = &text[len..];
                if !self.may_touch {
                    text = text.strip_prefix(is_separator).unwrap_or(text);
                }
            } else if is_separator(first) {
                text = &text[first.len_utf8()..];
            } else {
                labels.push(None);
                text = text.trim_start_matches(|character| !is_separator(character));
            }
        }
        labels
    }

    fn longest_at_start(&self, text: &str) -> Option<Found> {
        let may_end = |len: usize| {
            let rest = &text[len..];
            self.may_touch || rest.is_empty() || rest.starts_with(is_separator)
        };
        let lens = (1..=self.longest.min(text.len())).rev();
        let mut lens = lens.filter(|&len| text.is_char_boundary(len) && may_end(len));
        lens.find_map(|len| Some(Found { label: self.label(&text[..len])?, len }))
    }
}
