//! Output files, which appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;
use tempfile::{NamedTempFile, TempPath};
use wdfa_automaton::formats::WriteError;

use crate::failure::{Failure, Outcome};

const BUFFER_BYTES: usize = 1 << 18;
pub const ASIDE_PREFIX: &str = ".wdfa-";

/// The files being written aside, for the ways of ending that run no destructor.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the unfinished files. No other can be started while the result is held.
pub fn discard_all() -> MutexGuard<'static, Vec<PathBuf>> {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    paths
}

pub fn clean_up_on_signals() -> Outcome<()> {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
        // Once it is caught, passing the limit on file size is an ordinary write error.
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])
            .map_err(Failure::no_threads)?;
        let listen = move || {
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let _no_more_output = discard_all();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        };
        std::thread::Builder::new()
            .stack_size(1 << 17)
            .spawn(listen)
            .map_err(Failure::no_threads)?;
    }
    Ok(())
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Standard output, a device or a pipe: nothing that could be replaced.
pub fn is_stream(path: &Path) -> bool {
    is_standard(path)
        || path == Path::new("/dev/stdout")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that `path` names, through links, whether or not it exists.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let absolute = std::path::absolute(path)?;
        match (absolute.parent(), absolute.file_name()) {
            (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
            _ => Err(error),
        }
    })
}

/// Refuses, before any work, outputs that cannot be written or that would destroy something.
pub fn check_destinations<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: &[&Path],
) -> Outcome<()> {
    let identity = |path: &Path| match is_standard(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    };
    let mut taken = Vec::new();
    for path in outputs {
        let refuse = |reason: &str| {
            Err(Failure::bad_input(format!("cannot write {}: {reason}", path.display())))
        };
        let mut place = path.to_owned();
        if !is_stream(path) {
            if path.is_dir() || path.to_string_lossy().ends_with('/') {
                return refuse("it is a folder");
            }
            if identity(path).is_some_and(|own| {
                inputs.iter().any(|input| identity(input).as_ref() == Some(&own))
            }) {
                return refuse("it is also an input");
            }
            place = Aside::create(path)
                .map_err(|error| Failure::writing(path.display(), &error))?
                .0
                .destination
                .clone();
        }
        if taken.contains(&place) && place != Path::new("/dev/null") {
            return refuse("two outputs would go there");
        }
        taken.push(place);
    }
    Ok(())
}

/// A file beside its destination. Dropping it deletes it.
struct Aside {
    path: Option<TempPath>,
    registered: PathBuf,
    destination: PathBuf,
}

impl Aside {
    fn create(path: &Path) -> io::Result<(Self, File)> {
        let destination = resolve(path)?;
        let mut registry = unfinished();
        // Made like any file, so that the umask applies, and errors do not name the scratch file.
        let create = |path: &Path| File::create_new(path);
        let folder = destination.parent().unwrap_or(&destination);
        let file: NamedTempFile =
            tempfile::Builder::new().prefix(ASIDE_PREFIX).make_in(folder, create)?;
        if let Ok(older) = fs::metadata(&destination) {
            let _ = file.as_file().set_permissions(older.permissions());
        }
        let (file, path) = file.into_parts();
        registry.push(path.to_path_buf());
        Ok((Self { registered: path.to_path_buf(), path: Some(path), destination }, file))
    }
}

impl Drop for Aside {
    fn drop(&mut self) {
        self.path = None;
        unfinished().retain(|path| *path != self.registered);
    }
}

/// A command's outputs, which take their places together.
#[derive(Default)]
pub struct Outputs {
    ready: Vec<Aside>,
    is_scratch: bool,
}

impl Outputs {
    /// For files that carry a checksum and can be made again, so need not reach the disk first.
    pub fn scratch() -> Self {
        Self { ready: Vec::new(), is_scratch: true }
    }

    /// Writes a file aside, or a stream at once. A name that ends in `.gz` is compressed.
    pub fn write<E: Into<WriteError>>(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Outcome<()> {
        let name =
            if is_standard(path) { "standard output".into() } else { path.display().to_string() };
        self.try_write(path, |output| contents(output).map_err(Into::into)).map_err(|error| {
            match error {
                WriteError::Io(error) => Failure::writing(name, &error),
                other => Failure::bad_input(format!("cannot write {name}: {other}")),
            }
        })
    }

    pub fn commit(self) -> Outcome<()> {
        for mut aside in self.ready {
            if let Some(Err(failed)) =
                aside.path.take().map(|path| path.persist(&aside.destination))
            {
                return Err(Failure::writing(aside.destination.display(), &failed.error));
            }
        }
        Ok(())
    }

    fn try_write(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        let fill = |output: &mut dyn Write| -> Result<(), WriteError> {
            let buffered = |output: &mut dyn Write| -> Result<(), WriteError> {
                let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
                contents(&mut output)?;
                Ok(output.flush()?)
            };
            if path.extension().is_none_or(|extension| extension != "gz") {
                return buffered(output);
            }
            let mut compressor =
                flate2::write::GzEncoder::new(output, flate2::Compression::default());
            buffered(&mut compressor)?;
            Ok(compressor.try_finish()?)
        };
        if is_standard(path) {
            return fill(&mut io::stdout().lock());
        } else if is_stream(path) {
            return fill(&mut File::options().append(true).open(path)?);
        }
        let (aside, mut file) = Aside::create(path)?;
        fill(&mut file)?;
        if !self.is_scratch {
            file.sync_data()?;
        }
        self.ready.push(aside);
        Ok(())
    }
}

/// Writes a value as indented JSON and a line end.
pub fn json(output: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *output, value)?;
    writeln!(output)
}
