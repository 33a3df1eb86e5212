//! The HTML entities that Graphviz decodes in any label.

const NAMED: [(&str, char); 9] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("epsilon", 'ε'),
    ("epsi", 'ε'),
    ("lambda", 'λ'),
];
/// No entity has a longer name or number.
const MAX_NAME_BYTES: usize = 10;

fn character(name: &[u8]) -> Option<char> {
    let name = str::from_utf8(name).ok()?;
    let code = match name.strip_prefix('#') {
        None => return NAMED.iter().find(|(own, _)| *own == name).map(|&(_, character)| character),
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
            None => number.parse(),
        },
    };
    char::from_u32(code.ok()?).filter(|&character| character != '\0')
}

/// An entity that is not known here stays as it is written.
pub(super) fn decode(mut text: &[u8]) -> Vec<u8> {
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
