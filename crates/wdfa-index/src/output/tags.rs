//! The SAM tags in the comment of a read, such as `CB:Z:ACGT`.

use std::ops::RangeInclusive;

/// The two characters that name a tag.
pub(super) type TagName = [u8; 2];

/// A part of a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CommentPart<'a> {
    /// A tag as SAM 1.6 defines it, with its whole text.
    Tag(TagName, &'a [u8]),
    /// Anything else.
    Text,
}

/// The parts of a comment, from left to right.
///
/// Tabs always separate parts, and so do spaces, except within a tag of text: there a space is a part
/// of the value, unless another tag or Illumina's comment follows it.
pub(super) fn parts(comment: &[u8]) -> impl Iterator<Item = CommentPart<'_>> {
    let mut rest = comment;
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        if rest.is_empty() {
            return None;
        }
        let (part, later) = rest.split_at(part_len(rest));
        rest = later;
        let part = part.trim_ascii_end();
        Some(name_if_valid(part).map_or(CommentPart::Text, |name| CommentPart::Tag(name, part)))
    })
}

/// The digit that Illumina's comment, such as `2:N:0:ACGT`, starts with.
pub(super) fn illumina_mate_number(comment: &[u8]) -> Option<u8> {
    let &[digit @ b'1'..=b'4', b':', b'Y' | b'N', b':', ..] = comment else { return None };
    Some(digit - b'0')
}

/// The name, type and value of what starts like a tag.
pub(super) fn split_tag(text: &[u8]) -> Option<(TagName, u8, &[u8])> {
    let &[first, second, b':', kind, b':', ref value @ ..] = text else { return None };
    let is_name = first.is_ascii_alphabetic() && second.is_ascii_alphanumeric();
    (is_name && b"AifZHB".contains(&kind)).then_some(([first, second], kind, value))
}

fn part_len(text: &[u8]) -> usize {
    let may_have_spaces = matches!(split_tag(text), Some((_, b'Z', _)));
    let ends_part = |&index: &usize| match text[index] {
        b' ' if may_have_spaces => {
            let rest = &text[index + 1..];
            split_tag(rest).is_some() || illumina_mate_number(rest).is_some()
        }
        byte => byte.is_ascii_whitespace(),
    };
    (0..text.len()).find(ends_part).unwrap_or(text.len())
}

fn name_if_valid(part: &[u8]) -> Option<TagName> {
    let (name, kind, value) = split_tag(part)?;
    let value = str::from_utf8(value).ok()?;
    let is_valid = match kind {
        b'A' => matches!(value.as_bytes(), [character] if character.is_ascii_graphic()),
        b'i' => is_integer_in(value, i32::MIN.into()..=u32::MAX.into()),
        b'f' => is_float(value),
        b'Z' => value.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()),
        b'H' => {
            let is_digit = |byte: u8| matches!(byte, b'0'..=b'9' | b'A'..=b'F');
            value.len().is_multiple_of(2) && value.bytes().all(is_digit)
        }
        _ => is_array(value),
    };
    is_valid.then_some(name)
}

pub(super) fn is_integer_in(text: &str, range: RangeInclusive<i64>) -> bool {
    text.parse().is_ok_and(|number| range.contains(&number))
}

/// SAM has no infinity, and no point at a number's end.
fn is_float(text: &str) -> bool {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
    !mantissa.ends_with('.') && text.parse().is_ok_and(f32::is_finite)
}

/// The values of a kind of integer that arrays and BAM have.
pub(super) fn integer_range(kind: u8) -> Option<RangeInclusive<i64>> {
    Some(match kind {
        b'c' => i8::MIN.into()..=i8::MAX.into(),
        b'C' => 0..=u8::MAX.into(),
        b's' => i16::MIN.into()..=i16::MAX.into(),
        b'S' => 0..=u16::MAX.into(),
        b'i' => i32::MIN.into()..=i32::MAX.into(),
        b'I' => 0..=u32::MAX.into(),
        _ => return None,
    })
}

/// An array is the kind of its numbers, and then each after a comma.
fn is_array(text: &str) -> bool {
    let mut items = text.split(',');
    match items.next().map(str::as_bytes) {
        Some(b"f") => items.all(is_float),
        Some(&[kind]) => integer_range(kind)
            .is_some_and(|range| items.all(|item| is_integer_in(item, range.clone()))),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(comment: &str) -> Vec<&str> {
        let text = |part| match part {
            CommentPart::Tag(_, text) => str::from_utf8(text).unwrap(),
            CommentPart::Text => "?",
        };
        parts(comment.as_bytes()).map(text).collect()
    }

    #[test]
    fn tabs_and_spaces_separate_tags_but_not_words_of_text() {
        assert_eq!(
            split("1:N:0:AC  CB:Z:AA UB:Z:CC\tXN:i:-3 x"),
            ["?", "CB:Z:AA", "UB:Z:CC", "XN:i:-3", "?"]
        );
        assert_eq!(split("CB:Z:AC 1:N:0:ACGT"), ["CB:Z:AC", "?"]);
        assert_eq!(split("CO:Z:two words \tmore\tXE:Z:"), ["CO:Z:two words", "?", "XE:Z:"]);
    }

    #[test]
    fn a_value_must_fit_its_type() {
        for tag in
            ["XA:A:!", "XI:i:4294967295", "XF:f:-.5e3", "XH:H:1AE3", "ML:B:C,0,255", "XB:B:f"]
        {
            assert_eq!(split(tag), [tag]);
        }
        let bad = "XA:A:ab XI:i:4294967296 XI:i: XF:f:nan XF:f:1. XH:H:1ae3 ML:B:C,256 ML:B:C, 1X:i:1 XZ:Z:é";
        assert_eq!(split(bad), ["?"; 10]);
    }
}
