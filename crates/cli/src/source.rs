//! From the INPUT arguments to languages.

use std::path::Path;

use wdfa_build::{
    AutomatonFile, Error, GenomeFiles, GfaLanguage, Input, Languages, Loader, Region, Source,
    TextOptions,
};
use wdfa_io::Hint;

use crate::args::InputArgs;
use crate::console;
use crate::failure::{Failure, Outcome, advice};
use crate::paths::is_standard;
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
            let mut file = file(path, args.from).graph_language(walks_or_paths);
            if let Some(bases) = args.context {
                file = file.context(bases);
            }
            file.text_options(text_options(args)).contigs(&args.region).into()
        }
        (None, None) => Source::regex(match &args.regex_file {
            Some(path) => read_pattern(path)?,
            None => args.regex.clone().unwrap_or_default(),
        }),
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
    read_with_advice(source, advice)
}

/// `advice` names the options that apply to this source.
pub fn read_with_advice(
    source: impl Into<Source>,
    advice: fn(Option<Hint>) -> &'static str,
) -> Outcome<Languages> {
    let mut languages = match source.into().read() {
        Err(Error::Input(error)) => return Err(Failure::of_input(&error, advice(error.hint()))),
        other => other?,
    };
    for note in languages.take_notes() {
        console::note(format_args!("{note}{}", advice(note.hint())));
    }
    Ok(languages)
}

fn text_options(args: &InputArgs) -> TextOptions {
    let mut options = TextOptions::new();
    if let Some(label) = &args.epsilon {
        options = options.epsilon(Some(label.clone()).filter(|label| label != "none"));
    }
    if let Some(state) = &args.start {
        options = options.start(state);
    }
    options
}

/// All of a file, without the blank lines around it and its last line end.
fn read_pattern(path: &Path) -> Outcome<String> {
    let mut lines = Input::open(path)?.into_lines();
    let mut pattern = String::new();
    while lines.advance_any()? {
        let line = str::from_utf8(lines.untrimmed_line());
        pattern += line.map_err(|_| lines.invalid("a regex must be UTF-8"))?;
        pattern.push('\n');
    }
    let pattern = pattern.trim_matches('\n');
    if pattern.is_empty() {
        return Err(lines.invalid("it is empty; expected a regex").into());
    }
    if pattern.contains('\n') && !pattern.contains("(?x") {
        console::note(
            "the regex has several lines, whose ends it must match too; (?x) at its start ignores white \
             space, and | joins alternatives",
        );
    }
    Ok(pattern.to_owned())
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
