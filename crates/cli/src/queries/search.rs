//! `wdfa search`.

use std::io::Write;
use std::path::Path;

use wdfa_automaton::{Alphabet, Spelling};
use wdfa_index::{Error, Index, Pipeline, Search};
use wdfa_io::Sequence;

use super::input::{self, Origin, Queries, is_bases};
use super::lines::{self, end_with_hit, frame_of, note_what_places_are};
use crate::args::SearchArgs;
use crate::console::{self, counted, field};
use crate::failure::Outcome;
use crate::index_advice::{index_failure, note_unjoined_contigs};
use crate::process::mapped;

/// One thread answers about a thousand patterns of 100 bases at a time.
const TASK_BASES: usize = 1 << 17;

pub fn run(args: &SearchArgs) -> Outcome<()> {
    let arguments = args.arguments.iter().map(|pattern| Origin::Argument(pattern));
    let origins = input::origins(&args.index, arguments, &args.patterns, "patterns")?;
    mapped::watch(&args.index);
    let failure = |error| index_failure(&args.index, error);
    let index = Index::open(&args.index).map_err(failure)?;
    let frame = frame_of(&index, args.places.on.as_deref()).map_err(failure)?;
    let search = index.search().both_strands(args.both_strands);
    let search = args.places.apply(search, frame.as_ref());
    // An index that cannot answer says so before any pattern is waited for.
    answer(search, args, &[]).map_err(failure)?;
    if args.places.locate && frame.is_none() {
        note_what_places_are(&index);
    }
    note_unjoined_contigs(&index);
    note_file_names(&index, &args.arguments);
    let mut patterns = Queries::new(&index, origins)?;

    let spelling = ExpectedSpelling::of(&index);
    let mut misspelled = 0;
    let work = |patterns: &[Sequence<'_>]| {
        let lines = answer(search, args, patterns).map_err(failure)?;
        Ok((lines, patterns.iter().filter(|pattern| !spelling.fits(pattern.letters)).count()))
    };
    let emit = |_: &[Sequence<'_>], (lines, more_misspelled): (Vec<u8>, usize)| {
        misspelled += more_misspelled as u64;
        lines::print(&lines)
    };
    let pipeline = Pipeline::new(&index).both_strands(args.both_strands).task_bases(TASK_BASES);
    pipeline.run(|| Ok(patterns.next_batch()?), work, emit)?;
    spelling.note_misspelled(misspelled);
    Ok(())
}

/// What a pattern must look like to have any match.
enum ExpectedSpelling<'a> {
    Bases,
    /// Numbers or symbols of this alphabet, between commas.
    Labels(&'a Alphabet),
    Anything,
}

impl<'a> ExpectedSpelling<'a> {
    fn of(index: &'a Index) -> Self {
        let alphabet = index.contigs()[0].automaton().alphabet();
        match alphabet.spelling() {
            _ if index.is_dna() => Self::Bases,
            Spelling::Numbers | Spelling::Symbols => Self::Labels(alphabet),
            _ => Self::Anything,
        }
    }

    fn fits(&self, pattern: &[u8]) -> bool {
        match self {
            Self::Bases => is_bases(pattern),
            Self::Labels(alphabet) => alphabet.parse_labels(pattern).is_ok(),
            Self::Anything => true,
        }
    }

    fn note_misspelled(&self, count: u64) {
        let patterns = counted(count, "pattern");
        match self {
            _ if count == 0 => {}
            Self::Labels(_) => console::note(format_args!(
                "{patterns} could not be read as the index's labels, and so had no match; check the \
                 spelling, and put commas between labels"
            )),
            _ => console::note(format_args!(
                "{patterns} had characters that are no bases, and so no match"
            )),
        }
    }
}

/// Aligners take their reads where this command takes a pattern.
fn note_file_names(index: &Index, arguments: &[String]) {
    for name in arguments.iter().filter(|name| Path::new(name).is_file()) {
        if index.search().count_many(&[name.as_bytes()]).is_ok_and(|counts| counts == [0]) {
            console::note(format_args!(
                "'{name}' is a file, but its name was taken as the pattern; to search for what it \
                 holds, give --patterns {name}"
            ));
        }
    }
}

/// The output lines for some patterns.
fn answer(
    search: Search<'_>,
    args: &SearchArgs,
    patterns: &[Sequence<'_>],
) -> Result<Vec<u8>, Error> {
    let letters: Vec<&[u8]> = patterns.iter().map(|pattern| pattern.letters).collect();
    let names = patterns.iter().map(|pattern| field(pattern.name));
    let mut lines = Vec::new();
    if args.places.locate {
        for (name, hits) in names.zip(search.locate_many(&letters)?) {
            for hit in hits {
                lines.extend(&*name);
                end_with_hit(&hit, &mut lines);
            }
        }
        return Ok(lines);
    }
    let as_numbers = |answers: Vec<bool>| answers.into_iter().map(u64::from).collect();
    let numbers: Vec<u64> = match (args.whole, args.prefix) {
        (true, _) => as_numbers(search.are_words(&letters)?),
        (_, true) => as_numbers(search.are_prefixes(&letters)?),
        _ => search.count_many(&letters)?,
    };
    for (name, number) in names.zip(numbers) {
        lines.extend(&*name);
        // Writing to a vector cannot fail.
        let _ = writeln!(lines, "\t{number}");
    }
    Ok(lines)
}
