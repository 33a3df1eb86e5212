//! Lines of text, however they end.
#![allow(missing_docs)]

use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::{Cause, InputError};

const CHUNK_BYTES: usize = 1 << 18;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The lines of a text that are not blank, without their ends or trailing white space.
pub struct Lines {
    name: String,
    reader: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    current: Range<usize>,
    number: u64,
    /// The last line ended with a carriage return, so a line feed would be part of that end.
    after_return: bool,
}

impl Lines {
    pub(crate) fn new(name: String, reader: Box<dyn Read + Send>) -> Self {
        let buffer = Vec::new();
        Self { name, reader, buffer, unread: 0..0, current: 0..0, number: 0, after_return: false }
    }

    /// Moves to the next line that is not blank, and tells whether there is one.
    ///
    /// # Errors
    /// If the input cannot be read, or is binary.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, InputError> {
        while self.advance_any()? {
            if !self.current.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line, blank or not.
    ///
    /// # Errors
    /// If the input cannot be read, or is binary.
    #[inline]
    pub fn advance_any(&mut self) -> Result<bool, InputError> {
        if std::mem::take(&mut self.after_return) && (!self.unread.is_empty() || self.refill()?) {
            self.unread.start += usize::from(self.buffer[self.unread.start] == b'\n');
        }
        let mut searched = 0;
        let len = loop {
            let unread = &self.buffer[self.unread.clone()];
            if let Some(found) = memchr::memchr3(b'\n', b'\r', 0, &unread[searched..]) {
                break searched + found;
            }
            searched = unread.len();
            if !self.refill()? {
                break searched;
            }
        };
        if self.unread.is_empty() {
            self.current = 0..0;
            return Ok(false);
        }
        self.number += 1;
        let (mut start, end) = (self.unread.start, self.unread.start + len);
        if end < self.unread.end {
            if self.buffer[end] == 0 {
                return Err(self.invalid("this is binary data, where text was expected"));
            }
            self.after_return = self.buffer[end] == b'\r';
        }
        self.unread.start = self.unread.end.min(end + 1);
        // Files that were joined carry their marks into the middle.
        if self.buffer[start..end].starts_with(BYTE_ORDER_MARK) {
            start += BYTE_ORDER_MARK.len();
        }
        self.current = start..start + self.buffer[start..end].trim_ascii_end().len();
        Ok(true)
    }

    #[inline]
    pub fn line(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    pub fn line_number(&self) -> u64 {
        self.number
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// An error at the current line.
    pub fn error(&self, cause: Cause) -> InputError {
        InputError::new(&self.name, (self.number > 0).then_some(self.number), cause)
    }

    pub fn invalid(&self, message: impl Into<String>) -> InputError {
        self.error(Cause::Invalid(message.into()))
    }

    #[cold]
    fn refill(&mut self) -> Result<bool, InputError> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.buffer.resize(self.buffer.len().max(self.unread.end + CHUNK_BYTES), 0);
        loop {
            match self.reader.read(&mut self.buffer[self.unread.end..]) {
                Ok(len) => {
                    self.unread.end += len;
                    return Ok(len > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.error(error.into())),
            }
        }
    }
}

/// The fields of a line, between runs of white space.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// A field of decimal digits. One too large for 64 bits reads as the largest number.
#[inline]
pub fn number(field: &[u8]) -> Option<u64> {
    let digit = |total: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| total.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    field.iter().try_fold(0, digit).filter(|_| !field.is_empty())
}
