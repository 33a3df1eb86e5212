//! SAM tags in BAM's binary form.

use super::tags::{integer_range, is_integer_in, split_tag};

/// Adds a tag. `text` must be one that [`parts`](super::tags::parts) would take as a tag, or else empty.
pub(super) fn encode(text: &[u8], bytes: &mut Vec<u8>) {
    let Some((name, kind, value)) = split_tag(text) else { return };
    let numbers = || str::from_utf8(value).unwrap_or_default();
    bytes.extend(name);
    match kind {
        b'A' => bytes.extend([kind].iter().chain(value)),
        b'Z' | b'H' => bytes.extend([kind].iter().chain(value).chain([&0])),
        b'B' => {
            let item_kind = value[0];
            let items = numbers().split(',').skip(1);
            bytes.extend([kind, item_kind]);
            bytes.extend((items.clone().count() as u32).to_le_bytes());
            items.for_each(|item| encode_number(item, item_kind, bytes));
        }
        _ => {
            let fits = |kind: &u8| {
                integer_range(*kind).is_some_and(|range| is_integer_in(numbers(), range))
            };
            let smallest = b"CcSsIi".iter().copied().find(fits).filter(|_| kind == b'i');
            let kind = smallest.unwrap_or(kind);
            bytes.push(kind);
            encode_number(numbers(), kind, bytes);
        }
    }
}

/// Adds a number that is known to be of this kind.
fn encode_number(text: &str, kind: u8, bytes: &mut Vec<u8>) {
    let len = match kind {
        b'f' => return bytes.extend(text.parse::<f32>().unwrap_or_default().to_le_bytes()),
        b'c' | b'C' => 1,
        b's' | b'S' => 2,
        _ => 4,
    };
    bytes.extend(&text.parse::<i64>().unwrap_or_default().to_le_bytes()[..len]);
}
