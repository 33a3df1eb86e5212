//! Noticing that a mapped `.wdfa` file has been rewritten in place.
//!
//! What is read from it then is noise, which may end in a wrong answer, a panic, a fault or a loop.
//! So the files are checked before any answer is given, on a panic, and by the sentinel.

use std::fs::{self, File, Metadata};
use std::io::Seek;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use wdfa_build::{Archive, Input};

use super::shutdown::end_with;
use super::system;
use crate::failure::{Failure, Outcome};
use crate::paths::is_standard;

/// An open file can be followed when it is renamed. But a merge may have more files than a process
/// may keep open, so those beyond this many are known only by their paths.
const MAX_OPEN_FILES: usize = 64;

static FILES: Mutex<Vec<Watched>> = Mutex::new(Vec::new());

fn files() -> MutexGuard<'static, Vec<Watched>> {
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Watched {
    path: PathBuf,
    file: Option<File>,
    before: Metadata,
    fingerprint: u32,
}

impl Watched {
    fn has_changed(&mut self) -> bool {
        let now = match &self.file {
            Some(file) => file.metadata(),
            None => fs::metadata(&self.path),
        };
        // A file that was deleted, or replaced by renaming, lives on unchanged for those who map it.
        let Some(now) = now.ok().filter(|now| is_same_file(now, &self.before)) else {
            return false;
        };
        if now.len() != self.before.len() {
            return true;
        }
        if now.modified().ok() == self.before.modified().ok() {
            return false;
        }
        // Workflow tools touch files, so a new time alone proves nothing.
        let is_intact = self.read_fingerprint() == Some(self.fingerprint);
        if is_intact {
            self.before = now;
        }
        !is_intact
    }

    fn read_fingerprint(&self) -> Option<u32> {
        let file = self.file.as_ref().map_or_else(|| File::open(&self.path), File::try_clone);
        let mut file = file.ok()?;
        file.rewind().ok()?;
        Archive::checked_fingerprint(file)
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
    let Ok(input) = Input::open(path) else { return };
    let Some(file) = input.plain_file() else { return };
    let Some(fingerprint) = Archive::claimed_fingerprint(input.head()) else { return };
    static HOOKS: Once = Once::new();
    HOOKS.call_once(|| {
        system::handlers::pause_on_faults();
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match check_unchanged() {
            Ok(()) => report_panic(panic),
            Err(failure) => end_with(|| failure),
        }));
    });
    let mut files = files();
    let file = file.try_clone().ok().filter(|_| files.len() < MAX_OPEN_FILES);
    files.push(Watched { path: path.to_owned(), file, before, fingerprint });
}

pub fn check_unchanged() -> Outcome<()> {
    let changed = files().iter_mut().find_map(|file| file.has_changed().then(|| file.path.clone()));
    let Some(changed) = changed else { return Ok(()) };
    let name = changed.display();
    Err(Failure::bad_input(format!("{name}: the index changed while it was read"))
        .and("To replace an index that is in use, write the new one beside it and rename it."))
}
