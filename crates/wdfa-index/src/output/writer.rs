//! Aligning files of reads on all threads, and writing their records.

use std::io::{self, Write};

use wdfa_graph::Layout;
use wdfa_io::{BgzfEncoder, Sequence, SequenceReader};

use super::bam::Bam;
use super::gaf::Gaf;
use super::header::Header;
use super::mates::MateCounter;
use super::options::OutputOptions;
use super::record::{ReadFields, Record, Sink};
use super::sam::Sam;
use super::summary::AlignmentSummary;
use crate::align::{Aligner, Alignment, Refusal};
use crate::error::Error;
use crate::index::Index;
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
    encoder: Encoder<'a>,
    destination: Destination<W>,
    mates: MateCounter,
    summary: AlignmentSummary,
}

/// What the threads share to turn reads into records.
struct Encoder<'a> {
    aligner: Aligner<'a>,
    sink: Box<dyn Sink>,
    options: OutputOptions,
}

/// Where the records go.
struct Destination<W> {
    output: W,
    /// For BAM.
    compressor: Option<BgzfEncoder>,
    /// The header, until it has been written.
    header: Vec<u8>,
}

/// The records of one task.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    summary: AlignmentSummary,
    /// Why the read after these records ends the run.
    refusal: Option<Refusal>,
}

fn sink_for(
    index: &Index,
    options: &OutputOptions,
    summary: &mut AlignmentSummary,
) -> Result<Box<dyn Sink>, Error> {
    if let Some(segments) = index.graph_layout()?.and_then(Layout::segments) {
        if options.writes_bam {
            return Err(Error::NoBamOfGraph);
        }
        return Ok(Box::new(Gaf::new(segments, summary)?));
    }
    let header = Header::new(index, options.read_group.as_ref())?;
    summary.mended_contig_names = header.mended_names;
    match options.writes_bam {
        true => Ok(Box::new(Bam::new(Sam(header)).map_err(Error::Output)?)),
        false => Ok(Box::new(Sam(header))),
    }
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
        let sink = sink_for(aligner.index(), &options, &mut summary)?;
        let compressor = options.writes_bam.then(BgzfEncoder::default);
        Ok(Self {
            destination: Destination { output, compressor, header: sink.header().to_vec() },
            encoder: Encoder { aligner, sink, options },
            mates: MateCounter::default(),
            summary,
        })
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
        let Self { encoder, destination, mates, summary } = self;
        let mut pipeline = Pipeline::new(encoder.aligner.index()).both_strands(true);
        if encoder.aligner.wants_all_loci() {
            pipeline = pipeline
                .task_bases(TASK_BASES_FOR_ALL_LOCI)
                .tasks_per_thread(TASKS_PER_THREAD_FOR_ALL_LOCI);
        }
        mates.start_file();
        let emit = |task: &[Sequence<'_>], chunk: Chunk| {
            if chunk.summary.reads > 0 {
                destination.write(&chunk.bytes).map_err(Error::Output)?;
                summary.add(chunk.summary);
            }
            if let Some(refusal) = chunk.refusal {
                return Err(refusal.into_error(summary.reads));
            }
            summary.mates += mates.count(task);
            on_progress(summary);
            Ok(())
        };
        pipeline.run(|| Ok(reads.next_batch()?), |task| encoder.encode(task), emit)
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

impl<W: Write> Destination<W> {
    fn write(&mut self, records: &[u8]) -> io::Result<()> {
        for bytes in [&std::mem::take(&mut self.header), records] {
            match &mut self.compressor {
                Some(compressor) => compressor.write(bytes, &mut self.output)?,
                None => self.output.write_all(bytes)?,
            }
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.write(&[])?;
        if let Some(compressor) = self.compressor {
            compressor.finish(&mut self.output)?;
        }
        self.output.flush()
    }
}

impl Encoder<'_> {
    /// The records of some reads, up to one that ends the run.
    fn encode(&self, reads: &[Sequence<'_>]) -> Result<Chunk, Error> {
        let mut chunk = Chunk::default();
        let mut letters: Vec<&[u8]> = reads.iter().map(|read| read.letters).collect();
        let refusals = self.aligner.refusals(&letters);
        for (number, &refusal) in
            refusals.iter().enumerate().filter(|(_, refusal)| refusal.is_some())
        {
            if !self.options.keeps_going {
                chunk.refusal = refusal;
                letters.truncate(number);
                break;
            }
            // An empty read has no alignment, and takes no work.
            letters[number] = &[];
        }
        let all_alignments = self.aligner.align_accepted(&letters)?;
        for ((read, refusal), alignments) in reads.iter().zip(refusals).zip(all_alignments) {
            self.add_read(read, refusal, &alignments, &mut chunk).map_err(Error::Output)?;
        }
        Ok(chunk)
    }

    fn add_read(
        &self,
        read: &Sequence<'_>,
        refusal: Option<Refusal>,
        alignments: &[Alignment<'_>],
        Chunk { bytes, summary, .. }: &mut Chunk,
    ) -> io::Result<()> {
        summary.reads += 1;
        summary.refused += u64::from(refusal.is_some());
        if let Some((primary, secondary)) = alignments.split_first() {
            summary.aligned += 1;
            summary.unique += u64::from(primary.mapq() > 0);
            summary.secondary += secondary.len() as u64;
        } else if self.options.skips_unaligned {
            return Ok(());
        }

        let refused_limit = refusal.map(|refusal| refusal.differences);
        let read = &ReadFields::new(read, refused_limit, &*self.sink, &self.options, summary)?;
        if alignments.is_empty() {
            self.sink.write(&Record { read, alignment: None, is_secondary: false }, bytes)?;
        }
        for (rank, alignment) in alignments.iter().enumerate() {
            let record = Record { read, alignment: Some(alignment), is_secondary: rank > 0 };
            self.sink.write(&record, bytes)?;
        }
        Ok(())
    }
}
