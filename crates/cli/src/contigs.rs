//! `wdfa contigs`.

use std::io::{BufWriter, Write};
use std::path::Path;

use wdfa_io::Input;

use crate::console;
use crate::failure::Outcome;

pub fn run(reference: &Path) -> Outcome<()> {
    let mut notes = Vec::new();
    let contigs = wdfa_pangenome::contig_lengths(Input::open(reference)?, &mut notes)?;
    notes.iter().for_each(console::note);
    let mut output = BufWriter::new(std::io::stdout().lock());
    for (name, bases) in contigs {
        writeln!(output, "{name}\t{bases}")?;
    }
    Ok(output.flush()?)
}
