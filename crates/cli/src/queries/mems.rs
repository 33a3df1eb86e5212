//! `wdfa mems`.

use std::io::Write;

use wdfa_index::{Error, Index, Pipeline, Search};
use wdfa_io::Sequence;

use super::input::{self, Origin, Queries, is_bases};
use super::lines::{self, end_with_hit, frame_of, note_what_places_are};
use crate::args::MemsArgs;
use crate::console::{self, counted, field};
use crate::failure::{Failure, Outcome};
use crate::index_advice::{index_failure, note_unjoined_contigs};

const COUNT_HEADER: &str = "#name\tstart\tend\tcount\n";
const PLACE_HEADER: &str = "#name\tstart\tend\tcontig\tposition\tstrand\n";

/// The hits of a repeat can be many, so no more tasks than this wait for each thread's turn to print.
const TASKS_PER_THREAD: usize = 16;

pub fn run(args: &MemsArgs) -> Outcome<()> {
    input::check_are_bases_or_files(&args.reads)?;
    let arguments = args.reads.iter().map(|read| Origin::of_bases_or_file(read));
    let origins = input::origins(&args.index, arguments, &args.patterns, "reads")?;
    let failure = |error| index_failure(&args.index, error);
    // A copy gets huge pages, which a mapped file does not.
    let index = Index::open_copy(&args.index).map_err(failure)?;
    if !index.is_dna() {
        let name = args.index.display();
        return Err(Failure::bad_input(format!("{name}: `wdfa mems` needs an index of DNA")));
    }
    let frame = frame_of(&index, args.places.on.as_deref()).map_err(failure)?;
    let search = args.places.apply(index.search().both_strands(true), frame.as_ref());
    // An index that cannot answer says so before any read is waited for.
    answer(search, args, &[]).map_err(failure)?;
    if args.places.locate && frame.is_none() {
        note_what_places_are(&index);
    }
    note_unjoined_contigs(&index);
    let mut reads = Queries::new(&index, origins)?;

    lines::print(if args.places.locate { PLACE_HEADER } else { COUNT_HEADER }.as_bytes())?;
    let mut misspelled = 0;
    let work = |reads: &[Sequence<'_>]| {
        let lines = answer(search, args, reads).map_err(failure)?;
        Ok((lines, reads.iter().filter(|read| !is_bases(read.letters)).count()))
    };
    let emit = |_: &[Sequence<'_>], (lines, more_misspelled): (Vec<u8>, usize)| {
        misspelled += more_misspelled as u64;
        lines::print(&lines)
    };
    let pipeline = Pipeline::new(&index).without_screen().tasks_per_thread(TASKS_PER_THREAD);
    pipeline.run(|| Ok(reads.next_batch()?), work, emit)?;
    if misspelled > 0 {
        let reads = counted(misspelled, "read");
        console::note(format_args!(
            "{reads} had characters that are no bases; those match nothing"
        ));
    }
    Ok(())
}

/// The output lines for some reads.
fn answer(search: Search<'_>, args: &MemsArgs, reads: &[Sequence<'_>]) -> Result<Vec<u8>, Error> {
    let letters: Vec<&[u8]> = reads.iter().map(|read| read.letters).collect();
    let all_matches = match args.places.locate {
        true => search.locate_maximal_matches(&letters, args.min_length)?,
        false => search.maximal_matches(&letters, args.min_length)?,
    };
    // Writing to a vector cannot fail.
    let mut lines = Vec::new();
    for (read, matches) in reads.iter().zip(all_matches) {
        for found in matches {
            let start_line = |lines: &mut Vec<u8>| {
                lines.extend(&*field(read.name));
                let _ = write!(lines, "\t{}\t{}", found.bases().start, found.bases().end);
            };
            if !args.places.locate {
                start_line(&mut lines);
                let _ = writeln!(lines, "\t{}", found.count());
            }
            for hit in found.hits() {
                start_line(&mut lines);
                end_with_hit(hit, &mut lines);
            }
        }
    }
    Ok(lines)
}
