//! The tokens of the DOT language.

use wdfa_io::{InputError, Lines, quote};

use super::html;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A name or number, which may be a keyword.
    Bare(Vec<u8>),
    Quoted(Vec<u8>),
    Arrow,
    Mark(u8),
    End,
}

pub(super) struct Tokens {
    pub(super) lines: Lines,
    column: usize,
}

impl Tokens {
    pub(super) fn new(lines: Lines) -> Self {
        Self { lines, column: 0 }
    }

    pub(super) fn next(&mut self) -> Result<Token, InputError> {
        loop {
            let rest = self.lines.line()[self.column..].trim_ascii_start();
            self.column = self.lines.line().len() - rest.len();
            let is_name =
                |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte) || *byte >= 128;
            let (token, len) = match rest {
                [] | [b'#', ..] | [b'/', b'/', ..] => {
                    self.column = 0;
                    if self.lines.advance()? {
                        continue;
                    }
                    return Ok(Token::End);
                }
                [b'/', b'*', ..] => {
                    self.skip_comment()?;
                    continue;
                }
                [b'"', ..] => return self.quoted().map(Token::Quoted),
                [b'<', ..] => return Ok(Token::Quoted(html::without_markup(&self.html()?))),
                [b'-', b'>', ..] => (Token::Arrow, 2),
                [b'-', b'-', ..] => {
                    return Err(self.lines.invalid("an automaton's edges need a direction: ->"));
                }
                [mark, ..] if b"{}[]=;,:+".contains(mark) => (Token::Mark(*mark), 1),
                [first, tail @ ..] if is_name(first) || *first == b'-' => {
                    let len = 1 + tail.iter().take_while(|byte| is_name(byte)).count();
                    (Token::Bare(rest[..len].to_vec()), len)
                }
                _ => return Err(self.lines.invalid(format!("{} needs quotes", quote(&rest[..1])))),
            };
            self.column += len;
            return Ok(token);
        }
    }

    /// The next byte of a construct that may span lines.
    fn byte(&mut self, within: &str) -> Result<u8, InputError> {
        if let Some(&byte) = self.lines.line().get(self.column) {
            self.column += 1;
            return Ok(byte);
        }
        self.column = 0;
        if self.lines.advance()? {
            Ok(b'\n')
        } else {
            Err(self.lines.invalid(format!("the file ends inside {within}")))
        }
    }

    fn skip_comment(&mut self) -> Result<(), InputError> {
        self.column += 2;
        let mut previous = 0;
        loop {
            match self.byte("a comment")? {
                b'/' if previous == b'*' => return Ok(()),
                byte => previous = byte,
            }
        }
    }

    fn quoted(&mut self) -> Result<Vec<u8>, InputError> {
        self.column += 1;
        let mut text = Vec::new();
        loop {
            match self.byte("a quoted string")? {
                b'"' => return Ok(text),
                b'\\' => match self.byte("a quoted string")? {
                    b'\n' => {}
                    byte @ (b'"' | b'\\') => text.push(byte),
                    byte => text.extend([b'\\', byte]),
                },
                byte => text.push(byte),
            }
        }
    }

    fn html(&mut self) -> Result<Vec<u8>, InputError> {
        self.column += 1;
        let (mut text, mut depth) = (Vec::new(), 1u64);
        loop {
            let byte = self.byte("an HTML string")?;
            depth = depth + u64::from(byte == b'<') - u64::from(byte == b'>');
            if depth == 0 {
                return Ok(text);
            }
            text.push(byte);
        }
    }
}
