//! Compressing an output as its name says.

use std::io::{self, Write};
use std::path::Path;

use crate::bgzf::BgzfEncoder;

/// The level that the `xz` program has by default.
const XZ_LEVEL: u32 = 6;

/// A compression that can be written. An [`Input`](crate::Input) undoes each of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codec {
    /// gzip in blocks, as bgzip writes it. Any reader of gzip takes it, and tabix can index it.
    Bgzf,
    /// Zstandard.
    Zstd,
    /// xz.
    Xz,
    /// bzip2.
    Bzip2,
}

/// Compresses what is written to it, if it has a [`Codec`]. BGZF uses all the threads of the current
/// rayon pool. The output is whole only after [`Compressor::finish`].
///
/// ```
/// use std::io::Write;
/// use wdfa_io::{Codec, Compressor, Input, SequenceReader};
///
/// let mut compressor = Compressor::new(Vec::new(), Codec::of_name("reads.fa.GZ".as_ref()))?;
/// compressor.write_all(b">one\nGATTACA\n")?;
/// let file = std::io::Cursor::new(compressor.finish()?);
/// let reads = SequenceReader::new(Input::from_reader("reads", file)?)?.next_batch()?;
/// assert!(reads.iter().map(|read| read.letters).eq([b"GATTACA"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Compressor<W: Write>(Encoder<W>);

enum Encoder<W: Write> {
    Plain(W),
    Bgzf(BgzfWriter<W>),
    Zstd(zstd::Encoder<'static, W>),
    Xz(liblzma::write::XzEncoder<W>),
    Bzip2(bzip2::write::BzEncoder<W>),
}

struct BgzfWriter<W> {
    encoder: BgzfEncoder,
    output: W,
}

impl<W: Write> Write for BgzfWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.encoder.write(bytes, &mut self.output)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder.write_blocks(&mut self.output)?;
        self.output.flush()
    }
}

impl Codec {
    /// The compression that the last extension of a file's name stands for, in any letter case.
    pub fn of_name(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "gz" | "gzip" | "bgz" | "bgzf" => Some(Self::Bgzf),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            _ => None,
        }
    }
}

impl<W: Write> Compressor<W> {
    /// Nothing is written to `output` yet.
    ///
    /// # Errors
    /// If the codec cannot get its memory.
    pub fn new(output: W, codec: Option<Codec>) -> io::Result<Self> {
        Ok(Self(match codec {
            None => Encoder::Plain(output),
            Some(Codec::Bgzf) => {
                Encoder::Bgzf(BgzfWriter { encoder: BgzfEncoder::default(), output })
            }
            Some(Codec::Zstd) => {
                Encoder::Zstd(zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?)
            }
            Some(Codec::Xz) => Encoder::Xz(liblzma::write::XzEncoder::new(output, XZ_LEVEL)),
            Some(Codec::Bzip2) => {
                Encoder::Bzip2(bzip2::write::BzEncoder::new(output, bzip2::Compression::default()))
            }
        }))
    }

    /// Ends the compressed data, and flushes the output.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(self) -> io::Result<W> {
        let mut output = match self.0 {
            Encoder::Plain(output) => output,
            Encoder::Bgzf(BgzfWriter { encoder, mut output }) => {
                encoder.finish(&mut output)?;
                output
            }
            Encoder::Zstd(encoder) => encoder.finish()?,
            Encoder::Xz(encoder) => encoder.finish()?,
            Encoder::Bzip2(encoder) => encoder.finish()?,
        };
        output.flush()?;
        Ok(output)
    }

    fn encoder(&mut self) -> &mut dyn Write {
        match &mut self.0 {
            Encoder::Plain(output) => output,
            Encoder::Bgzf(encoder) => encoder,
            Encoder::Zstd(encoder) => encoder,
            Encoder::Xz(encoder) => encoder,
            Encoder::Bzip2(encoder) => encoder,
        }
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.encoder().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder().flush()
    }
}

impl<W: Write> std::fmt::Debug for Compressor<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Compressor").finish_non_exhaustive()
    }
}
