//! Joining `.wdfa` files that hold different contigs.

use std::collections::HashMap;
use std::path::Path;

use wdfa_automaton::{Archive, Record};
use wdfa_io::{Input, InputError};

/// Why files cannot be joined.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// A file cannot be read, or is no sound `.wdfa` file.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The list of files is empty.
    #[error("there is nothing to merge")]
    Nothing,
    /// A file's automaton has no name, so it is not a contig.
    #[error("{file}: its automaton has no name")]
    #[non_exhaustive]
    Unnamed {
        /// The file.
        file: String,
    },
    /// Two files have a contig of one name.
    #[error("{file}: the contig '{contig}' is also in {other_file}")]
    #[non_exhaustive]
    SameContig {
        /// The contig's name.
        contig: String,
        /// The later file.
        file: String,
        /// The earlier file.
        other_file: String,
    },
    /// One file is of the reversed language, and another is not.
    #[error("{file}: only one of it and {other_file} is reversed")]
    #[non_exhaustive]
    Orientation {
        /// The later file.
        file: String,
        /// The first file.
        other_file: String,
    },
}

/// Puts `.wdfa` files together, in the order given. Each automaton keeps its bytes and its contigs.
///
/// The files are mapped, as by [`Archive::read`].
///
/// ```
/// use wdfa_build::{Builder, GenomeFiles, MergeError, merge};
///
/// let folder = tempfile::tempdir()?;
/// let mut paths = Vec::new();
/// for contig in ["chr1", "chr2"] {
///     let fasta = folder.path().join(contig).with_extension("fa");
///     std::fs::write(&fasta, format!(">{contig}\nGATTACA\n"))?;
///     let path = fasta.with_extension("wdfa");
///     Builder::new(GenomeFiles::new(fasta)).build()?.save(&path)?;
///     paths.push(path);
/// }
///
/// let merged = merge(&paths)?;
/// assert!(merged.records().iter().map(|record| record.name()).eq(["chr1", "chr2"]));
/// assert!(matches!(merge([&paths[0], &paths[0]]), Err(MergeError::SameContig { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a file cannot be read, or the contigs do not have different names and one orientation.
pub fn merge(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Archive, MergeError> {
    let is_reversed = |record: &Record| record.automaton().is_reversed();
    let mut records: Vec<Record> = Vec::new();
    let mut file_of_contig: HashMap<String, String> = HashMap::new();
    let mut first_file = None;
    for path in paths {
        let input = Input::open(path)?;
        let file = input.name().to_owned();
        for record in Archive::read(input)?.into_records() {
            for contig in record.contigs().map(|(name, _)| name.to_owned()) {
                if contig.is_empty() {
                    return Err(MergeError::Unnamed { file });
                }
                if let Some(other_file) = file_of_contig.insert(contig.clone(), file.clone()) {
                    return Err(MergeError::SameContig { contig, file, other_file });
                }
            }
            let other_file = first_file.get_or_insert_with(|| file.clone());
            if let Some(first) = records.first()
                && is_reversed(first) != is_reversed(&record)
            {
                return Err(MergeError::Orientation { file, other_file: other_file.clone() });
            }
            records.push(record);
        }
    }
    if records.is_empty() { Err(MergeError::Nothing) } else { Ok(Archive::new(records)) }
}
