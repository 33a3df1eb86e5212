//! Aligning files of reads on all threads, to SAM.

mod header;
mod record;

use std::io::Write;

use header::Header;
use rayon::prelude::*;
use wdfa_io::{Sequence, SequenceBatch, SequenceReader};

use crate::{Aligner, Error};

/// One thread aligns this many reads at a time.
const TASK_READS: usize = 256;

/// Writes SAM 1.6: a header, and then one primary record for each read, in the order of the input.
///
/// The bytes do not depend on the threads, which are those of the current rayon pool.
pub struct SamWriter<'a, W> {
    aligner: Aligner<'a>,
    header: Header,
    has_written_header: bool,
    output: W,
    summary: SamSummary,
}

/// What a [`SamWriter`] has written, and what it had to change for SAM to hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SamSummary {
    /// All the reads.
    pub reads: u64,
    /// Those that are aligned.
    pub aligned: u64,
    /// Those of them that have no other locus as good.
    pub unique: u64,
    /// The records beyond the primary ones.
    pub secondary: u64,
    /// Contigs whose names have `_` for a character that SAM does not allow.
    pub mended_contig_names: u64,
    /// Reads whose names have `_` for such a character, or were cut to 254.
    pub mended_read_names: u64,
    /// Reads that have T for U.
    pub rna_reads: u64,
    /// Reads that have N for a character that is no base and no ambiguity code.
    pub mended_sequences: u64,
    /// Reads whose qualities were left out, since one is no printable character.
    pub dropped_qualities: u64,
}

/// The records of some reads.
#[derive(Default)]
struct Chunk {
    lines: Vec<u8>,
    summary: SamSummary,
}

impl SamSummary {
    fn add(&mut self, more: Self) {
        self.reads += more.reads;
        self.aligned += more.aligned;
        self.unique += more.unique;
        self.secondary += more.secondary;
        self.mended_read_names += more.mended_read_names;
        self.rna_reads += more.rna_reads;
        self.mended_sequences += more.mended_sequences;
        self.dropped_qualities += more.dropped_qualities;
    }
}

impl<'a, W: Write> SamWriter<'a, W> {
    /// Nothing is written until there are reads, or [`SamWriter::finish`] is called.
    ///
    /// # Errors
    /// [`Error::SameSamName`] if mending the names of two contigs makes them the same.
    pub fn new(aligner: Aligner<'a>, output: W) -> Result<Self, Error> {
        let header = Header::new(aligner.index())?;
        let summary =
            SamSummary { mended_contig_names: header.mended_names, ..SamSummary::default() };
        Ok(Self { aligner, header, has_written_header: false, output, summary })
    }

    /// Aligns and writes all that `reads` has, some thousands at a time.
    /// `on_batch` gets the summary so far after each.
    ///
    /// # Errors
    /// If the reads cannot be read or the output fails, and as [`Aligner::align_many`].
    pub fn write_reads(
        &mut self,
        reads: &mut SequenceReader,
        mut on_batch: impl FnMut(&SamSummary),
    ) -> Result<(), Error> {
        let mut batch = reads.next_batch()?;
        while !batch.is_empty() {
            let lens = batch.iter().map(|read| read.letters.len());
            self.aligner.check_effort(lens, self.summary.reads)?;
            let Self { aligner, header, .. } = &*self;
            let (chunks, next) =
                rayon::join(|| align_batch(aligner, header, &batch), || reads.next_batch());
            let chunks = chunks?;
            self.write_header()?;
            for chunk in chunks {
                self.output.write_all(&chunk.lines).map_err(Error::Output)?;
                self.summary.add(chunk.summary);
            }
            on_batch(&self.summary);
            batch = next?;
        }
        Ok(())
    }

    /// What has been written so far.
    pub fn summary(&self) -> SamSummary {
        self.summary
    }

    /// Flushes the output, which has at least the header then.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(mut self) -> Result<SamSummary, Error> {
        self.write_header()?;
        self.output.flush().map_err(Error::Output)?;
        Ok(self.summary)
    }

    fn write_header(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_written_header, true) {
            self.output.write_all(self.header.text.as_bytes()).map_err(Error::Output)?;
        }
        Ok(())
    }
}

impl<W> std::fmt::Debug for SamWriter<'_, W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SamWriter").field("summary", &self.summary).finish_non_exhaustive()
    }
}

fn align_batch(
    aligner: &Aligner<'_>,
    header: &Header,
    batch: &SequenceBatch,
) -> Result<Vec<Chunk>, Error> {
    let align_task = |reads: &[Sequence<'_>]| {
        let letters: Vec<&[u8]> = reads.iter().map(|read| read.letters).collect();
        let mut chunk = Chunk::default();
        for (read, alignments) in reads.iter().zip(aligner.align_many(&letters)?) {
            record::write(read, &alignments, header, &mut chunk);
        }
        Ok(chunk)
    };
    aligner.index().prepare_for(2 * batch.len() as u64);
    let reads: Vec<Sequence<'_>> = batch.iter().collect();
    reads.par_chunks(TASK_READS).with_max_len(1).map(align_task).collect()
}
