//! What to tell a user when an index cannot answer, or could answer faster.

use std::path::Path;

use wdfa_automaton::Archive;
use wdfa_index::{DamagedContig, Error, Index};
use wdfa_io::Input;

use crate::console::{self, Count};
use crate::failure::Failure;

/// From this many contigs on, joining them makes a search several times faster.
const MANY_CONTIGS: usize = 8;

/// Suggests `--join` for an index that has many contigs with an automaton of their own.
pub fn note_unjoined_contigs(index: &Index) {
    let unjoined = index.contigs().iter().filter(|contig| !contig.is_joined()).count();
    if unjoined >= MANY_CONTIGS {
        console::note(format_args!(
            "{} contigs of this index are each searched by themselves; an index that `wdfa min --join \
             --depth 32` builds is much faster",
            Count(unjoined as u64)
        ));
    }
}

/// The failure for an error of the index at `path`, with the advice that names an option.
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
        Error::DamagedSamples | Error::DamagedReference => match find_damage(path) {
            Some(damage) => format!("{name}: the file is damaged: {damage}; build it again"),
            None => format!("{name}: {error}"),
        },
        other => format!("{name}: {other}"),
    })
}

/// Reads the file again to name its damaged section. A pipe cannot be read twice.
fn find_damage(path: &Path) -> Option<DamagedContig> {
    let input = path.is_file().then(|| Input::open(path))?.ok()?;
    Index::check(&Archive::read(input).ok()?).err()
}
