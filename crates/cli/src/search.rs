//! `wdfa search`.

use std::io::{IsTerminal, Write};
use std::path::Path;

use rayon::prelude::*;
use wdfa_automaton::Spelling;
use wdfa_index::{Contig, Error, Index, Search};
use wdfa_io::{Input, InputError, Sequence, SequenceBatch, SequenceReader, is_base_code};

use crate::args::SearchArgs;
use crate::console::{self, counted, field};
use crate::failure::{Failure, Outcome};
use crate::process::mapped;
use crate::source::{check_inputs_open, check_standard_input};

/// One thread answers this many patterns at a time.
const TASK_PATTERNS: usize = 1024;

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
    note_file_names(&index, &args.arguments);
    check_inputs_open(&files)?;
    let mut batches = Batches { index: &index, files: files.into_iter(), reader: None };

    let mut batch = SequenceBatch::new();
    for pattern in &args.arguments {
        batch.push(pattern.as_bytes(), pattern.as_bytes());
    }
    let is_dna = index.is_dna();
    let mut without_bases = 0;
    // Numbers and symbols must be told apart in a pattern, which can fail.
    let parted_alphabet = Some(index.contigs()[0].automaton().alphabet())
        .filter(|own| matches!(own.spelling(), Spelling::Numbers | Spelling::Symbols));
    let mut without_labels = 0;
    loop {
        let patterns: Vec<Sequence<'_>> = batch.iter().collect();
        if is_dna {
            without_bases += patterns.iter().filter(|own| !is_bases(own.letters)).count() as u64;
        }
        if let Some(alphabet) = parted_alphabet {
            let is_unread = |own: &&Sequence<'_>| alphabet.parse_labels(own.letters).is_err();
            without_labels += patterns.par_iter().filter(is_unread).count() as u64;
        }
        index.prepare_for(patterns.len() as u64 * if args.both_strands { 2 } else { 1 });
        let answer_all = || -> Vec<_> {
            patterns
                .par_chunks(TASK_PATTERNS)
                .map(|task| answer(search, args.locate, task))
                .collect()
        };
        let (answers, next) = rayon::join(answer_all, || batches.next());
        mapped::check_unchanged()?;
        for lines in answers {
            std::io::stdout().write_all(&lines.map_err(failure)?)?;
        }
        batch = next?;
        if batch.is_empty() {
            break;
        }
    }
    if without_labels > 0 {
        console::note(format_args!(
            "{} could not be read as the index's labels, and so had no match; check the spelling, and put commas between labels",
            counted(without_labels, "pattern")
        ));
    }
    if without_bases > 0 {
        let patterns = counted(without_bases, "pattern");
        console::note(format_args!("{patterns} had characters that are no bases, and so no match"));
    }
    Ok(())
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
        if index.find_many(&[name.as_bytes()]).is_empty() {
            console::note(format_args!(
                "'{name}' is a file, but its name was taken as the pattern; to search for what it \
                 holds, give --patterns {name}"
            ));
        }
    }
}

/// The patterns of several files, one after the other.
struct Batches<'a> {
    index: &'a Index,
    files: std::vec::IntoIter<&'a Path>,
    reader: Option<SequenceReader>,
}

impl Batches<'_> {
    /// It is empty after the last file.
    fn next(&mut self) -> Result<SequenceBatch, InputError> {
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

pub fn index_failure(path: &Path, error: Error) -> Failure {
    let name = path.display();
    Failure::bad_input(match error {
        Error::Input(error) => return error.into(),
        Error::NotDna => format!("{name}: --both-strands needs an index of DNA"),
        Error::NoSamples => {
            format!("{name}: {error}; build it again with `wdfa min`, without --no-locate")
        }
        Error::NoReference { .. } => format!(
            "{name}: {error}; build an index with `wdfa min --reference REF.fa --vcf CALLS.vcf \
             --reverse -o INDEX.wdfa` or `wdfa min GRAPH.gfa -o INDEX.wdfa`, without --no-locate"
        ),
        Error::NoGraph => format!(
            "{name}: {error}, which --on needs; build an index with `wdfa min GRAPH.gfa -o \
             INDEX.wdfa`, without --no-locate"
        ),
        Error::NoSuchPath { .. } => format!("{name}: {error}. --on segments needs none"),
        other => format!("{name}: {other}"),
    })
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
