//! `wdfa min`: the arguments go to `wdfa-build`, and its result to the outputs.

mod summary;

use std::path::{Path, PathBuf};
use std::sync::Once;

use summary::{Stopwatch, Summary};
use wdfa_build::{Builder, BuiltIndex, Error, Format, Languages, LimitReached};
use wdfa_io::PendingFile;

use crate::args::MinArgs;
use crate::bar::Bar;
use crate::console::{self, counted};
use crate::failure::{Failure, Outcome};
use crate::memory;
use crate::output::{self, Outputs};
use crate::stops::{self, Remedies};
use crate::{paths, source, target};

/// A regex that makes more than this is growing beyond what its author had in mind.
const MANY_STATES: u64 = 1 << 20;

pub fn run(args: &MinArgs) -> Outcome<()> {
    let format = args.output.as_ref().map(|path| target::format_of(path, &args.format));
    let format = format.transpose()?;
    check_report_names(args)?;
    let paths = [&args.output, &args.stats, &args.hotspots, &args.dropped, &args.kept];
    let paths = paths.into_iter().flatten().map(PathBuf::as_path);
    let mut outputs = Outputs::claim(paths, &args.input.paths())?;
    args.limits.enforce();

    let mut stopwatch = Stopwatch::start();
    let languages = stopwatch.time("read", || source::load(&args.input))?;
    if let Some(format) = format {
        target::check_capacity(format, languages.all())?;
    }
    let first = &languages.all()[0];
    let is_graph = first.is_graph();
    if args.kept.is_some() && !is_graph {
        return Err(Failure::bad_input(
            "--kept is for GFA; for variants, --dropped lists the others",
        ));
    }
    if is_graph && args.dropped.as_deref().and_then(paths::extension).as_deref() == Some("vcf") {
        console::note("for a graph, --dropped writes a list of segments and links, and no VCF");
    }
    let mut remedies = Remedies::for_language(first);
    remedies.prune &= !args.prune;
    remedies.depth = args.depth.is_none();
    remedies.hot_spots_file = args.hotspots.is_none();
    let main_file = args.output.as_deref().filter(|path| outputs.is_file(path));
    let parts_folder = main_file.map(parts_folder_of);
    let mut built = match build(languages, args, format, parts_folder.as_deref()) {
        Ok(built) => built,
        Err(Error::Limit(limit)) => {
            return stop(&limit, remedies, args, outputs, parts_folder.as_deref());
        }
        Err(error @ Error::NotWheeler(_)) => {
            return Err(remedies.advice_on_not_wheeler().fold(error.into(), Failure::and));
        }
        Err(other) => return Err(other.into()),
    };
    built.notes().iter().for_each(console::note);

    if let Some(path) = &args.hotspots {
        outputs.write(path, |output| wdfa_build::write_hot_spots(built.reports(), output))?;
    }
    if let Some((path, format)) = args.output.as_ref().zip(format) {
        stopwatch.time("write", || write_result(&built, path, format, args, &mut outputs))?;
    }
    if let Some(path) = &args.dropped {
        outputs.write(path, |output| match is_graph {
            true => wdfa_build::write_graph_loss(built.reports(), output),
            false => wdfa_build::write_dropped(built.reports(), output),
        })?;
    }
    if let Some(path) = &args.kept {
        outputs.write(path, |output| wdfa_build::write_kept_graph(built.reports(), output))?;
    }
    let summary = Summary::new(&built, stopwatch);
    if let Some(path) = &args.stats {
        outputs.write(path, |output| output::json(output, &summary))?;
    }
    // Whoever cuts the result short, as with `| head`, wants nothing more on the terminal.
    let is_cut_short = args.output.as_ref().is_some_and(|path| outputs.was_abandoned(path));
    outputs.commit()?;
    built.remove_parts();
    if !is_cut_short {
        summary.show();
    }
    Ok(())
}

fn check_report_names(args: &MinArgs) -> Outcome<()> {
    let reports = [
        (&args.stats, "json", "--stats writes JSON"),
        (&args.hotspots, "bed", "--hotspots writes BED"),
        (&args.dropped, "vcf", "--dropped writes VCF, or a list for a graph"),
        (&args.kept, "gfa", "--kept writes GFA"),
    ];
    for (path, extension, holds) in reports {
        path.iter().try_for_each(|path| output::check_name(path, &[extension], holds))?;
    }
    Ok(())
}

/// The folder for finished contigs. It is beside the file that a link leads to, since that is where the
/// user has made room for the index.
fn parts_folder_of(output: &Path) -> PathBuf {
    let target = output.is_symlink().then(|| PendingFile::resolve(output).ok()).flatten();
    let mut folder = target.unwrap_or_else(|| output.to_owned()).into_os_string();
    folder.push(".parts");
    folder.into()
}

fn build(
    languages: Languages,
    args: &MinArgs,
    format: Option<Format>,
    parts_folder: Option<&Path>,
) -> Result<BuiltIndex, Error> {
    let bar = Bar::new(languages.all().len());
    let has_unicode_classes = languages.all()[0].has_unicode_classes();
    let unicode_note = Once::new();
    let mut builder = Builder::new(languages)
        .engine(args.engine)
        .locate(!args.no_locate && format == Some(Format::Wdfa))
        .sample_rate(args.sample_rate)
        .hot_spots(args.hotspots.is_some())
        .prune(args.prune)
        .join(args.join)
        .backstop(memory::is_full)
        .on_progress(|progress| {
            memory::follow(progress);
            bar.show(progress);
            // With no limit it may run for minutes, so the likely cause is named early.
            if has_unicode_classes && progress.states + progress.pending_edges > MANY_STATES {
                unicode_note.call_once(|| bar.note(stops::UNICODE_ADVICE));
            }
        });
    if let Some(depth) = args.depth {
        builder = builder.depth(depth);
    }
    if let Some(states) = args.limits.max_states {
        builder = builder.max_states(states);
    }
    if let Some(bytes) = args.limits.max_memory {
        builder = builder.max_memory(bytes);
    }
    if let Some(limit) = memory::limit() {
        builder = builder.default_memory_limit(limit);
    }
    if let Some(folder) = parts_folder {
        builder = builder.resume_in(folder);
    }
    builder.build()
}

fn write_result(
    built: &BuiltIndex,
    path: &Path,
    format: Format,
    args: &MinArgs,
    outputs: &mut Outputs,
) -> Outcome<()> {
    if format == Format::Wdfa {
        return outputs.write(path, |output| built.write(output));
    }
    let archive = built.to_archive()?;
    let automaton = archive.records()[0].automaton();
    outputs
        .write(path, |output| target::write_listing(automaton.into(), format, &args.format, output))
}

/// After a limit, only the hot spots are written.
fn stop(
    limit: &LimitReached,
    remedies: Remedies,
    args: &MinArgs,
    mut outputs: Outputs,
    parts_folder: Option<&Path>,
) -> Outcome<()> {
    if let Some(path) = &args.hotspots {
        outputs.write(path, |output| wdfa_build::write_hot_spots(limit.reports(), output))?;
    }
    outputs.commit()?;
    let failure = Failure::limit(stops::explain(limit, remedies));
    let kept = limit.finished().iter().filter(|report| report.has_coordinates()).count();
    Err(match parts_folder {
        Some(folder) if kept > 0 => failure.and(format_args!(
            "Kept {} in {}; the next run resumes from there.",
            counted(kept as u64, "finished contig"),
            folder.display()
        )),
        _ => failure,
    })
}
