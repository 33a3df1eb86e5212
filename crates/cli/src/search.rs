//! `wdfa search`.

use std::io::{IsTerminal, Write};
use std::path::Path;

use wdfa_automaton::{Alphabet, Spelling};
use wdfa_index::{Contig, Error, Index, Pipeline, Search};
use wdfa_io::{Input, InputError, Sequence, SequenceBatch, SequenceReader, is_base_code};

use crate::args::SearchArgs;
use crate::console::{self, counted, field};
use crate::failure::{Failure, Outcome};
use crate::index_advice::{index_failure, note_unjoined_contigs};
use crate::process::mapped;
use crate::source::{check_inputs_open, check_standard_input};

/// One thread answers about a thousand patterns of 100 bases at a time.
const TASK_BASES: usize = 1 << 17;

pub fn run(args: &SearchArgs) -> Outcome<()> {
    let files = pattern_files(args)?;
    mapped::watch(&args.index);
    let failure = |error| index_failure(&args.index, error);
    let index = Index::open(&args.index).map_err(failure)?;
    let max_hits = args.max_hits.map_or(usize::MAX, |hits| hits as usize);
    let frame = args.on.as_deref().map(|name| match name {
        "segments" => index.segments(),
        _ => index.path(name),
    });
    let frame = frame.transpose().map_err(failure)?;
    let mut search = index.search().both_strands(args.both_strands).max_hits(max_hits);
    if let Some(frame) = &frame {
        search = search.on(frame);
    }
    // An index that cannot answer says so before any pattern is waited for.
    answer(search, args.locate, &[]).map_err(failure)?;
    if args.locate && frame.is_none() {
        note_what_places_are(&index);
    }
    note_unjoined_contigs(&index);
    note_file_names(&index, &args.arguments);
    check_inputs_open(&files)?;

    let mut arguments = SequenceBatch::new();
    for pattern in &args.arguments {
        arguments.push(pattern.as_bytes(), pattern.as_bytes());
    }
    let mut batches = Batches { index: &index, arguments, files: files.into_iter(), reader: None };
    let spelling = ExpectedSpelling::of(&index);
    let mut misspelled = 0;
    let work = |patterns: &[Sequence<'_>]| {
        let lines = answer(search, args.locate, patterns).map_err(failure)?;
        Ok((lines, patterns.iter().filter(|pattern| !spelling.fits(pattern.letters)).count()))
    };
    let emit = |_: &[Sequence<'_>], (lines, more_misspelled): (Vec<u8>, usize)| -> Outcome<()> {
        mapped::check_unchanged()?;
        misspelled += more_misspelled as u64;
        Ok(std::io::stdout().write_all(&lines)?)
    };
    let pipeline = Pipeline::new(&index).both_strands(args.both_strands).task_bases(TASK_BASES);
    pipeline.run(|| Ok(batches.next()?), work, emit)?;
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

/// Whether all are bases or IUPAC codes.
fn is_bases(pattern: &[u8]) -> bool {
    let is_common = |upper: u8| b"ACGTN".iter().fold(false, |is, &base| is | (upper == base));
    // One pass without branches clears nearly every pattern.
    pattern.iter().fold(true, |all, &letter| all & is_common(letter & !0x20))
        || pattern.iter().copied().all(is_base_code)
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

/// The patterns among the arguments, and then those of several files.
struct Batches<'a> {
    index: &'a Index,
    arguments: SequenceBatch,
    files: std::vec::IntoIter<&'a Path>,
    reader: Option<SequenceReader>,
}

impl Batches<'_> {
    /// The batch is empty after the last file.
    fn next(&mut self) -> Result<SequenceBatch, InputError> {
        if !self.arguments.is_empty() {
            return Ok(std::mem::take(&mut self.arguments));
        }
        loop {
            let batch = self.reader.as_mut().map(SequenceReader::next_batch).transpose()?;
            if let Some(batch) = batch.filter(|batch| !batch.is_empty()) {
                return Ok(batch);
            }
            if let Some(finished) = self.reader.take() {
                finished.notes().iter().for_each(console::note);
            }
            let Some(path) = self.files.next() else { return Ok(SequenceBatch::new()) };
            self.reader = Some(self.index.read_patterns(Input::open(path)?)?);
        }
    }
}

/// The files to read patterns from, after those among the arguments.
fn pattern_files(args: &SearchArgs) -> Outcome<Vec<&Path>> {
    let mut files: Vec<&Path> = args.patterns.iter().map(AsRef::as_ref).collect();
    if files.is_empty() && args.arguments.is_empty() {
        if std::io::stdin().is_terminal() {
            let advice = "give patterns as arguments, with --patterns, or on standard input";
            return Err(Failure::bad_input(advice));
        }
        files.push(Path::new("-"));
    }
    check_standard_input(&[&[args.index.as_path()], &files[..]].concat())?;
    Ok(files)
}

fn note_what_places_are(index: &Index) {
    if index.has_graph() {
        console::note(
            "these places are states of the minimum DFA; for places in the graph, add --on segments, \
             or --on with the name of a path, a sample or an rGFA stable sequence",
        );
    }
    let estimates = |contig: &Contig| contig.has_coordinates() && !contig.has_reference();
    if index.contigs().iter().any(estimates) {
        console::note(
            "this index lacks the stored reference, so a start near an indel may be off; build it \
             again with `wdfa min` for exact places",
        );
    }
}

/// The output lines for some patterns.
fn answer(search: Search<'_>, locates: bool, patterns: &[Sequence<'_>]) -> Result<Vec<u8>, Error> {
    let letters: Vec<&[u8]> = patterns.iter().map(|pattern| pattern.letters).collect();
    let names = patterns.iter().map(|pattern| field(pattern.name));
    // Writing to a vector cannot fail.
    let mut lines = Vec::new();
    if !locates {
        for (name, states) in names.zip(search.count_many(&letters)?) {
            lines.extend(&*name);
            let _ = writeln!(lines, "\t{states}");
        }
        return Ok(lines);
    }
    for (name, hits) in names.zip(search.locate_many(&letters)?) {
        for hit in hits {
            // A state is no place on a contig, so it never stands under a contig's name.
            let (contig, place) = match hit.start() {
                Some(start) if !hit.contig().is_empty() => (hit.contig(), start),
                start => ("*", start.or(hit.state()).unwrap_or_default()),
            };
            lines.extend(&*name);
            lines.push(b'\t');
            lines.extend(&*field(contig.as_bytes()));
            let _ = writeln!(lines, "\t{place}\t{}", hit.strand());
        }
    }
    Ok(lines)
}
