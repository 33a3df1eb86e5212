//! Noticing that a mapped `.wdfa` file has been rewritten in place.
//!
//! What is read from it then is noise, which may end in a wrong answer, a panic, a fault or a loop.
//! So the files are checked before any answer is given, on a panic, and by the sentinel.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use wdfa_build::{Format, Input};

use super::{end_with, system};
use crate::failure::{Failure, Outcome};
use crate::output::is_standard;

static FILES: Mutex<Vec<Watched>> = Mutex::new(Vec::new());

struct Watched {
    path: PathBuf,
    before: Metadata,
}

impl Watched {
    /// A file that was deleted, or replaced by renaming, lives on unchanged for those who map it.
    fn has_changed(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|now| {
            let is_as_before = now.len() == self.before.len()
                && now.modified().ok() == self.before.modified().ok();
            is_same_file(&now, &self.before) && !is_as_before
        })
    }
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    one.dev() == other.dev() && one.ino() == other.ino()
}

/// Other systems do not let a mapped file be rewritten.
#[cfg(not(unix))]
fn is_same_file(_one: &Metadata, _other: &Metadata) -> bool {
    false
}

/// Call this before opening a file that may be an index.
pub fn watch(path: &Path) {
    let is_plain = |found: &Metadata| found.is_file() && !is_standard(path);
    let Some(before) = fs::metadata(path).ok().filter(is_plain) else { return };
    let format = Input::open(path).and_then(|input| Format::detect(&input));
    if !matches!(format, Ok(Format::Wdfa)) {
        return;
    }
    static HOOKS: Once = Once::new();
    HOOKS.call_once(|| {
        system::pause_on_faults();
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match check_unchanged() {
            Ok(()) => report_panic(panic),
            Err(failure) => end_with(|| failure),
        }));
    });
    let watched = Watched { path: path.to_owned(), before };
    FILES.lock().unwrap_or_else(PoisonError::into_inner).push(watched);
}

pub fn check_unchanged() -> Outcome<()> {
    let files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(changed) = files.iter().find(|file| file.has_changed()) else { return Ok(()) };
    let name = changed.path.display();
    Err(Failure::bad_input(format!("{name}: the index changed while it was read"))
        .and("To replace an index that is in use, write the new one beside it and rename it."))
}
