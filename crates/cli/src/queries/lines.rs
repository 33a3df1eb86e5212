//! The places that the commands print, and the way of their lines to standard output.

use std::io::Write;

use wdfa_index::{Contig, Error, Frame, Hit, Index};

use crate::console::{self, field};
use crate::failure::Outcome;
use crate::process::mapped;

/// The frame that `--on` names, if it is given.
pub fn frame_of<'a>(index: &'a Index, on: Option<&str>) -> Result<Option<Frame<'a>>, Error> {
    let frame = on.map(|name| match name {
        "segments" => index.segments(),
        _ => index.path(name),
    });
    frame.transpose()
}

/// Tells what the places of `--locate` are, where they are not exact places on a contig.
pub fn note_what_places_are(index: &Index) {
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

/// Ends a line with the contig, the start and the strand of a hit, each after a tab.
pub fn end_with_hit(hit: &Hit<'_>, line: &mut Vec<u8>) {
    // A state is no place on a contig, so it never stands under a contig's name.
    let (contig, place) = match hit.start() {
        Some(start) if !hit.contig().is_empty() => (hit.contig(), start),
        start => ("*", start.or(hit.state()).unwrap_or_default()),
    };
    line.push(b'\t');
    line.extend(&*field(contig.as_bytes()));
    // Writing to a vector cannot fail.
    let _ = writeln!(line, "\t{place}\t{}", hit.strand());
}

/// Prints some answers, unless the index has changed under them.
pub fn print(lines: &[u8]) -> Outcome<()> {
    mapped::check_unchanged()?;
    Ok(std::io::stdout().write_all(lines)?)
}
