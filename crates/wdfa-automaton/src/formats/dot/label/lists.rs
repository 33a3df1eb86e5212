//! Taking a label apart into its items.

/// A closing quote or bracket is looked for this far, so that many opening ones cost little.
pub(in crate::formats::dot) const MAX_ENCLOSED_BYTES: usize = 1024;

/// The text of `item` between its quotes, if it has them.
pub(super) fn unquoted(item: &[u8]) -> Option<&[u8]> {
    match item {
        [first @ (b'\'' | b'"'), inner @ .., last] if first == last && !inner.is_empty() => {
            Some(inner)
        }
        _ => None,
    }
}

/// The length of the quoted text that `text` starts with. Its closing quote ends an item or a range.
pub(super) fn quoted_len(text: &[u8]) -> Option<usize> {
    let &mark @ (b'\'' | b'"') = text.first()? else { return None };
    let closes = |&place: &usize| {
        text[place] == mark && text.get(place + 1).is_none_or(|next| b", .-".contains(next))
    };
    (2..text.len().min(MAX_ENCLOSED_BYTES)).find(closes).map(|place| place + 1)
}

/// The length of the class in brackets that `text` starts with.
fn class_len(text: &[u8]) -> Option<usize> {
    let [b'[', first, others @ ..] = text else { return None };
    let others_len = memchr::memchr(b']', &others[..others.len().min(MAX_ENCLOSED_BYTES)])?;
    let inner = &text[1..2 + others_len];
    // `[,a]` and `[,a-z,]` are lists with a bracket as an item, but `[,a-z]` is a class.
    let is_range = |three: &[u8]| three[1] == b'-' && three[2] != b',';
    let has_range = inner.windows(3).any(is_range);
    let is_list = *first == b',' && (!has_range || inner.trim_ascii_end().ends_with(b","));
    (!is_list).then_some(inner.len() + "[]".len())
}

/// How much of `rest` holds no separator: what is in quotes or brackets there, or else one byte.
/// `before` is the byte before it in its item.
fn unbroken_len(before: Option<u8>, rest: &[u8]) -> usize {
    let enclosed = match (before, rest) {
        // A class right after another may be just a comma.
        (Some(b']'), [b'[', b',', b']', ..]) => Some("[,]".len()),
        (None | Some(b']'), [b'[', ..]) => class_len(rest),
        // The `\l` of `$\lambda$` is no line break.
        (None, [b'$', b'\\', formula @ ..]) => {
            let near = &formula[..formula.len().min(MAX_ENCLOSED_BYTES)];
            memchr::memchr(b'$', near).map(|len| len + r"$\$".len())
        }
        (None | Some(b'.' | b'-'), _) => quoted_len(rest),
        _ => None,
    };
    enclosed.unwrap_or(1)
}

/// Whether the item that `text` starts with is a space.
fn starts_with_space_item(text: &[u8], is_first: bool) -> bool {
    let spaces = text.iter().take_while(|&&byte| byte == b' ').count();
    match text[spaces..] {
        // In `a, ,b` the list has no padding, so one space is an item.
        [b',', next, ..] if !b", \\".contains(&next) => spaces > 0,
        // In `a, , b` the comma would have no separator after it.
        [b',', b' ', next, ..] if next != b',' => spaces > 0,
        // In `a, ` and `a, ,, b` one space only pads, so the item takes two, as in `a,  , b`.
        [] | [b',', ..] => spaces > usize::from(!is_first),
        _ => false,
    }
}

/// The list within a set such as `{a, b}`. In `{, a, }` the braces are items.
pub(super) fn without_braces(text: &[u8]) -> &[u8] {
    let [b'{', inner @ .., b'}'] = text else { return text };
    let list = inner.trim_ascii();
    let is_set = list.contains(&b',')
        && !list.starts_with(b",")
        && !list.ends_with(b",")
        && memchr::memchr2(b'{', b'}', list).is_none();
    if is_set { list } else { text }
}

/// Splits at commas and at Graphviz's line breaks, but not within quotes or brackets.
pub(super) fn split_list(mut text: &[u8]) -> Vec<&[u8]> {
    let mut items = Vec::new();
    while !text.is_empty() {
        let is_space = starts_with_space_item(text, items.is_empty());
        text = text.trim_ascii_start();
        if is_space {
            items.push(&b" "[..]);
            text = text.strip_prefix(b",").unwrap_or(text);
            continue;
        }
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
pub(super) fn split_at_each<'a>(mut text: &'a [u8], separator: &[u8]) -> Vec<&'a [u8]> {
    let mut items = Vec::new();
    while !text.is_empty() {
        let later = text.get(1..).and_then(|later| memchr::memmem::find(later, separator));
        let len = later.map_or(text.len(), |place| place + 1);
        items.extend(Some(&text[..len]).filter(|item| !item.is_empty()));
        text = text.get(len + separator.len()..).unwrap_or_default();
    }
    items
}

pub(super) fn without_line_breaks(mut text: &[u8]) -> Vec<u8> {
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
