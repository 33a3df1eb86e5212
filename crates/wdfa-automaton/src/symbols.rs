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
    /// Not if a symbol itself looks like one.
    reads_escapes: bool,
}

/// A symbol at the start of a text, and the bytes that it takes there.
struct Found {
    label: u32,
    len: usize,
}

fn is_separator(character: char) -> bool {
    character == ',' || character.is_whitespace()
}

/// A character as it is, or as an escape if it cannot be seen.
pub(crate) fn visible(character: char) -> String {
    match character.is_whitespace() || character.is_control() {
        true => character.escape_unicode().to_string(),
        false => character.to_string(),
    }
}

/// Undoes [`visible`].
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
        Self {
            longest: texts.iter().map(|text| text.len()).max().unwrap_or(0),
            may_touch: !texts.iter().any(|text| is_word(text)),
            reads_escapes: !texts.iter().any(|text| text.contains(ESCAPE)),
            texts: texts.into(),
        }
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

    /// What stands between the symbols of a word that is written out, so that it reads back.
    pub(crate) fn separator(&self) -> &'static str {
        let has = |character: char| self.texts.iter().any(|text| text.contains(character));
        match (has(','), has(' ')) {
            (false, _) => ",",
            (true, true) if self.may_touch => "",
            (true, _) => " ",
        }
    }

    /// The label of each part of `text`, or nothing for a part that is no symbol.
    ///
    /// The longest symbol that fits is taken first. A comma or white space that is no part of a symbol
    /// only stands between them.
    pub(crate) fn parse(&self, text: &str) -> Vec<Option<u32>> {
        let unescaped =
            (self.reads_escapes && text.contains(ESCAPE)).then(|| unescape(text)).flatten();
        let mut text = unescaped.as_deref().unwrap_or(text);
        let mut labels = Vec::new();
        while let Some(first) = text.chars().next() {
            if let Some(Found { label, len }) = self.longest_at_start(text) {
                labels.push(Some(label));
                text = &text[len..];
                // Words have something between them, even if that could be a symbol too.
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
