//! From the INPUT arguments to languages.

use std::path::Path;

use wdfa_build::{
    AutomatonFile, GenomeFiles, GfaLanguage, Input, Languages, Loader, Region, Source,
};

use crate::args::InputArgs;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::output::is_standard;
use crate::process::mapped;

/// Standard input can be read only once.
pub fn check_standard_input(paths: &[&Path]) -> Outcome<()> {
    match paths.iter().filter(|path| is_standard(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one input can be standard input ('-')")),
    }
}

/// A misspelt file must not wait for those before it to be read.
pub fn check_inputs_open(paths: &[&Path]) -> Outcome<()> {
    for path in paths.iter().filter(|path| !is_standard(path)) {
        // A pipe would lose what is read from it here.
        if path.is_file() || path.is_dir() || !path.exists() {
            wdfa_io::Input::open(path)?;
        }
    }
    Ok(())
}

/// Reads what the arguments name, and shows the notes on it.
pub fn load(args: &InputArgs) -> Outcome<Languages> {
    check_standard_input(&args.paths())?;
    let mut source: Source = match (&args.reference, &args.file) {
        (Some(reference), _) => genome_files(reference, args)?.into(),
        (None, Some(path)) => {
            let walks_or_paths =
                if args.paths_only { GfaLanguage::Paths } else { GfaLanguage::Walks };
            file(path, args.from).graph_language(walks_or_paths).contigs(&args.region).into()
        }
        (None, None) => Source::regex(args.regex.clone().unwrap_or_default()),
    };
    if let Some(order) = &args.alphabet_order {
        source = source.alphabet_order(order);
    }
    read(source.reverse(args.reverse))
}

/// A file that is watched from now on, if it is one that will be mapped.
pub fn file(path: &Path, format: Option<wdfa_build::Format>) -> AutomatonFile {
    mapped::watch(path);
    match format {
        Some(format) => AutomatonFile::new(path).format(format),
        None => AutomatonFile::new(path),
    }
}

pub fn read(source: impl Into<Source>) -> Outcome<Languages> {
    let mut languages = source.into().read()?;
    languages.take_notes().iter().for_each(console::note);
    Ok(languages)
}

fn genome_files(reference: &Path, args: &InputArgs) -> Outcome<GenomeFiles> {
    let mut samples = args.samples.clone();
    if let Some(path) = &args.samples_file {
        samples.extend(read_names(path)?);
    }
    let loader = Loader::new()
        .regions(args.region.iter().map(Region::new).collect())
        .min_frequency(args.min_af)
        .pass_only(args.pass_only)
        .samples(samples)
        .skip_mismatches(args.skip_mismatches);
    Ok(GenomeFiles::new(reference).variants(&args.vcf).exclude(&args.exclude).loader(loader))
}

fn read_names(path: &Path) -> Outcome<Vec<String>> {
    let mut lines = Input::open(path)?.into_lines();
    let mut names = Vec::new();
    while lines.advance()? {
        names.push(String::from_utf8_lossy(lines.line().trim_ascii_start()).into_owned());
    }
    if names.is_empty() { Err(lines.invalid("it names no sample").into()) } else { Ok(names) }
}
