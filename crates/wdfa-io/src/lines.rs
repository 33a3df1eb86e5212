//! Lines of text, however they end.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::{Cause, InputError};

const CHUNK_BYTES: usize = 1 << 18;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A cursor over the lines of a text, which knows the file and the line for an error.
///
/// A line may end with LF, CR LF or CR. The cursor starts before the first line.
///
/// ```
/// let input = wdfa_io::Input::from_reader("list.txt", &b"one\r\n\r\ntwo  "[..])?;
/// let mut lines = input.into_lines();
/// assert!(lines.advance()? && lines.advance()?);
/// assert_eq!((lines.line(), lines.line_number()), (&b"two"[..], 3));
/// assert!(!lines.advance()?);
/// # Ok::<(), wdfa_io::InputError>(())
/// ```
pub struct Lines {
    name: String,
    reader: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    current: Range<usize>,
    number: u64,
    /// The last line ended with a carriage return, so a line feed would be part of that end.
    after_return: bool,
    /// The reader has nothing more.
    is_exhausted: bool,
    /// Why it has nothing more, until the lines before that have been split off.
    failure: Option<Cause>,
}

impl std::fmt::Debug for Lines {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Lines");
        fields.field("name", &self.name).field("number", &self.number).finish_non_exhaustive()
    }
}

impl Lines {
    pub(crate) fn new(name: String, reader: Box<dyn Read + Send>) -> Self {
        let buffer = Vec::new();
        Self {
            name,
            reader,
            buffer,
            unread: 0..0,
            current: 0..0,
            number: 0,
            after_return: false,
            is_exhausted: false,
            failure: None,
        }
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

    /// Moves to the next line, blank or not, and tells whether there is one.
    ///
    /// # Errors
    /// If the input cannot be read, or is binary.
    #[inline]
    pub fn advance_any(&mut self) -> Result<bool, InputError> {
        self.skip_rest_of_line_end()?;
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

    /// Moves past the next lines, as far as they are as long as the current one and all their bytes
    /// pass `is_plain`, and appends them to `joined`. It may stop short.
    #[inline(always)]
    pub(crate) fn join_plain_lines(&mut self, is_plain: impl Fn(u8) -> bool, joined: &mut Vec<u8>) {
        const MAX_LINES: usize = 128;
        if self.after_return {
            return;
        }
        let width = self.current.len();
        let start = joined.len();
        let lines = self.buffer[self.unread.clone()].chunks_exact(width + 1).take(MAX_LINES);
        for line in lines.take_while(|line| line[width] == b'\n' && is_plain(line[0])) {
            joined.extend_from_slice(&line[..width]);
        }
        // One pass over all of them is much quicker than one for each.
        let added = &joined[start..];
        let plain_len = match added.iter().fold(true, |all, &byte| all & is_plain(byte)) {
            true => added.len(),
            false => added.iter().take_while(|&&byte| is_plain(byte)).count(),
        };
        let line_count = plain_len / width;
        joined.truncate(start + line_count * width);
        self.unread.start += line_count * (width + 1);
        self.number += line_count as u64;
    }

    /// Takes the next whole lines off as a text of their own, so that another thread can parse
    /// them. They keep their line numbers, and have about `bytes` or more. The result is `None` at
    /// the end of the text.
    ///
    /// # Errors
    /// If the input cannot be read.
    pub fn split_off_block(&mut self, bytes: usize) -> Result<Option<Self>, InputError> {
        if self.failure.is_none() || !self.unread.is_empty() {
            self.skip_rest_of_line_end()?;
        }
        let mut wanted = bytes;
        let len = loop {
            let mut has_more = self.failure.is_none();
            while has_more && self.unread.len() < wanted {
                has_more = self.try_refill().unwrap_or_else(|error| {
                    self.failure = Some(error.into());
                    false
                });
            }
            let is_whole = !has_more && self.failure.is_none();
            let unread = &self.buffer[self.unread.clone()];
            match memchr::memrchr3(b'\n', b'\r', 0, unread) {
                _ if is_whole => break unread.len(),
                Some(last_end) => break last_end + 1,
                None => wanted = 2 * unread.len(),
            }
            if let Some(cause) = self.failure.take() {
                return Err(self.error(cause));
            }
        };
        let buffer = self.buffer[self.unread.start..][..len].to_vec();
        let Some(&last) = buffer.last() else { return Ok(None) };
        let number = self.number;
        let returns = memchr::memchr_iter(b'\r', &buffer);
        let lone_returns = returns.filter(|&at| buffer.get(at + 1) != Some(&b'\n')).count();
        self.number += (memchr::memchr_iter(b'\n', &buffer).count() + lone_returns) as u64;
        self.after_return = last == b'\r';
        self.unread.start += len;
        self.current = 0..0;
        let empty = Self::new(self.name.clone(), Box::new(std::io::empty()));
        Ok(Some(Self { buffer, unread: 0..len, number, is_exhausted: true, ..empty }))
    }

    #[inline]
    fn skip_rest_of_line_end(&mut self) -> Result<(), InputError> {
        if std::mem::take(&mut self.after_return) && (!self.unread.is_empty() || self.refill()?) {
            self.unread.start += usize::from(self.buffer[self.unread.start] == b'\n');
        }
        Ok(())
    }

    /// Makes the current line the next one again. It may be called once after each move that found
    /// a line.
    pub fn step_back(&mut self) {
        self.unread.start = self.current.start;
        self.after_return = false;
        self.number -= 1;
    }

    /// The current line, without its end and its trailing white space.
    #[inline]
    pub fn line(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// The current line with its trailing white space.
    #[inline]
    pub fn untrimmed_line(&self) -> &[u8] {
        &self.buffer[self.current.start..self.unread.start - usize::from(self.has_line_end())]
    }

    /// Whether the current line has its end, which the last one may lack.
    pub fn has_line_end(&self) -> bool {
        matches!(self.buffer[..self.unread.start].last(), Some(b'\n' | b'\r'))
    }

    /// The text after the current line that is already in memory. For a block from
    /// [`Lines::split_off_block`], that is all the rest of the block.
    pub fn read_ahead(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// The number of the current line, from 1. Blank lines count.
    pub fn line_number(&self) -> u64 {
        self.number
    }

    /// The name of the input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// An error at the current line.
    pub fn error(&self, cause: Cause) -> InputError {
        InputError::new(&self.name, (self.number > 0).then_some(self.number), cause)
    }

    /// An error with [`Cause::Invalid`] at the current line.
    pub fn invalid(&self, message: impl Into<String>) -> InputError {
        self.error(Cause::Invalid(message.into()))
    }

    #[cold]
    fn refill(&mut self) -> Result<bool, InputError> {
        self.try_refill().map_err(|error| self.error(error.into()))
    }

    fn try_refill(&mut self) -> std::io::Result<bool> {
        if self.is_exhausted {
            return Ok(false);
        }
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.buffer.resize(self.buffer.len().max(self.unread.end + CHUNK_BYTES), 0);
        loop {
            match self.reader.read(&mut self.buffer[self.unread.end..]) {
                Ok(len) => {
                    self.unread.end += len;
                    self.is_exhausted = len == 0;
                    return Ok(len > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

/// The fields of a line, between runs of white space.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Parses a field of decimal digits, with no sign or space. A number too large for 64 bits reads as
/// `u64::MAX`.
#[inline]
pub fn number(field: &[u8]) -> Option<u64> {
    let digit = |total: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| total.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    field.iter().try_fold(0, digit).filter(|_| !field.is_empty())
}
