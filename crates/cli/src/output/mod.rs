//! A command's outputs: claimed before the work, and put in place together after it.

mod stream;

use std::io::{self, BufWriter, ErrorKind, IntoInnerError, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use stream::Stream;
use wdfa_automaton::formats::WriteError;
use wdfa_io::{Codec, Compressor, PendingFile};

use crate::failure::{Failure, Outcome};
use crate::paths::{self, is_standard};
use crate::process::mapped;

const BUFFER_BYTES: usize = 1 << 18;

/// Dropping them leaves the older files as they were.
pub struct Outputs {
    all: Vec<Output>,
}

struct Output {
    path: PathBuf,
    sink: Sink,
    state: State,
}

enum Sink {
    Stream(Stream),
    File(PendingFile),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unwritten,
    Written,
    /// Its reader had seen enough, and left.
    Abandoned,
}

fn name_of(path: &Path) -> String {
    if is_standard(path) { "standard output".into() } else { path.display().to_string() }
}

pub fn refusal(path: &Path, reason: impl std::fmt::Display) -> Failure {
    // The fault may lie where a link leads. The link of a stream such as /dev/stdout would tell nothing.
    let target = std::fs::read_link(path).ok().filter(|_| !path.starts_with("/dev"));
    let link = target.map(|target| format!(", a link to {}", target.display())).unwrap_or_default();
    Failure::bad_input(format!("cannot write {}{link}: {reason}", name_of(path)))
}

/// Refuses a name that promises a format other than those with the `fitting` extensions. `holds` says
/// what the output is.
pub fn check_name(path: &Path, fitting: &[&str], holds: &str) -> Outcome<()> {
    match paths::promises_other_format(path, fitting) {
        true => Err(refusal(path, format_args!("{holds}, and the name says otherwise"))),
        false => Ok(()),
    }
}

fn is_among(path: &Path, inputs: &[&Path]) -> bool {
    let identity = |path: &Path| match is_standard(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    };
    let Some(output) = identity(path) else { return false };
    inputs.iter().any(|input| identity(input).as_ref() == Some(&output))
}

impl Outputs {
    /// Refuses outputs that cannot be written, that another run is writing, or that would destroy
    /// something.
    pub fn claim<'a>(paths: impl IntoIterator<Item = &'a Path>, inputs: &[&Path]) -> Outcome<Self> {
        // Streams come first: a `/dev/fd/N` that is not open must not find one of the files below.
        let mut streams = Vec::new();
        for path in paths {
            streams.push((path, Stream::at(path).map_err(|error| refusal(path, error))?));
        }
        let mut all = Vec::new();
        let mut taken = Vec::new();
        for (path, stream) in streams {
            if !is_standard(path) && is_among(path, inputs) {
                return Err(refusal(path, "it is also an input"));
            }
            if path.is_dir() || path.to_string_lossy().ends_with('/') {
                return Err(refusal(path, "it is a folder"));
            }
            if paths::promises_unwritten_packing(path) {
                return Err(refusal(
                    path,
                    "an output can be compressed only as .gz, .zst, .xz or .bz2",
                ));
            }
            let place = match stream {
                Some(_) => path.to_owned(),
                None => PendingFile::resolve(path).map_err(|error| refusal(path, error))?,
            };
            if taken.contains(&place) && place != Path::new("/dev/null") {
                return Err(refusal(path, "two outputs would go there"));
            }
            taken.push(place);
            let sink = match stream {
                Some(stream) => Sink::Stream(stream),
                None => Sink::File(PendingFile::claim(path).map_err(|error| refusal(path, error))?),
            };
            all.push(Output { path: path.to_owned(), sink, state: State::Unwritten });
        }
        Ok(Self { all })
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.all.iter().any(|output| output.path == path && matches!(output.sink, Sink::File(_)))
    }

    /// Whether the reader of this stream left before its end.
    pub fn was_abandoned(&self, path: &Path) -> bool {
        self.all.iter().any(|output| output.path == path && output.state == State::Abandoned)
    }

    /// Writes a claimed file aside, or a stream at once. It is compressed if its name says so.
    /// A reader that leaves ends its own stream, and nothing else.
    pub fn write<E: Into<WriteError>>(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Outcome<()> {
        let output = self.all.iter_mut().find(|output| output.path == path);
        let output = output.expect("a command claims all its outputs");
        output.state = match output.fill(|writer| contents(writer).map_err(Into::into)) {
            Ok(()) => State::Written,
            Err(WriteError::Io(error)) if error.kind() == ErrorKind::BrokenPipe => State::Abandoned,
            Err(error) => return Err(refusal(path, error)),
        };
        Ok(())
    }

    /// Puts the files that were written in place.
    pub fn commit(self) -> Outcome<()> {
        mapped::check_unchanged()?;
        for output in self.all {
            if let (Sink::File(file), State::Written) = (output.sink, output.state) {
                file.commit().map_err(|error| refusal(&output.path, error))?;
            }
        }
        Ok(())
    }
}

impl Output {
    fn fill(
        &mut self,
        contents: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        let codec = Codec::of_name(&self.path);
        match &mut self.sink {
            Sink::Stream(stream) => encode(&mut stream.open()?, codec, contents),
            Sink::File(file) => {
                encode(file, codec, contents)?;
                Ok(file.sync()?)
            }
        }
    }
}

fn encode(
    output: &mut dyn Write,
    codec: Option<Codec>,
    contents: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, Compressor::new(output, codec)?);
    contents(&mut buffered)?;
    buffered.into_inner().map_err(IntoInnerError::into_error)?.finish()?;
    Ok(())
}

/// Writes a value as indented JSON and a line end.
pub fn json(output: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *output, value)?;
    writeln!(output)
}
