//! Telling a compression by a file's first bytes, and undoing it.

use std::io::{self, ErrorKind, Read};

use crate::Cause;
use crate::gzip::{self, EndMarker};

/// The largest window that `zstd --long` can write has 2^this bytes.
const MAX_ZSTD_WINDOW_BITS: u32 = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    /// It is a folder of files, and so is only named in a refusal.
    Zip,
}

type Stream = Box<dyn Read + Send>;

/// A decoder whose own errors say that the file is damaged.
struct Decoder {
    inner: Stream,
    compression: &'static str,
}

/// The bytes under a decoder. Their errors become a [`Cause`], which tells them from the decoder's.
struct Compressed(Stream);

impl Compression {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        const BZIP2_BLOCK: &[u8] = b"1AY&SY";
        const BZIP2_END: &[u8] = b"\x17\x72\x45\x38\x50\x90";
        match head {
            // The third byte names deflate.
            [0x1f, 0x8b] | [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            // pzstd starts with a frame to be skipped.
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(BZIP2_BLOCK) || rest.starts_with(BZIP2_END) =>
            {
                Some(Self::Bzip2)
            }
            [b'P', b'K', 3, 4, ..] => Some(Self::Zip),
            _ => None,
        }
    }

    /// The bytes of all the streams in `compressed`, one after the other.
    pub(crate) fn undo(self, compressed: Stream, end_marker: &EndMarker) -> Result<Stream, Cause> {
        let compressed = Compressed(compressed);
        let decoder = match self {
            Self::Gzip => return Ok(Box::new(gzip::Members::new(compressed, end_marker.clone()))),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(compressed)?;
                decoder.window_log_max(MAX_ZSTD_WINDOW_BITS)?;
                Decoder { inner: Box::new(decoder), compression: "zstd" }
            }
            Self::Xz => {
                let decoder = liblzma::read::XzDecoder::new_multi_decoder(compressed);
                Decoder { inner: Box::new(decoder), compression: "xz" }
            }
            Self::Bzip2 => {
                let decoder = bzip2::read::MultiBzDecoder::new(compressed);
                Decoder { inner: Box::new(decoder), compression: "bzip2" }
            }
            Self::Zip => return Err(Cause::Unsupported("it is a zip archive; unpack it".into())),
        };
        Ok(Box::new(decoder))
    }
}

impl Read for Compressed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            _ => io::Error::other(Cause::from(error)),
        })
    }
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).map_err(|error| {
            let is_from_below = error.get_ref().is_some_and(|inner| inner.is::<Cause>());
            let reason = match error.kind() {
                _ if is_from_below => return error,
                ErrorKind::Interrupted | ErrorKind::OutOfMemory => return error,
                ErrorKind::UnexpectedEof => "is cut short".to_owned(),
                _ => format!("is corrupt ({error})"),
            };
            io::Error::other(Cause::Damaged(format!("its {} data {reason}", self.compression)))
        })
    }
}
