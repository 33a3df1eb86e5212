//! Outputs that are written as they come, and can never be replaced: pipes, devices, and whatever
//! the shell has opened.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::paths::is_standard;

/// The most links that the kernel follows too.
const MAX_LINKS: usize = 40;

pub enum Stream {
    Output,
    Error,
    /// Another descriptor of this process.
    Open(File),
    /// A device or a named pipe. Opening a pipe waits for its reader, so that is put off.
    Unopened(PathBuf),
}

/// The descriptor that `path` names, as `/dev/stderr` and `/dev/fd/3` do, through any links.
fn descriptor(path: &Path) -> Option<u32> {
    let descriptors =
        fs::canonicalize("/dev/fd").or_else(|_| fs::canonicalize("/proc/self/fd")).ok()?;
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(path.parent()?).ok()?;
        if folder == descriptors {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

fn open_to_append(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

impl Stream {
    /// The stream that `path` names, unless it is an ordinary file or nothing yet.
    pub fn at(path: &Path) -> io::Result<Option<Self>> {
        let is_special = |found: fs::Metadata| !found.is_file() && !found.is_dir();
        Ok(match descriptor(path) {
            _ if is_standard(path) => Some(Self::Output),
            Some(1) => Some(Self::Output),
            Some(2) => Some(Self::Error),
            Some(_) => Some(Self::of_descriptor(open_to_append(path)?)?),
            None if fs::metadata(path).is_ok_and(is_special) => Some(Self::Unopened(path.into())),
            None => None,
        })
    }

    /// Opening a descriptor again gives it a position of its own. After `3>&2`, the messages that
    /// follow would be written over it, so there it shares standard error's.
    fn of_descriptor(file: File) -> io::Result<Self> {
        let handle = Handle::from_file(file.try_clone()?)?;
        let is = |other: io::Result<Handle>| other.is_ok_and(|other| other == handle);
        Ok(if is(Handle::stderr()) {
            Self::Error
        } else if is(Handle::stdout()) {
            Self::Output
        } else {
            Self::Open(file)
        })
    }

    pub fn open(&self) -> io::Result<Box<dyn Write + '_>> {
        Ok(match self {
            Self::Output => Box::new(io::stdout().lock()),
            Self::Error => Box::new(io::stderr()),
            Self::Open(file) => Box::new(file),
            Self::Unopened(path) => Box::new(open_to_append(path)?),
        })
    }
}
