//! Aligning files of reads on all threads, and writing their records.

use std::io::Write;

use wdfa_io::{Sequence, SequenceReader};

use super::destination::Destination;
use super::encoder::{Chunk, Encoder};
use super::mates::MateCounter;
use super::options::OutputOptions;
use super::summary::AlignmentSummary;
use crate::align::{Aligner, Refusal};
use crate::error::Error;
use crate::pipeline::Pipeline;

/// With all its loci, a read of a satellite has megabytes of records. Then a task has fewer bases,
/// and the records are written whenever each thread has had a few tasks.
const TASK_BASES_FOR_ALL_LOCI: usize = 1 << 11;
const TASKS_PER_THREAD_FOR_ALL_LOCI: usize = 8;

/// Writes one primary record for each read, in the order of the input: as SAM 1.6 or BAM for the index
/// of a reference, and as GAF for that of a graph.
///
/// The bytes do not depend on the threads, which are those of the current rayon pool.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, SequenceReader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// # let genome = Loader::new().load(text(">chr1\nGGCATTGACCTTTAGCGATACGT\n")?, vec![])?;
/// # let index = Builder::new(Source::from(genome)).build()?.into_index()?;
/// use wdfa_index::{AlignmentWriter, OutputOptions};
///
/// let options = OutputOptions::new().read_group(r"@RG\tID:lane1\tSM:s".parse()?);
/// let mut sam = Vec::new();
/// let mut writer = AlignmentWriter::with_options(index.aligner()?, &mut sam, options)?;
/// writer.write_reads(&mut SequenceReader::new(text(">one\nTTGACCTTTAGC\n")?)?, |_| {})?;
/// assert_eq!(writer.finish()?.aligned, 1);
/// assert!(sam.ends_with(b"\tNM:i:0\tMD:Z:12\tve:i:0\tRG:Z:lane1\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AlignmentWriter<'a, W> {
    aligner: Aligner<'a>,
    encoder: Encoder,
    destination: Destination<W>,
    mates: MateCounter,
    summary: AlignmentSummary,
}

impl<'a, W: Write> AlignmentWriter<'a, W> {
    /// A writer with the default [`OutputOptions`].
    ///
    /// # Errors
    /// As [`AlignmentWriter::with_options`].
    pub fn new(aligner: Aligner<'a>, output: W) -> Result<Self, Error> {
        Self::with_options(aligner, output, OutputOptions::new())
    }

    /// Nothing is written until there are reads, or [`AlignmentWriter::finish`] is called.
    ///
    /// # Errors
    /// [`Error::SameSamName`] if mending the names of two contigs makes them the same,
    /// [`Error::NoGafName`] if GAF cannot hold the name of a segment, and [`Error::NoBamOfGraph`].
    pub fn with_options(
        aligner: Aligner<'a>,
        output: W,
        options: OutputOptions,
    ) -> Result<Self, Error> {
        let mut summary = AlignmentSummary::default();
        let encoder = Encoder::new(aligner.index(), options, &mut summary)?;
        let destination = Destination::new(output, &encoder);
        Ok(Self { aligner, encoder, destination, mates: MateCounter::default(), summary })
    }

    /// Aligns and writes all that `reads` has. `on_progress` gets the summary so far, every few
    /// hundred reads.
    ///
    /// # Errors
    /// If the reads cannot be read or the output fails, and as [`Aligner::align_many`].
    pub fn write_reads(
        &mut self,
        reads: &mut SequenceReader,
        mut on_progress: impl FnMut(&AlignmentSummary),
    ) -> Result<(), Error> {
        let Self { aligner, encoder, destination, mates, summary } = self;
        let mut pipeline = Pipeline::new(aligner.index()).both_strands(true);
        if aligner.wants_all_loci() {
            pipeline = pipeline
                .task_bases(TASK_BASES_FOR_ALL_LOCI)
                .tasks_per_thread(TASKS_PER_THREAD_FOR_ALL_LOCI);
        }
        mates.start_file();
        let emit = |task: &[Sequence<'_>], (chunk, refusal): (Chunk, Option<Refusal>)| {
            if chunk.summary.reads > 0 {
                destination.write(&chunk.bytes).map_err(Error::Output)?;
                summary.add(chunk.summary);
            }
            if let Some(refusal) = refusal {
                return Err(refusal.into_error(summary.reads));
            }
            summary.mates += mates.count(task);
            on_progress(summary);
            Ok(())
        };
        pipeline.run(|| Ok(reads.next_batch()?), |task| encode(aligner, encoder, task), emit)
    }

    /// What has been written so far.
    pub fn summary(&self) -> AlignmentSummary {
        self.summary
    }

    /// Ends the output, and flushes it. SAM has at least its header then, and BAM is whole only then.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(self) -> Result<AlignmentSummary, Error> {
        self.destination.finish().map_err(Error::Output)?;
        Ok(self.summary)
    }
}

impl<W> std::fmt::Debug for AlignmentWriter<'_, W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("AlignmentWriter");
        fields.field("summary", &self.summary).finish_non_exhaustive()
    }
}

/// The records of some reads, up to one that ends the run, and why that does.
fn encode(
    aligner: &Aligner<'_>,
    encoder: &Encoder,
    reads: &[Sequence<'_>],
) -> Result<(Chunk, Option<Refusal>), Error> {
    let mut letters: Vec<&[u8]> = reads.iter().map(|read| read.letters).collect();
    let refusals = aligner.refusals(&letters);
    let mut final_refusal = None;
    for (number, &refusal) in refusals.iter().enumerate().filter(|(_, refusal)| refusal.is_some()) {
        if !encoder.options.keeps_going {
            final_refusal = refusal;
            letters.truncate(number);
            break;
        }
        // An empty read has no alignment, and takes no work.
        letters[number] = &[];
    }
    let mut chunk = Chunk::default();
    let all_alignments = aligner.align_accepted(&letters)?;
    for ((read, refusal), alignments) in reads.iter().zip(refusals).zip(all_alignments) {
        encoder.add_alignments(read, refusal, &alignments, &mut chunk).map_err(Error::Output)?;
    }
    Ok((chunk, final_refusal))
}
