//! Writing BGZF on all threads.

use std::io::{self, Write};

use noodles_bgzf::io::Writer as BlockWriter;
use rayon::prelude::*;

/// The bytes in a block, as bgzip has them.
const BLOCK_BYTES: usize = 0xff00;
/// Each thread gets this many blocks at a time, so that few wait for the last.
const BLOCKS_PER_THREAD: usize = 16;

/// Gathers bytes into blocks of BGZF, and compresses those on the current rayon pool. The threads do
/// not show in the result. A [`Compressor`](crate::Compressor) joins one to its output.
#[derive(Debug, Default)]
pub struct BgzfEncoder {
    uncompressed: Vec<u8>,
}

fn compress(block: &[u8]) -> io::Result<Vec<u8>> {
    let mut writer = BlockWriter::new(Vec::new());
    writer.write_all(block)?;
    writer.flush()?;
    Ok(writer.into_inner())
}

impl BgzfEncoder {
    /// Takes `bytes`, and writes blocks to `output` whenever there are enough for all threads.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write(&mut self, mut bytes: &[u8], output: &mut impl Write) -> io::Result<()> {
        let capacity = BLOCK_BYTES * BLOCKS_PER_THREAD * rayon::current_num_threads();
        while self.uncompressed.len() + bytes.len() >= capacity {
            let room = capacity.saturating_sub(self.uncompressed.len());
            let (taken, rest) = bytes.split_at(room);
            self.uncompressed.extend_from_slice(taken);
            self.write_blocks(output)?;
            bytes = rest;
        }
        self.uncompressed.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes the rest, and then the empty block that tells a whole file from a cut one.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(mut self, output: &mut impl Write) -> io::Result<()> {
        self.write_blocks(output)?;
        BlockWriter::new(output).try_finish()
    }

    /// Writes all that has been taken so far.
    pub(crate) fn write_blocks(&mut self, output: &mut impl Write) -> io::Result<()> {
        let blocks = self.uncompressed.par_chunks(BLOCK_BYTES).with_max_len(1);
        let compressed: Vec<Vec<u8>> = blocks.map(compress).collect::<io::Result<_>>()?;
        self.uncompressed.clear();
        compressed.iter().try_for_each(|block| output.write_all(block))
    }
}
