//! `wdfa align`.

mod summary;

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use wdfa_index::{Aligner, AlignmentSummary, AlignmentWriter, Error, Index, OutputOptions};
use wdfa_io::{Codec, Input, SequenceReader};

use crate::args::{AlignArgs, Differences};
use crate::console::{self, Count};
use crate::failure::{Failure, Outcome};
use crate::index_errors::index_failure;
use crate::output::{self, Outputs};
use crate::paths;
use crate::source::{check_inputs_open, check_standard_input};

/// Why the writing ended early.
enum Halt {
    Output(io::Error),
    Other(Failure),
}

pub fn run(args: &AlignArgs) -> Outcome<()> {
    let started = Instant::now();
    let inputs: Vec<&Path> =
        std::iter::once(&args.index).chain(&args.reads).map(AsRef::as_ref).collect();
    check_standard_input(&inputs)?;
    let mut outputs = Outputs::claim([args.output.as_path()], &inputs)?;
    let failure = |error| index_failure(&args.index, error);
    // A copy gets huge pages, which a mapped file does not, and so saves a quarter of the time.
    let index = Index::open_copy(&args.index).map_err(failure)?;
    let aligner = with_limit(index.aligner().map_err(failure)?, args).all_loci(args.all);
    let options = output_options(args, &index)?;
    check_inputs_open(&inputs[1..])?;

    let mut outcome = Ok(None);
    outputs.write(&args.output, |output| {
        match write_records(args, aligner, options, output) {
            Ok(summary) => outcome = Ok(Some(summary)),
            Err(Halt::Other(failure)) => outcome = Err(failure),
            Err(Halt::Output(error)) => return Err(error),
        }
        Ok(())
    })?;
    // There is no summary if the reader of the output has left.
    let summary = outcome?;
    outputs.commit()?;
    if let Some(summary) = summary {
        summary::show(&summary, args, started.elapsed());
    }
    Ok(())
}

fn with_limit<'a>(aligner: Aligner<'a>, args: &AlignArgs) -> Aligner<'a> {
    match (args.edits, args.mismatches) {
        (Some(Differences::Count(count)), _) => aligner.edits(count),
        (Some(Differences::Rate(rate)), _) => aligner.edit_rate(rate),
        (_, Some(Differences::Count(count))) => aligner.mismatches(count),
        (_, Some(Differences::Rate(rate))) => aligner.mismatch_rate(rate),
        (None, None) => aligner,
    }
}

/// The index decides between SAM and GAF, so a name that promises another format is a mistake.
fn output_options(args: &AlignArgs, index: &Index) -> Outcome<OutputOptions> {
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
    let options = OutputOptions::new()
        .bam(is_bam)
        .copy_tags(args.copy_tags)
        .aligned_only(args.aligned_only)
        .keep_going(args.keep_going);
    Ok(match args.read_group.clone() {
        Some(group) => options.read_group(group),
        None => options,
    })
}

fn write_records(
    args: &AlignArgs,
    aligner: Aligner<'_>,
    options: OutputOptions,
    output: &mut dyn Write,
) -> Result<AlignmentSummary, Halt> {
    let halt = |error| match error {
        Error::Output(error) => Halt::Output(error),
        other => Halt::Other(index_failure(&args.index, other)),
    };
    let spinner = console::progress_bar("{spinner} {elapsed:>3} {wide_msg}");
    let mut writer = AlignmentWriter::with_options(aligner, output, options).map_err(halt)?;
    for path in &args.reads {
        let input = Input::open(path).map_err(|error| halt(error.into()))?;
        let file = input.name().to_owned();
        let mut reads = SequenceReader::new(input).map_err(|error| halt(error.into()))?;
        let earlier_reads = writer.summary().reads;
        let show_progress = |so_far: &AlignmentSummary| spinner.set_message(summary::brief(so_far));
        match writer.write_reads(&mut reads, show_progress) {
            Ok(()) => spinner.suspend(|| reads.notes().iter().for_each(console::note)),
            Err(error @ Error::TooManyDifferences { read, read_len, most, .. }) => {
                let number = Count(read - earlier_reads + 1);
                let advice = advice_on_refusal(args, read_len, most);
                let message = format!("{file}: read {number}: {error}. {advice}");
                return Err(Halt::Other(Failure::bad_input(message)));
            }
            Err(error) => return Err(halt(error)),
        }
    }
    writer.finish().map_err(halt)
}

/// `most` is the greatest limit that would be accepted for a read of `read_len` bases.
fn advice_on_refusal(args: &AlignArgs, read_len: usize, most: Option<u32>) -> String {
    let flag = if args.mismatches.is_some() { "--mismatches" } else { "--edits" };
    // A number that suits a long read would be refused for the short ones, so a share stays a share.
    let is_count = matches!(args.edits.or(args.mismatches), Some(Differences::Count(_)));
    let as_given = |most: u32| {
        let per_mille = 1000 * most as usize / read_len.max(1);
        if is_count { most.to_string() } else { format!("{}.{}%", per_mille / 10, per_mille % 10) }
    };
    let remedy = match most.map(as_given) {
        Some(most) => format!(
            "Give {flag} {most} or less, or use an aligner that does not promise to miss nothing, \
             such as bwa mem or minimap2"
        ),
        None => "It has too many loci to list: leave out such short reads, or --all".into(),
    };
    format!("{remedy}. With --keep-going, such reads count as unaligned")
}
