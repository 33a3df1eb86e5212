//! The fields of one line.

use wdfa_io::words;

use crate::formats::edge_list::fields;

/// An accepting state has one or two, and an edge three to five.
pub(super) struct Fields<'a> {
    pub(super) texts: [&'a [u8]; 5],
    pub(super) count: usize,
    /// Whether it is two numbers and a tab, which may be an edge with an empty label.
    pub(super) ends_before_label: bool,
}

pub(super) fn weight(field: &[u8]) -> Option<f64> {
    std::str::from_utf8(field).ok()?.parse().ok()
}

/// Whether the third field between tabs is a label with a space, and not several fields or padding.
fn has_spaced_label(third: &[u8], fourth: &[u8]) -> bool {
    let mut parts = words(third);
    match (parts.next(), parts.next()) {
        (None, _) => third == b" ",
        (Some(_), None) => false,
        (Some(first), Some(second)) => {
            third == fourth || (first != second && weight(second).is_none())
        }
    }
}

impl<'a> Fields<'a> {
    /// `line` still has its trailing white space. Any white space separates fields, unless they stand
    /// between tabs and the label needs its spaces.
    pub(super) fn of(line: &'a [u8]) -> Self {
        let (texts, count) = fields::<5>(line);
        let mut between_tabs = line.split(|&byte| byte == b'\t');
        let tabbed: [Option<&[u8]>; 5] = std::array::from_fn(|_| between_tabs.next());
        let has_states =
            tabbed[..2] == [Some(texts[0]), Some(texts[1])] && wdfa_io::number(texts[1]).is_some();
        let [.., third, fourth, fifth] = tabbed.map(Option::unwrap_or_default);
        if !has_states || !has_spaced_label(third, fourth) {
            let ends_before_label = has_states && count == 2 && tabbed[2] == Some(b"");
            return Self { texts, count, ends_before_label };
        }
        let label = if third == b" " { third } else { third.trim_ascii() };
        let fourth = match fourth.trim_ascii() {
            // The second space of a pair, or only padding.
            b"" if label == b" " => label,
            trimmed => trimmed,
        };
        let fifth = fifth.trim_ascii();
        let count = 3 + usize::from(!fourth.is_empty()) + usize::from(!fifth.is_empty());
        Self { texts: [texts[0], texts[1], label, fourth, fifth], count, ends_before_label: false }
    }
}
