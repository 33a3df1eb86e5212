//! `wdfa sites`.

use std::io::Write;

use wdfa_index::{Error, Index, Pipeline, Site};
use wdfa_io::{Sequence, SequenceBatch, is_base_code, quote};

use super::input::{self, Origin, Queries};
use super::lines::{self, frame_of};
use crate::args::SitesArgs;
use crate::console::{self, counted, field};
use crate::failure::{Failure, Outcome};
use crate::index_advice::{index_failure, note_unjoined_contigs};
use crate::process::mapped;

const HEADER: &str = "#name\tcontig\tstart\tend\tstrand\tmismatches\tbases\tvariants\n";

/// A query of a repeat has very many sites, so no more than this wait for each thread's turn to print.
const QUERIES_PER_THREAD: usize = 16;

pub fn run(args: &SitesArgs) -> Outcome<()> {
    input::check_are_bases_or_files(&args.queries)?;
    let arguments = args.queries.iter().map(|query| Origin::of_bases_or_file(query));
    let origins = input::origins(&args.index, arguments, &args.patterns, "queries")?;
    mapped::watch(&args.index);
    let failure = |error| index_failure(&args.index, error);
    let index = Index::open(&args.index).map_err(failure)?;
    let frame = frame_of(&index, args.on.as_deref()).map_err(failure)?;
    let mut search = index.sites().map_err(failure)?.mismatches(args.mismatches);
    if let Some(pam) = &args.pam {
        let with_pam = search.pam_first(args.pam_first).pam(pam);
        search = with_pam.map_err(|error| Failure::bad_input(format!("--pam: {error}")))?;
    }
    match &frame {
        Some(frame) => search = search.on(frame),
        None if index.has_graph() => console::note(
            "these places are on the segments of the graph; --on with the name of a path or a sample \
             gives places along that",
        ),
        None => {}
    }
    note_unjoined_contigs(&index);
    let mut queries = Queries::new(&index, origins)?;

    lines::print(HEADER.as_bytes())?;
    let mut empty_queries = 0;
    let next_batch = || {
        let batch = queries.next_batch()?;
        empty_queries += batch.iter().filter(|query| query.letters.is_empty()).count() as u64;
        check_are_bases(&batch, queries.file_name())?;
        Ok(batch)
    };
    let work = |task: &[Sequence<'_>]| {
        let mut lines = Vec::new();
        for query in task {
            let sites = search.find(query.letters).map_err(|error| match error {
                Error::TooManySites => too_many_sites(query, &error),
                other => failure(other),
            })?;
            sites.iter().for_each(|site| write_site(query.name, site, &mut lines));
        }
        Ok(lines)
    };
    let pipeline =
        Pipeline::new(&index).without_screen().task_bases(1).tasks_per_thread(QUERIES_PER_THREAD);
    pipeline.run(next_batch, work, |_, lines| lines::print(&lines))?;
    if empty_queries > 0 {
        console::note(format_args!(
            "{} had no bases, and so no site",
            counted(empty_queries, "record")
        ));
    }
    Ok(())
}

/// A query that is misspelt would seem to have no off-target, so it ends the run.
fn check_are_bases(batch: &SequenceBatch, file: Option<&str>) -> Outcome<()> {
    for query in batch.iter() {
        if let Some(other) = query.letters.iter().find(|&&letter| !is_base_code(letter)) {
            return Err(Failure::bad_input(format!(
                "{}: the query {} has '{}', which is no base or IUPAC code; a file of queries is FASTA, \
                 FASTQ, or a line of bases for each",
                file.unwrap_or("the arguments"),
                quote(query.name),
                other.escape_ascii()
            )));
        }
    }
    Ok(())
}

fn too_many_sites(query: &Sequence<'_>, error: &Error) -> Failure {
    let name = quote(query.name);
    Failure::limit(format!("the query {name}: {error}; give a longer one, or fewer --mismatches"))
}

fn write_site(name: &[u8], site: &Site, line: &mut Vec<u8>) {
    line.extend(&*field(name));
    line.push(b'\t');
    line.extend(&*field(site.contig().as_bytes()));
    // Writing to a vector cannot fail.
    let _ = write!(line, "\t{}\t{}\t{}", site.start(), site.end(), site.strand());
    let _ = write!(line, "\t{}\t{}\t", site.mismatches(), site.bases());
    let variants: Vec<String> = site.variants().iter().map(ToString::to_string).collect();
    let variants = if variants.is_empty() { ".".into() } else { variants.join(",") };
    let _ = writeln!(line, "{variants}");
}
