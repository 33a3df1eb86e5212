//! The queries of a command, from its arguments, its files and standard input.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use wdfa_index::Index;
use wdfa_io::{Input, InputError, SequenceBatch, SequenceReader, is_base_code};

use crate::console;
use crate::failure::{Failure, Outcome};
use crate::paths::is_standard;
use crate::source::{check_inputs_open, check_standard_input};

/// Where some queries come from.
pub enum Origin<'a> {
    Argument(&'a str),
    File(&'a Path),
}

/// The queries of some origins, in their order.
pub struct Queries<'a> {
    index: &'a Index,
    origins: std::iter::Peekable<std::vec::IntoIter<Origin<'a>>>,
    /// The file that is being read, with its name.
    file: Option<(SequenceReader, String)>,
}

/// Whether all are bases or IUPAC codes.
pub fn is_bases(letters: &[u8]) -> bool {
    let is_common = |upper: u8| b"ACGTN".iter().fold(false, |is, &base| is | (upper == base));
    // One pass without branches clears nearly every query.
    letters.iter().fold(true, |all, &letter| all & is_common(letter & !0x20))
        || letters.iter().copied().all(is_base_code)
}

impl<'a> Origin<'a> {
    /// An argument of a command that takes only DNA. It names a file if there is one, or if it cannot be bases.
    pub fn of_bases_or_file(argument: &'a str) -> Self {
        let path = Path::new(argument);
        if !is_bases(argument.as_bytes()) {
            return Self::File(path);
        }
        if path.exists() && !path.is_dir() {
            console::note(format_args!(
                "'{argument}' could be bases, but was read as the file of that name"
            ));
            return Self::File(path);
        }
        Self::Argument(argument)
    }
}

/// The origins of the arguments and then the `files`, or standard input if there is neither. `noun` is the
/// command's word for its queries.
pub fn origins<'a>(
    index: &Path,
    arguments: impl Iterator<Item = Origin<'a>>,
    files: &'a [PathBuf],
    noun: &str,
) -> Outcome<Vec<Origin<'a>>> {
    let mut origins: Vec<Origin<'a>> = arguments.collect();
    origins.extend(files.iter().map(|path| Origin::File(path)));
    if origins.is_empty() {
        if std::io::stdin().is_terminal() {
            let advice = format!("give {noun} as arguments, with --patterns, or on standard input");
            return Err(Failure::bad_input(advice));
        }
        origins.push(Origin::File(Path::new("-")));
    }
    check_standard_input(&[&[index], &files_of(&origins)[..]].concat())?;
    Ok(origins)
}

fn files_of<'a>(origins: &[Origin<'a>]) -> Vec<&'a Path> {
    let file = |origin: &Origin<'a>| match *origin {
        Origin::File(path) => Some(path),
        Origin::Argument(_) => None,
    };
    origins.iter().filter_map(file).collect()
}

/// Fails on an argument that is neither bases nor a file. It may be either with a mistake, so the message says both.
pub fn check_are_bases_or_files(arguments: &[String]) -> Outcome<()> {
    let is_neither = |argument: &&String| {
        let path = Path::new(argument);
        !is_bases(argument.as_bytes()) && !is_standard(path) && !path.exists()
    };
    match arguments.iter().find(is_neither) {
        Some(argument) => Err(Failure::bad_input(format!(
            "'{}' is neither a file nor made of bases and IUPAC codes",
            argument.escape_debug()
        ))),
        None => Ok(()),
    }
}

impl<'a> Queries<'a> {
    pub fn new(index: &'a Index, origins: Vec<Origin<'a>>) -> Outcome<Self> {
        check_inputs_open(&files_of(&origins))?;
        Ok(Self { index, origins: origins.into_iter().peekable(), file: None })
    }

    /// The name of the file that the latest batch has come from, unless that had arguments.
    pub fn file_name(&self) -> Option<&str> {
        self.file.as_ref().map(|(_, name)| name.as_str())
    }

    /// The next queries of one file, or of consecutive arguments. The batch is empty after the last origin.
    pub fn next_batch(&mut self) -> Result<SequenceBatch, InputError> {
        loop {
            if let Some((reader, _)) = &mut self.file {
                let batch = reader.next_batch()?;
                if !batch.is_empty() {
                    return Ok(batch);
                }
                reader.notes().iter().for_each(console::note);
                self.file = None;
            }
            let Some(&Origin::File(path)) = self.origins.peek() else {
                return Ok(self.next_arguments());
            };
            self.origins.next();
            let input = Input::open(path)?;
            let name = input.name().to_owned();
            self.file = Some((self.index.read_patterns(input)?, name));
        }
    }

    /// The arguments up to the next file. Each is its own name.
    fn next_arguments(&mut self) -> SequenceBatch {
        let mut batch = SequenceBatch::new();
        while let Some(&Origin::Argument(query)) = self.origins.peek() {
            batch.push(query.as_bytes(), query.as_bytes());
            self.origins.next();
        }
        batch
    }
}
