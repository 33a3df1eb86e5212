//! What to tell a user when an index cannot answer.

use std::path::Path;

use wdfa_automaton::Archive;
use wdfa_index::{DamagedContig, Error, Index};
use wdfa_io::Input;

use crate::failure::Failure;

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
