//! What `wdfa align` and `wdfa map` share: the index, the output, and how a run ends.

use std::io::{self, Write};
use std::path::Path;

use wdfa_index::{AlignmentSummary, Error, Index, OutputOptions};
use wdfa_io::{Codec, Input, SequenceReader};

use crate::args::RecordArgs;
use crate::failure::{Failure, Outcome};
use crate::index_advice::{index_failure, note_unjoined_contigs};
use crate::output::{self, Outputs};
use crate::paths;
use crate::source::{check_inputs_open, check_standard_input};

/// Why the writing ended early.
pub enum Halt {
    Output(io::Error),
    Other(Failure),
}

/// The files of one run.
pub struct Run<'a> {
    pub index: &'a Path,
    pub reads: Vec<&'a Path>,
    pub records: &'a RecordArgs,
}

impl Run<'_> {
    /// Opens the index and the output, and lets `write` fill that. There is no summary if the reader of
    /// the output has left.
    pub fn write(
        &self,
        write: impl FnOnce(&Index, OutputOptions, &mut dyn Write) -> Result<AlignmentSummary, Halt>,
    ) -> Outcome<Option<AlignmentSummary>> {
        let inputs = [&[self.index], &self.reads[..]].concat();
        check_standard_input(&inputs)?;
        let path = &self.records.output;
        let mut outputs = Outputs::claim([path.as_path()], &inputs)?;
        let failure = |error| index_failure(self.index, error);
        // A copy gets huge pages, which a mapped file does not, and so saves a quarter of the time.
        let index = Index::open_copy(self.index).map_err(failure)?;
        // An index that can take no reads has no format, so that fault must be told first.
        let _ = index.aligner().map_err(failure)?;
        let options = output_options(self.records, &index)?;
        check_inputs_open(&self.reads)?;
        note_unjoined_contigs(&index);

        let mut outcome = Ok(None);
        outputs.write(path, |output| {
            match write(&index, options, output) {
                Ok(summary) => outcome = Ok(Some(summary)),
                Err(Halt::Other(failure)) => outcome = Err(failure),
                Err(Halt::Output(error)) => return Err(error),
            }
            Ok(())
        })?;
        let summary = outcome?;
        outputs.commit()?;
        Ok(summary)
    }

    pub fn halt(&self, error: Error) -> Halt {
        match error {
            Error::Output(error) => Halt::Output(error),
            other => Halt::Other(index_failure(self.index, other)),
        }
    }

    /// A reader of a file, and the name that messages give that.
    pub fn open_reads(&self, path: &Path) -> Result<(SequenceReader, String), Halt> {
        let input = Input::open(path).map_err(|error| self.halt(error.into()))?;
        let name = input.name().to_owned();
        Ok((SequenceReader::new(input).map_err(|error| self.halt(error.into()))?, name))
    }
}

/// The index decides between SAM and GAF, so a name that promises another format is a mistake.
fn output_options(args: &RecordArgs, index: &Index) -> Outcome<OutputOptions> {
    let path = &args.output;
    if index.has_graph() {
        output::check_name(path, &["gaf"], "the index is of a graph, so the output is GAF")?;
    } else {
        let holds = "the index is of a reference, so the output is SAM or BAM";
        output::check_name(path, &["sam", "bam"], holds)?;
    }
    let is_bam = paths::extension(path).is_some_and(|extension| extension == "bam");
    if is_bam && Codec::of_name(path).is_some() {
        return Err(output::refusal(path, "BAM is compressed already; end the name with .bam"));
    }
    let options =
        OutputOptions::new().bam(is_bam).copy_tags(args.copy_tags).aligned_only(args.aligned_only);
    Ok(match args.read_group.clone() {
        Some(group) => options.read_group(group),
        None => options,
    })
}
