//! HTML in a label: the entities that Graphviz decodes in any, and the markup of those in angle brackets.

use crate::formats::labels::as_character;

/// No entity that Graphviz knows has a longer name or number.
const MAX_NAME_BYTES: usize = 10;

fn character(name: &[u8]) -> Option<char> {
    let name = str::from_utf8(name).ok()?;
    let code = match name.strip_prefix('#') {
        // It is how a label is made to show a space.
        None if name == "nbsp" => Ok(' '.into()),
        None => {
            let entity = format!("&{name};");
            Ok(as_character(html_escape::decode_html_entities(&entity).as_bytes())?)
        }
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
            None => number.parse(),
        },
    };
    char::from_u32(code.ok()?).filter(|&character| character != '\0')
}

/// An entity that is not known here stays as it is written.
pub(super) fn decode_entities(mut text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    while let Some((&first, rest)) = text.split_first() {
        let end = || rest.iter().take(MAX_NAME_BYTES).position(|&byte| byte == b';');
        let name = (first == b'&').then(end).flatten().map(|end| &rest[..end]);
        match name.and_then(|name| Some((character(name)?, name.len()))) {
            Some((character, len)) => {
                plain.extend(character.encode_utf8(&mut [0; 4]).bytes());
                text = &rest[len + 1..];
            }
            None => {
                plain.push(first);
                text = rest;
            }
        }
    }
    plain
}

/// An HTML string without the tags that only set its type, and with its line breaks as DOT has them.
/// Other tags stay, since `<<eps>>` means the symbol `<eps>`.
pub(super) fn without_markup(mut html: &[u8]) -> Vec<u8> {
    const STYLES: [&[u8]; 8] = [b"b", b"i", b"u", b"o", b"s", b"sub", b"sup", b"font"];
    // Without a closing or an empty tag, `<s>` is a symbol too.
    if !html.windows(2).any(|two| two == b"</" || two == b"/>") {
        return html.to_vec();
    }
    let mut text = Vec::new();
    while let Some(start) = memchr::memchr(b'<', html)
        && let Some(len) = memchr::memchr(b'>', &html[start..])
    {
        let tag = &html[start..=start + len];
        let mut words = tag
            .split(|byte| b"<>/".contains(byte) || byte.is_ascii_whitespace())
            .filter(|word| !word.is_empty());
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        text.extend(&html[..start]);
        if name == b"br" {
            text.extend(b"\\n");
        } else if !STYLES.contains(&&name[..]) {
            text.extend(tag);
        }
        html = &html[start + tag.len()..];
    }
    text.extend(html);
    text
}
