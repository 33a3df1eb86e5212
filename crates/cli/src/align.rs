//! `wdfa align`.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use wdfa_index::{Aligner, AlignmentSummary, AlignmentWriter, Error, Index};
use wdfa_io::{Input, SequenceReader};

use crate::args::AlignArgs;
use crate::console::{self, Count, counted, table};
use crate::failure::{Failure, Outcome};
use crate::output::Outputs;
use crate::search::index_failure;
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
    let aligner = index.aligner().map_err(failure)?.all_loci(args.all);
    check_extension(&args.output, index.has_graph())?;
    let aligner = match (args.edits, args.mismatches) {
        (Some(limit), _) => aligner.edits(limit),
        (_, Some(limit)) => aligner.mismatches(limit),
        _ => aligner,
    };
    check_inputs_open(&inputs[1..])?;

    let mut outcome = Ok(None);
    outputs.write(&args.output, |output| {
        match write_records(args, aligner, output) {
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
        show_summary(&summary, args.all, started.elapsed());
    }
    Ok(())
}

/// The index decides the format, so a name that promises another is a mistake.
fn check_extension(output: &Path, is_graph: bool) -> Outcome<()> {
    let name = output.display().to_string();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension);
    let reason = match (extension, is_graph) {
        (Some("sam" | "bam" | "cram"), true) => {
            "the index is of a graph, so the output is GAF".into()
        }
        (Some("gaf"), false) => "the index is of a reference, so the output is SAM".into(),
        (Some("bam" | "cram"), false) => {
            format!("the output is SAM; pipe it to `samtools sort -o {name}`")
        }
        _ => return Ok(()),
    };
    Err(Failure::bad_input(format!("cannot write {name}: {reason}")))
}

fn write_records(
    args: &AlignArgs,
    aligner: Aligner<'_>,
    output: &mut dyn Write,
) -> Result<AlignmentSummary, Halt> {
    let halt = |error| match error {
        Error::Output(error) => Halt::Output(error),
        other => Halt::Other(index_failure(&args.index, other)),
    };
    let spinner = console::progress_bar("{spinner} {elapsed:>3} {wide_msg}");
    let mut writer = AlignmentWriter::new(aligner, output).map_err(halt)?;
    for path in &args.reads {
        let input = Input::open(path).map_err(|error| halt(error.into()))?;
        let file = input.name().to_owned();
        let mut reads = SequenceReader::new(input).map_err(|error| halt(error.into()))?;
        let earlier_reads = writer.summary().reads;
        let on_batch = |so_far: &AlignmentSummary| {
            spinner.set_message(format!(
                "{}, {} aligned",
                counted(so_far.reads, "read"),
                share(so_far.aligned, so_far.reads)
            ));
        };
        match writer.write_reads(&mut reads, on_batch) {
            Ok(()) => spinner.suspend(|| reads.notes().iter().for_each(console::note)),
            Err(error @ Error::TooManyDifferences { read, most, .. }) => {
                let flag = if args.mismatches.is_some() { "--mismatches" } else { "--edits" };
                let advice = match most {
                    Some(most) => format!(
                        "Give {flag} {most} or less, or use an aligner that does not promise to \
                         miss nothing, such as bwa mem or minimap2"
                    ),
                    None => {
                        "It has too many loci to list: leave out such short reads, or --all".into()
                    }
                };
                let number = Count(read - earlier_reads + 1);
                let message = format!("{file}: read {number}: {error}. {advice}");
                return Err(Halt::Other(Failure::bad_input(message)));
            }
            Err(error) => return Err(halt(error)),
        }
    }
    writer.finish().map_err(halt)
}

fn share(part: u64, whole: u64) -> String {
    format!("{} ({:.2}%)", Count(part), 100.0 * part as f64 / whole.max(1) as f64)
}

fn show_summary(summary: &AlignmentSummary, has_secondary: bool, time: Duration) {
    let changes = [
        (
            summary.mended_contig_names,
            "contig name",
            "had characters that SAM does not allow, which are now _",
        ),
        (
            summary.mended_read_names,
            "read name",
            "had characters that the format does not allow, which are now _, or too many",
        ),
        (summary.rna_reads, "read", "had U, which is now T"),
        (summary.mended_sequences, "read", "had characters that are no bases, which are now N"),
        (
            summary.dropped_qualities,
            "read",
            "had qualities that SAM cannot hold, which are left out",
        ),
    ];
    for (count, noun, change) in changes.into_iter().filter(|&(count, ..)| count > 0) {
        console::note(format_args!("{} {change}", counted(count, noun)));
    }
    let mut lines = vec![
        ("reads", Count(summary.reads).to_string()),
        ("aligned", share(summary.aligned, summary.reads)),
        ("one locus", share(summary.unique, summary.reads)),
    ];
    if has_secondary {
        lines.push(("secondary", counted(summary.secondary, "record")));
    }
    lines.push(("time", format!("{:.2} s", time.as_secs_f64())));
    console::say(table(&lines));
}
