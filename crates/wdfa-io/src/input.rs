//! The one place where files are opened, decompressed and decoded.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::compression::Compression;
use crate::gzip::EndMarker;
use crate::{Cause, InputError, Lines};

const HEAD_BYTES: u64 = 1 << 16;
/// Packagers and browsers compress a compressed file again; nobody does it more often than this.
const MAX_LAYERS: usize = 3;

/// Whether a file starts as a large GCSA file does: two counts, and pairs of 32-bit numbers whose
/// first is a byte.
///
/// Such a file has no magic number, and its count of nodes can spell any: 559,903 is gzip's, and
/// 67,324,752 is zip's. No compressed data has thousands of zeros in these places.
fn is_node_table(head: &[u8]) -> bool {
    let mut nodes = head.as_chunks::<8>().0.iter().skip(1);
    let fills_head = head.len() as u64 == HEAD_BYTES;
    fills_head && nodes.all(|node| node[1..4] == [0, 0, 0])
}

/// A named stream of bytes, whose start can be looked at. gzip, bgzip, zstd, xz and bzip2 are undone.
pub struct Input {
    name: String,
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send>,
    /// The file itself, if it is a plain one that can be mapped.
    plain_file: Option<File>,
    end_marker: EndMarker,
    needs_end_marker: bool,
}

impl Input {
    /// Opens a file or pipe. `-` is standard input.
    ///
    /// # Errors
    /// If it cannot be read, its compressed data is damaged, or it is a zip archive.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin());
        }
        let name = path.display().to_string();
        let fail = |error| InputError::new(&name, None, Cause::Io(error));
        let file = File::open(path).map_err(fail)?;
        let plain_file = file.metadata().map_err(fail)?.is_file().then(|| file.try_clone());
        let plain_file = plain_file.transpose().map_err(fail)?;
        Self::new(name, Box::new(file), plain_file)
    }

    /// Reads from `reader`, which errors will call `name`.
    ///
    /// # Errors
    /// As [`Input::open`].
    pub fn from_reader(name: &str, reader: impl Read + Send + 'static) -> Result<Self, InputError> {
        Self::new(name.to_owned(), Box::new(reader), None)
    }

    /// The name that errors give.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn new(
        name: String,
        mut rest: Box<dyn Read + Send>,
        mut plain_file: Option<File>,
    ) -> Result<Self, InputError> {
        let fail = |cause| InputError::new(&name, None, cause);
        let end_marker = EndMarker::default();
        for _ in 0..=MAX_LAYERS {
            let mut head = Vec::new();
            let mut start = rest.by_ref().take(HEAD_BYTES);
            start.read_to_end(&mut head).map_err(|error| fail(error.into()))?;
            let compression = Compression::of(&head).filter(|_| !is_node_table(&head));
            let head = Cursor::new(head);
            let Some(compression) = compression else {
                return Ok(Self {
                    name,
                    head,
                    rest,
                    plain_file,
                    end_marker,
                    needs_end_marker: true,
                });
            };
            rest = compression.undo(Box::new(head.chain(rest)), &end_marker).map_err(fail)?;
            plain_file = None;
        }
        Err(fail(Cause::TooLarge(format!("it is compressed more than {MAX_LAYERS} times over"))))
    }

    /// Lets bgzip data end without its marker. The result tells afterwards whether it did.
    pub(crate) fn excuse_end_marker(&mut self) -> EndMarker {
        self.needs_end_marker = false;
        self.end_marker.clone()
    }

    /// UTF-16, by its byte-order mark or by the zeros between its first characters.
    fn utf16(&self) -> Option<&'static Encoding> {
        let pairs = &self.head()[..self.head().len().min(32)].as_chunks::<2>().0;
        let all_ascii = |text: usize| {
            pairs.len() >= 2 && pairs.iter().all(|pair| pair[text] != 0 && pair[1 - text] == 0)
        };
        match pairs.first()? {
            // A count in a binary file may start like a mark, but no text goes on with a zero.
            [0xff, 0xfe] if pairs.get(1) != Some(&[0, 0]) => Some(UTF_16LE),
            [0xfe, 0xff] if pairs.get(1) != Some(&[0, 0]) => Some(UTF_16BE),
            _ if all_ascii(0) => Some(UTF_16LE),
            _ if all_ascii(1) => Some(UTF_16BE),
            _ => None,
        }
    }
}

/// What the reader of a format needs.
impl Input {
    /// The first 64 KiB after decompression, or all of a shorter input. Looking at them consumes
    /// nothing, so a reader can tell the format first.
    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    /// [`Input::head`] decoded as UTF-8 or UTF-16, without leading white space.
    pub fn text_head(&self) -> String {
        let encoding = self.utf16().unwrap_or(encoding_rs::UTF_8);
        encoding.decode(self.head()).0.trim_start().to_owned()
    }

    /// The open file, if the input is a regular file with no compression, which can be mapped.
    pub fn plain_file(&self) -> Option<&File> {
        self.plain_file.as_ref()
    }

    /// An error that names this input, and no line.
    pub fn error(&self, cause: Cause) -> InputError {
        InputError::new(&self.name, None, cause)
    }

    /// Reads the input as lines of text. UTF-16 is converted to UTF-8.
    pub fn into_lines(self) -> Lines {
        let name = self.name.clone();
        match self.utf16() {
            None => Lines::new(name, Box::new(self)),
            encoding => Lines::new(
                name,
                Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(self)),
            ),
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match self.head.read(buffer)? {
            0 => self.rest.read(buffer)?,
            len => len,
        };
        let has_ended = len == 0 && !buffer.is_empty();
        if has_ended && self.needs_end_marker && self.end_marker.is_missing() {
            let reason = "its bgzip end marker is missing, so it was probably cut short";
            return Err(io::Error::other(Cause::Damaged(reason.into())));
        }
        Ok(len)
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
