//! Where records go.

use std::io::{self, Write};

use wdfa_io::BgzfEncoder;

use super::encoder::Encoder;

pub(super) struct Destination<W> {
    output: W,
    /// For BAM.
    compressor: Option<BgzfEncoder>,
    /// The header, until it has been written.
    header: Vec<u8>,
}

impl<W: Write> Destination<W> {
    pub(super) fn new(output: W, encoder: &Encoder) -> Self {
        let compressor = encoder.options.writes_bam.then(BgzfEncoder::default);
        Self { output, compressor, header: encoder.sink.header().to_vec() }
    }

    pub(super) fn write(&mut self, records: &[u8]) -> io::Result<()> {
        for bytes in [&std::mem::take(&mut self.header), records] {
            match &mut self.compressor {
                Some(compressor) => compressor.write(bytes, &mut self.output)?,
                None => self.output.write_all(bytes)?,
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.write(&[])?;
        if let Some(compressor) = self.compressor {
            compressor.finish(&mut self.output)?;
        }
        self.output.flush()
    }
}
