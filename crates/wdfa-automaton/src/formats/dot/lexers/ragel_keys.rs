//! A label of ragel's: a list of keys and their ranges, or `DEF`, and then perhaps actions.

use std::ops::RangeInclusive;

use wdfa_io::{Cause, quote};

/// The keys of `char` and of `unsigned char`.
const BYTE_KEYS: RangeInclusive<i64> = -128..=255;
/// With `-p`, these letters after a backslash stand for the bytes from the bell on.
const ESCAPED_LETTERS: &[u8] = b"abtnvfr";
const BELL: u8 = 7;
/// A key that is further from 0 is no label. It is kept as this, which fits an `i64` with room to add.
const FAR_KEY: i128 = 1 << 32;

#[derive(Default)]
pub(super) struct Keys {
    ranges: Vec<RangeInclusive<i64>>,
    /// It takes all that the state's other arrows do not.
    pub(super) is_default: bool,
    /// One key is written as a character, and not by its code.
    pub(super) has_character: bool,
    pub(super) has_actions: bool,
}

impl Keys {
    pub(super) fn parse(label: &[u8]) -> Result<Self, Cause> {
        let mut keys = Self::default();
        let rest = match label.strip_prefix(b"DEF") {
            Some(rest) => {
                keys.is_default = true;
                Some(rest)
            }
            None => keys.take_ranges(label),
        };
        match rest {
            Some([]) => Ok(keys),
            // Every scanner has this action of ragel's own, which ends a token.
            Some(actions)
                if actions.split(|&byte| byte == b' ').any(|name| name.starts_with(b"initts")) =>
            {
                let reason = "this is a scanner (|* *|), whose actions put bytes back; draw the union \
                              of its patterns as a plain machine";
                Err(Cause::Unsupported(reason.into()))
            }
            Some([b' ', b'/', ..]) => Ok(Self { has_actions: true, ..keys }),
            Some([b'(', ..]) => Err(Cause::Unsupported(
                "this arrow depends on a condition, which no automaton can test".into(),
            )),
            _ => Err(Cause::Invalid(format!(
                "the graph is drawn as by ragel, which writes no label such as {}",
                quote(label)
            ))),
        }
    }

    /// Returns what follows the list.
    fn take_ranges<'a>(&mut self, mut text: &'a [u8]) -> Option<&'a [u8]> {
        loop {
            let first;
            (first, text) = self.take_key(text)?;
            let mut last = first;
            if let Some(after_dots) = text.strip_prefix(b"..") {
                (last, text) = self.take_key(after_dots)?;
            }
            if last < first {
                return None;
            }
            self.ranges.push(first..=last);
            match text.strip_prefix(b", ") {
                Some(rest) => text = rest,
                None => return Some(text),
            }
        }
    }

    /// The key that `text` starts with, and what follows it.
    fn take_key<'a>(&mut self, text: &'a [u8]) -> Option<(i64, &'a [u8])> {
        let (byte, rest) = match text {
            [b'S', b'P', rest @ ..] => (b' ', rest),
            [b'\'', byte, b'\'', rest @ ..] => (*byte, rest),
            [b'\'', b'\\', letter, b'\'', rest @ ..] => {
                (BELL + ESCAPED_LETTERS.iter().position(|own| own == letter)? as u8, rest)
            }
            _ => {
                let is_of_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'-';
                let (code, rest) = text.split_at(text.iter().take_while(is_of_number).count());
                // ragel pads no number, and `01` may be a symbol.
                if matches!(code, [b'0', _, ..]) {
                    return None;
                }
                let code: i128 = str::from_utf8(code).ok()?.parse().ok()?;
                return Some((code.clamp(-FAR_KEY, FAR_KEY) as i64, rest));
            }
        };
        self.has_character = true;
        Some((byte.into(), rest))
    }

    pub(super) fn has_negative(&self) -> bool {
        self.ranges.iter().any(|keys| *keys.start() < 0)
    }

    pub(super) fn are_bytes(&self) -> bool {
        self.ends().all(|key| BYTE_KEYS.contains(&key))
    }

    /// Whether each can be a label as it is.
    pub(super) fn are_labels(&self) -> bool {
        self.ends().all(|key| u32::try_from(key).is_ok())
    }

    fn ends(&self) -> impl Iterator<Item = i64> {
        self.ranges.iter().flat_map(|keys| [*keys.start(), *keys.end()])
    }

    /// The ranges, with each negative key as the byte that it is. They must be bytes or labels.
    pub(super) fn codes(&self) -> impl Iterator<Item = RangeInclusive<u32>> {
        let parts = self.ranges.iter().flat_map(|keys| {
            let negative = keys.start() + 256..=(*keys.end()).min(-1) + 256;
            let others = (*keys.start()).max(0)..=*keys.end();
            [negative, others]
        });
        parts
            .filter(|codes| !codes.is_empty())
            .map(|codes| *codes.start() as u32..=*codes.end() as u32)
    }
}
