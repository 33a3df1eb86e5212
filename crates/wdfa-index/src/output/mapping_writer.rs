//! Mapping files of reads or pairs on all threads, and writing their records.

use std::io::Write;

use rayon::prelude::*;
use wdfa_io::{PairReader, Sequence, SequenceReader};

use super::destination::Destination;
use super::encoder::{Chunk, Encoder};
use super::mates::MateCounter;
use super::options::OutputOptions;
use super::summary::AlignmentSummary;
use crate::error::Error;
use crate::map::{InsertSample, InsertSizes, Mapper};
use crate::pipeline::Pipeline;

/// Until the insert sizes are known, so many pairs of each batch are mapped beforehand to learn them.
const SAMPLED_PAIRS: usize = 1024;
const SAMPLED_PAIRS_PER_TASK: usize = 64;

/// Writes one record for each read, in the order of the input: as SAM 1.6 or BAM for the index of a
/// reference, and as GAF for that of a graph.
///
/// The bytes do not depend on the threads, which are those of the current rayon pool.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, SequenceReader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// # let reference = text(">chr1\nGGCATTGACCTTTAGCGATACGTCCAGTAAGGCTATCGGATCCATGAACTGGTAC\n")?;
/// # let index = Builder::new(Source::from(Loader::new().load(reference, vec![])?)).build()?.into_index()?;
/// use wdfa_index::{MappingWriter, OutputOptions};
/// use wdfa_io::PairReader;
///
/// let reads = text(">a/1\nGGCATTGACCTTTAGCGATACG\n>a/2\nGTACCAGTTCATGGATCCGATA\n")?;
/// let mut pairs = PairReader::interleaved(SequenceReader::new(reads)?);
/// let mut bam = Vec::new();
/// let mut writer = MappingWriter::new(index.mapper()?, &mut bam, OutputOptions::new().bam(true))?;
/// writer.write_pairs(&mut pairs, |_| {})?;
/// assert_eq!(writer.finish()?.proper_pairs, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MappingWriter<'a, W> {
    mapper: Mapper<'a>,
    encoder: Encoder,
    destination: Destination<W>,
    mates: MateCounter,
    summary: AlignmentSummary,
}

fn letters_of_pairs<'a>(reads: &[Sequence<'a>]) -> Vec<[&'a [u8]; 2]> {
    let (pairs, _) = reads.as_chunks();
    pairs.iter().map(|pair: &[Sequence<'a>; 2]| pair.map(|read| read.letters)).collect()
}

/// Adds some pairs from all over a batch to the sample, unless that is large enough.
fn learn_inserts(
    mapper: Mapper<'_>,
    sample: &mut InsertSample,
    batch: &[Sequence<'_>],
) -> Result<InsertSizes, Error> {
    if !sample.is_large_enough() {
        let pairs = letters_of_pairs(batch);
        let stride = pairs.len().div_ceil(SAMPLED_PAIRS);
        let sampled: Vec<[&[u8]; 2]> = pairs.into_iter().step_by(stride).collect();
        // A screen that came into use during the tasks would make them depend on the threads.
        mapper.index().prepare_for(4 * sampled.len() as u64);
        let tasks = sampled.par_chunks(SAMPLED_PAIRS_PER_TASK);
        let parts: Vec<InsertSample> =
            tasks.map(|task| mapper.sample_inserts(task)).collect::<Result<_, _>>()?;
        parts.into_iter().for_each(|part| sample.append(part));
    }
    Ok(sample.estimate())
}

impl<'a, W: Write> MappingWriter<'a, W> {
    /// Nothing is written until there are reads, or [`MappingWriter::finish`] is called. A mapper refuses
    /// no read, so [`OutputOptions::keep_going`] has no effect.
    ///
    /// # Errors
    /// As [`AlignmentWriter::with_options`](crate::AlignmentWriter::with_options).
    pub fn new(mapper: Mapper<'a>, output: W, options: OutputOptions) -> Result<Self, Error> {
        let mut summary = AlignmentSummary::default();
        let encoder = Encoder::new(mapper.index(), options, &mut summary)?;
        let destination = Destination::new(output, &encoder);
        Ok(Self { mapper, encoder, destination, mates: MateCounter::default(), summary })
    }

    /// Maps and writes all that `reads` has, each read alone. `on_progress` gets the summary so far,
    /// every few hundred reads.
    ///
    /// # Errors
    /// If the reads cannot be read, the output fails, or the index is damaged.
    pub fn write_reads(
        &mut self,
        reads: &mut SequenceReader,
        mut on_progress: impl FnMut(&AlignmentSummary),
    ) -> Result<(), Error> {
        let Self { mapper, encoder, destination, mates, summary } = self;
        let encode = |task: &[Sequence<'_>]| {
            let letters: Vec<&[u8]> = task.iter().map(|read| read.letters).collect();
            let mut chunk = Chunk::default();
            for (read, mapping) in task.iter().zip(mapper.map_many(&letters)?) {
                encoder.add_mapping(read, &mapping, None, &mut chunk).map_err(Error::Output)?;
            }
            Ok(chunk)
        };
        mates.start_file();
        let emit = |task: &[Sequence<'_>], chunk: Chunk| {
            destination.write(&chunk.bytes).map_err(Error::Output)?;
            summary.add(chunk.summary);
            summary.mates += mates.count(task);
            on_progress(summary);
            Ok(())
        };
        let pipeline = Pipeline::new(mapper.index()).both_strands(true);
        pipeline.run(|| Ok(reads.next_batch()?), encode, emit)
    }

    /// As [`MappingWriter::write_reads`], for pairs.
    ///
    /// The insert sizes are estimated from the first several thousand pairs of each call, and from later
    /// ones too while fewer than 500 have been sure of their place. The summary has the latest estimate.
    ///
    /// # Errors
    /// As [`MappingWriter::write_reads`], and if the mates are out of step.
    pub fn write_pairs(
        &mut self,
        pairs: &mut PairReader,
        mut on_progress: impl FnMut(&AlignmentSummary),
    ) -> Result<(), Error> {
        let Self { mapper, encoder, destination, summary, .. } = self;
        let mut sample = InsertSample::default();
        let prepare = |batch: &[Sequence<'_>]| learn_inserts(*mapper, &mut sample, batch);
        let encode = |inserts: &InsertSizes, task: &[Sequence<'_>]| {
            let mappings = mapper.map_pairs(&letters_of_pairs(task), inserts)?;
            let mut chunk = Chunk::default();
            chunk.summary.inserts = Some(*inserts);
            for (reads, mapping) in task.as_chunks().0.iter().zip(&mappings) {
                encoder.add_pair(reads, mapping, &mut chunk).map_err(Error::Output)?;
            }
            if inserts.pairs() == 0 {
                chunk.summary.pairs_with_guessed_inserts = chunk.summary.pairs;
            }
            Ok(chunk)
        };
        let emit = |_: &[Sequence<'_>], chunk: Chunk| {
            destination.write(&chunk.bytes).map_err(Error::Output)?;
            summary.add(chunk.summary);
            on_progress(summary);
            Ok(())
        };
        let pipeline = Pipeline::new(mapper.index()).both_strands(true).in_pairs();
        pipeline.run_prepared(|| Ok(pairs.next_batch()?), prepare, encode, emit)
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

impl<W> std::fmt::Debug for MappingWriter<'_, W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("MappingWriter");
        fields.field("summary", &self.summary).finish_non_exhaustive()
    }
}
