//! `wdfa contigs`.

use std::io::{BufWriter, Write};
use std::path::Path;

use wdfa_io::Input;

use crate::console;
use crate::failure::{Failure, Outcome};

pub fn run(reference: &Path) -> Outcome<()> {
    let mut notes = Vec::new();
    // The usual advice on a wrong kind of file names options that this command lacks.
    let contigs = wdfa_pangenome::contig_lengths(Input::open(reference)?, &mut notes)
        .map_err(|error| Failure::of_input(&error, ""))?;
    notes.iter().for_each(console::note);
    let mut output = BufWriter::new(std::io::stdout().lock());
    for (name, bases) in contigs {
        writeln!(output, "{name}\t{bases}")?;
    }
    Ok(output.flush()?)
}
