//! Aligning files of reads on all threads, to SAM or GAF.

mod gaf;
mod sam;

use std::io::Write;

use gaf::Gaf;
use rayon::prelude::*;
use sam::Sam;
use wdfa_io::{Sequence, SequenceReader, is_base_code};

use crate::{Aligner, Error};

/// One thread aligns this many reads at a time.
const TASK_READS: usize = 256;
/// With all its loci, a read of a satellite has megabytes of records. Then a task has fewer reads,
/// and the records are written whenever each thread has had this many tasks.
const TASK_READS_FOR_ALL_LOCI: usize = 16;
const TASKS_PER_THREAD_FOR_ALL_LOCI: usize = 8;

/// Writes one primary record for each read, in the order of the input: as SAM 1.6 with its header for
/// the index of a reference, and as GAF for that of a graph.
///
/// The bytes do not depend on the threads, which are those of the current rayon pool.
pub struct AlignmentWriter<'a, W> {
    aligner: Aligner<'a>,
    format: Format,
    has_started: bool,
    output: W,
    summary: AlignmentSummary,
}

enum Format {
    Sam(Sam),
    Gaf(Gaf),
}

/// What an [`AlignmentWriter`] has written, and what it had to change for the format to hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlignmentSummary {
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
    /// Reads whose names have `_` for a character that the format does not allow, or were cut to
    /// SAM's 254.
    pub mended_read_names: u64,
    /// Reads that have U, which is taken as T.
    pub rna_reads: u64,
    /// Reads that have a character that is no base and no ambiguity code, which is taken as N.
    pub mended_sequences: u64,
    /// Reads whose qualities were left out, since one is no printable character.
    pub dropped_qualities: u64,
}

/// The records of some reads.
#[derive(Default)]
struct Chunk {
    lines: Vec<u8>,
    summary: AlignmentSummary,
}

impl AlignmentSummary {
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

    /// A read's letters in upper case, with T for U, and N for what is no base or ambiguity code.
    fn mend_bases(&mut self, letters: &[u8]) -> Vec<u8> {
        let mut bases = letters.to_ascii_uppercase();
        let is_common =
            |base: u8| (base == b'A') | (base == b'C') | (base == b'G') | (base == b'T');
        if all(&bases, is_common) {
            return bases;
        }
        self.rna_reads += u64::from(bases.contains(&b'U'));
        self.mended_sequences += u64::from(!all(&bases, is_base_code));
        for base in &mut bases {
            match *base {
                b'U' => *base = b'T',
                other if !is_base_code(other) => *base = b'N',
                _ => {}
            }
        }
        bases
    }
}

/// Whether all bytes pass, in one sweep without branches.
fn all(bytes: &[u8], passes: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, &byte| so_far & passes(byte))
}

fn or_star(field: &[u8]) -> &[u8] {
    if field.is_empty() { b"*" } else { field }
}

impl<'a, W: Write> AlignmentWriter<'a, W> {
    /// Nothing is written until there are reads, or [`AlignmentWriter::finish`] is called.
    ///
    /// # Errors
    /// [`Error::SameSamName`] if mending the names of two contigs makes them the same, and
    /// [`Error::NoGafName`] if GAF cannot hold the name of a segment.
    pub fn new(aligner: Aligner<'a>, output: W) -> Result<Self, Error> {
        let mut summary = AlignmentSummary::default();
        let format = match aligner.segments() {
            Some(segments) => Format::Gaf(Gaf::new(segments)?),
            None => Format::Sam(Sam::new(aligner.index(), &mut summary)?),
        };
        Ok(Self { aligner, format, has_started: false, output, summary })
    }

    /// Aligns and writes all that `reads` has, some thousands at a time.
    /// `on_batch` gets the summary so far after each.
    ///
    /// # Errors
    /// If the reads cannot be read or the output fails, and as [`Aligner::align_many`].
    pub fn write_reads(
        &mut self,
        reads: &mut SequenceReader,
        mut on_batch: impl FnMut(&AlignmentSummary),
    ) -> Result<(), Error> {
        let mut batch = reads.next_batch()?;
        while !batch.is_empty() {
            let sequences: Vec<Sequence<'_>> = batch.iter().collect();
            let lens = sequences.iter().map(|read| read.letters.len());
            self.aligner.check_effort(lens, self.summary.reads)?;
            self.aligner.index().prepare_for(2 * sequences.len() as u64);
            let mut next = None;
            for wave in sequences.chunks(self.wave_reads()) {
                let Self { aligner, format, .. } = &*self;
                let read_ahead = || next.take().unwrap_or_else(|| reads.next_batch());
                let (chunks, read) = rayon::join(|| align_wave(aligner, format, wave), read_ahead);
                next = Some(read);
                self.write_chunks(chunks?)?;
                on_batch(&self.summary);
            }
            batch = next.transpose()?.unwrap_or_default();
        }
        Ok(())
    }

    /// What has been written so far.
    pub fn summary(&self) -> AlignmentSummary {
        self.summary
    }

    /// Flushes the output. SAM has at least its header then.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(mut self) -> Result<AlignmentSummary, Error> {
        self.write_chunks(Vec::new())?;
        self.output.flush().map_err(Error::Output)?;
        Ok(self.summary)
    }

    /// How many reads are aligned before their records are written.
    fn wave_reads(&self) -> usize {
        let tasks = TASKS_PER_THREAD_FOR_ALL_LOCI * rayon::current_num_threads();
        if self.aligner.wants_all_loci() { tasks * TASK_READS_FOR_ALL_LOCI } else { usize::MAX }
    }

    fn write_chunks(&mut self, chunks: Vec<Chunk>) -> Result<(), Error> {
        if let (Format::Sam(sam), false) = (&self.format, self.has_started) {
            self.output.write_all(sam.header().as_bytes()).map_err(Error::Output)?;
        }
        self.has_started = true;
        for chunk in chunks {
            self.output.write_all(&chunk.lines).map_err(Error::Output)?;
            self.summary.add(chunk.summary);
        }
        Ok(())
    }
}

impl<W> std::fmt::Debug for AlignmentWriter<'_, W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("AlignmentWriter");
        fields.field("summary", &self.summary).finish_non_exhaustive()
    }
}

fn align_wave(
    aligner: &Aligner<'_>,
    format: &Format,
    wave: &[Sequence<'_>],
) -> Result<Vec<Chunk>, Error> {
    let align_task = |reads: &[Sequence<'_>]| {
        let letters: Vec<&[u8]> = reads.iter().map(|read| read.letters).collect();
        let mut chunk = Chunk::default();
        for (read, alignments) in reads.iter().zip(aligner.align_many(&letters)?) {
            let summary = &mut chunk.summary;
            summary.reads += 1;
            if let Some((primary, secondary)) = alignments.split_first() {
                summary.aligned += 1;
                summary.unique += u64::from(primary.mapq() > 0);
                summary.secondary += secondary.len() as u64;
            }
            // Writing to a vector cannot fail.
            let _ = match format {
                Format::Sam(sam) => sam.write(read, &alignments, &mut chunk),
                Format::Gaf(gaf) => gaf.write(read, &alignments, &mut chunk),
            };
        }
        Ok(chunk)
    };
    let task_reads = if aligner.wants_all_loci() { TASK_READS_FOR_ALL_LOCI } else { TASK_READS };
    wave.par_chunks(task_reads).with_max_len(1).map(align_task).collect()
}
