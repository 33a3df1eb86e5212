//! `wdfa min`.

mod build;
mod checkpoint;
mod findings;
mod pruning;
mod schedule;
mod summary;
mod tracker;
mod watcher;

use std::path::PathBuf;

use build::{Builder, Halt};
use checkpoint::Checkpoint;
use findings::Findings;
use summary::Summary;
use tracker::Tracker;
use wdfa_automaton::Archive;
use wdfa_automaton::formats::Format;

use crate::args::MinArgs;
use crate::console::{self, counted};
use crate::failure::{Failure, Outcome};
use crate::output::{self, Outputs};
use crate::{language, target};

pub fn run(args: &MinArgs) -> Outcome<()> {
    let format =
        args.output.as_ref().map(|path| target::format_of(path, &args.format)).transpose()?;
    let destinations = [&args.output, &args.stats, &args.hotspots, &args.dropped];
    output::check_destinations(
        destinations.into_iter().flatten().map(PathBuf::as_path),
        &args.input.paths(),
    )?;
    let limits = args.limits.enforce()?;

    let tracker = Tracker::new();
    let languages = tracker.clock().time("read", || language::load(&args.input))?;
    if let Some(format) = format {
        target::check_capacity(format, languages.all.len())?;
    }
    tracker.show(languages.all.len());
    let checkpoint =
        args.output.as_deref().filter(|_| languages.all.len() > 1).and_then(Checkpoint::beside);
    let with_samples = !args.no_locate && format == Some(Format::Wdfa);
    let builder =
        Builder { args, limits, with_samples, tracker: &tracker, checkpoint: checkpoint.as_ref() };
    let results = schedule::build_all(&builder, languages.all)?;
    tracker.hide();

    let (mut records, mut findings, mut stops) = (Vec::new(), Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(finished) => {
                records.push(finished.record);
                findings.push(finished.findings);
            }
            Err(Halt::Limit(stop)) => stops.push(*stop),
            Err(Halt::Failed(failure)) => return Err(failure),
        }
    }
    let mut outputs = Outputs::default();
    if let Some(path) = &args.hotspots {
        let all: Vec<&Findings> =
            findings.iter().chain(stops.iter().map(|stop| &stop.findings)).collect();
        outputs.write(path, |output| findings::write_hot_spots(&all, output))?;
    }
    if !stops.is_empty() {
        outputs.commit()?;
        let failure = Failure::limit(findings::explain_stops(&stops, args));
        return Err(match checkpoint.filter(|_| !records.is_empty()) {
            Some(kept) => failure.and(format_args!(
                "Kept {} in {}; the next run resumes from there.",
                counted(records.len() as u64, "finished contig"),
                kept.folder().display()
            )),
            None => failure,
        });
    }

    let archive = Archive::new(records);
    if let (Some(path), Some(format)) = (&args.output, format) {
        let automaton = archive.records()[0].automaton();
        tracker.clock().time("write", || match format {
            Format::Wdfa => outputs.write(path, |output| archive.write(output)),
            _ => outputs.write(path, |output| {
                target::write_listing(automaton.into(), format, &args.format, output)
            }),
        })?;
    }
    if let Some(path) = &args.dropped {
        outputs.write(path, |output| findings::write_dropped(&findings, output))?;
    }
    let resumed = checkpoint.as_ref().map_or(0, Checkpoint::resumed);
    let summary = Summary::new(archive.records(), &findings, languages.alleles, resumed, &tracker);
    if let Some(path) = &args.stats {
        outputs.write(path, |output| output::json(output, &summary))?;
    }
    outputs.commit()?;
    checkpoint.into_iter().for_each(Checkpoint::remove);
    if archive.records()[0].automaton().accepting_states().next().is_none() {
        console::note("the input accepts no word, so the result is one rejecting state");
    }
    summary.show();
    Ok(())
}
