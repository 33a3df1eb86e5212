//! `wdfa align`.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use wdfa_index::{Aligner, AlignmentSummary, AlignmentWriter, Error, Index, OutputOptions};

use super::run::{Halt, Run};
use super::summary::{self, note_count, share};
use crate::args::{AlignArgs, Differences};
use crate::console::{self, Count, counted, table};
use crate::failure::{Failure, Outcome};

pub fn run(args: &AlignArgs) -> Outcome<()> {
    let started = Instant::now();
    let reads = args.reads.iter().map(PathBuf::as_path).collect();
    let run = Run { index: &args.index, reads, records: &args.records };
    let summary = run.write(|index, options, output| write(&run, args, index, options, output))?;
    if let Some(summary) = summary {
        show(&summary, args, started.elapsed());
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

fn write(
    run: &Run<'_>,
    args: &AlignArgs,
    index: &Index,
    options: OutputOptions,
    output: &mut dyn Write,
) -> Result<AlignmentSummary, Halt> {
    let halt = |error| run.halt(error);
    let spinner = console::progress_bar("{spinner} {elapsed:>3} {wide_msg}");
    let aligner = with_limit(index.aligner().map_err(halt)?, args).all_loci(args.all);
    let options = options.keep_going(args.keep_going);
    let mut writer = AlignmentWriter::with_options(aligner, output, options).map_err(halt)?;
    for path in &args.reads {
        let (mut reads, file) = run.open_reads(path)?;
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
            "Give {flag} {most} or less, or use `wdfa map`, which does not promise to miss nothing"
        ),
        None => "It has too many loci to list: leave out such short reads, or --all".into(),
    };
    format!("{remedy}. With --keep-going, such reads count as unaligned")
}

fn show(summary: &AlignmentSummary, args: &AlignArgs, time: Duration) {
    summary::show_notes(summary);
    note_count(
        summary.mates,
        "read",
        "or more looked like a second mate. Each read is aligned alone and gets no pair flags, so \
         mates with one name cannot be told apart; for pairs, use `wdfa map`",
    );
    if args.all {
        note_count(
            summary.ambiguous_reads,
            "read",
            "had N or another ambiguity code, and each of those costs a mismatch here, so loci may be \
             missing; for guides and primers, `wdfa sites` matches such codes and takes a --pam",
        );
    }
    let fate = match args.records.aligned_only {
        true => "no record",
        false => "a record as unaligned, with the tag vk",
    };
    let refusal = format!("would have taken too long to search for, and got {fate}");
    note_count(summary.refused, "read", &refusal);

    let mut lines = vec![
        ("reads", Count(summary.reads).to_string()),
        ("aligned", share(summary.aligned, summary.reads)),
        ("one locus", share(summary.unique, summary.reads)),
    ];
    if args.all {
        lines.push(("secondary", counted(summary.secondary, "record")));
    }
    lines.push(("time", format!("{:.2} s", time.as_secs_f64())));
    console::say(table(&lines));
}
