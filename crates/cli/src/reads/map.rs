//! `wdfa map`.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use wdfa_index::{AlignmentSummary, Index, InsertSizes, MappingWriter, OutputOptions};
use wdfa_io::PairReader;

use super::run::{Halt, Run};
use super::summary::{self, note_count, share};
use crate::args::MapArgs;
use crate::console::{self, Count, counted, table};
use crate::failure::{Failure, Outcome};

pub fn run(args: &MapArgs) -> Outcome<()> {
    let started = Instant::now();
    if let Some(mates) = &args.mates
        && mates.is_file()
        && same_file::is_same_file(&args.reads, mates).unwrap_or(false)
    {
        let name = mates.display();
        return Err(Failure::bad_input(format!(
            "{name} is given as both the reads and their mates. If it has both, give it once, with -p"
        )));
    }
    let reads = std::iter::once(&args.reads).chain(&args.mates).map(PathBuf::as_path).collect();
    let run = Run { index: &args.index, reads, records: &args.records };
    let summary = run.write(|index, options, output| write(&run, args, index, options, output))?;
    if let Some(summary) = summary {
        show(&summary, started.elapsed());
    }
    Ok(())
}

fn write(
    run: &Run<'_>,
    args: &MapArgs,
    index: &Index,
    options: OutputOptions,
    output: &mut dyn Write,
) -> Result<AlignmentSummary, Halt> {
    let halt = |error| run.halt(error);
    let spinner = console::progress_bar("{spinner} {elapsed:>3} {wide_msg}");
    let show_progress = |so_far: &AlignmentSummary| spinner.set_message(summary::brief(so_far));
    let mapper = index.mapper().map_err(halt)?;
    let mut writer = MappingWriter::new(mapper, output, options).map_err(halt)?;
    let (mut reads, _) = run.open_reads(&args.reads)?;
    let notes = if args.mates.is_some() || args.interleaved {
        let mut pairs = match &args.mates {
            Some(mates) => PairReader::new(reads, run.open_reads(mates)?.0),
            None => PairReader::interleaved(reads),
        };
        writer.write_pairs(&mut pairs, show_progress).map_err(halt)?;
        pairs.notes()
    } else {
        writer.write_reads(&mut reads, show_progress).map_err(halt)?;
        reads.notes()
    };
    spinner.suspend(|| notes.iter().for_each(console::note));
    writer.finish().map_err(halt)
}

fn describe(inserts: &InsertSizes) -> String {
    let origin = match inserts.pairs() {
        0 => "guessed".to_owned(),
        pairs => format!("from {}", counted(pairs as u64, "pair")),
    };
    let (median, deviation) = (inserts.median(), inserts.deviation());
    let (shortest, longest) = inserts.proper_sizes().into_inner();
    let orientation = inserts.orientation();
    format!("{median} ± {deviation}, {orientation}, {origin}; proper from {shortest} to {longest}")
}

fn show(summary: &AlignmentSummary, time: Duration) {
    summary::show_notes(summary);
    note_count(
        summary.mates,
        "read",
        "or more looked like a second mate, and each read was mapped alone. For pairs, give the two \
         files, or one that has both with -p",
    );
    note_count(
        summary.pairs_with_guessed_inserts,
        "pair",
        "had to be mapped with guessed insert sizes, since too few pairs were sure of their place",
    );
    note_count(
        summary.within_insertions,
        "read",
        "lay wholly within an inserted allele. Such a read is unmapped, with the allele's place",
    );

    let of_reads = |part: u64| share(part, summary.reads);
    let mut lines = vec![
        ("reads", Count(summary.reads).to_string()),
        ("aligned", of_reads(summary.aligned)),
        ("MAPQ 20+", of_reads(summary.confident)),
        ("clipped", of_reads(summary.clipped)),
    ];
    if let Some(inserts) = &summary.inserts {
        lines.push(("rescued", of_reads(summary.rescued)));
        lines.push(("proper pairs", share(summary.proper_pairs, summary.pairs)));
        lines.push(("insert size", describe(inserts)));
    }
    lines.push(("time", format!("{:.2} s", time.as_secs_f64())));
    console::say(table(&lines));
}
