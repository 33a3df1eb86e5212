//! Output files that appear whole or not at all.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;

const PREFIX: &str = ".wdfa-";
const SUFFIX: &str = ".partial";
/// File systems allow some 255 bytes, so a longer name has no room for a prefix and a suffix.
const MAX_NAME_BYTES: usize = 200;
/// Each try but the last has lost a race with another process.
const CLAIM_TRIES: usize = 8;

/// The hidden files of this process, for the ways of ending that run no destructor.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the hidden files of every [`PendingFile`] of this process.
///
/// Call it before an exit that runs no destructors, such as one after a signal. Hold the result
/// until the process ends: meanwhile, claiming, committing or dropping a pending file blocks.
pub fn discard_pending_files() -> impl Sized {
    let paths = unfinished();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    paths
}

/// A file that is written beside its destination, and then renamed into place.
///
/// Until [`commit`](Self::commit) it is the hidden file `.wdfa-NAME.partial`, and an older file at
/// the destination stays as it is, also for those who have it open. Dropping it deletes it. It is
/// locked, so a destination has one writer at a time, and a file that a killed process left behind
/// can be told from one in use.
///
/// Only a destination that is a mount point is rewritten in place, when the file is committed.
#[derive(Debug)]
pub struct PendingFile {
    handle: Handle,
    hidden: PathBuf,
    destination: PathBuf,
}

impl PendingFile {
    /// Claims `path`, or the file that it links to, and removes what a killed writer left there.
    ///
    /// # Errors
    /// If its folder cannot be written, and with [`ErrorKind::ResourceBusy`] if another writer has
    /// claimed it.
    pub fn claim(path: impl AsRef<Path>) -> io::Result<Self> {
        let destination = Self::resolve(path.as_ref())?;
        let name = destination.file_name().ok_or(ErrorKind::IsADirectory)?;
        let hidden = destination.with_file_name(hidden_name(name));
        let mut registry = unfinished();
        let handle = create_locked(&hidden)?;
        registry.push(hidden.clone());
        if let Some(older) = fs::metadata(&destination).ok().filter(fs::Metadata::is_file) {
            let _ = handle.as_file().set_permissions(older.permissions());
        }
        Ok(Self { handle, hidden, destination })
    }

    /// The absolute path of the file that [`PendingFile::claim`] would replace for `path`. Links
    /// are followed, and the file at their end need not exist.
    ///
    /// # Errors
    /// If that file's folder does not exist, the links form a loop, or they lead to a folder's name.
    pub fn resolve(path: &Path) -> io::Result<PathBuf> {
        let mut path = std::path::absolute(path)?;
        loop {
            // The system follows the links here, and so refuses a loop, or a link that it distrusts.
            match fs::metadata(&path) {
                Ok(_) => return fs::canonicalize(path),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                Err(_) => {}
            }
            if names_folder(&path) {
                return Err(ErrorKind::IsADirectory.into());
            }
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::NotFound)?;
            let folder = fs::canonicalize(folder)?;
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(folder.join(name)),
            }
        }
    }

    /// The name of the destination, if `hidden_name` is the file name of a pending file. For a
    /// destination whose name has over 200 bytes, the result is only a checksum of that name.
    ///
    /// ```
    /// use wdfa_io::PendingFile;
    ///
    /// assert_eq!(PendingFile::destination_name(".wdfa-out.sam.partial"), Some("out.sam"));
    /// assert_eq!(PendingFile::destination_name("out.sam"), None);
    /// ```
    pub fn destination_name(hidden_name: &str) -> Option<&str> {
        hidden_name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)
    }

    /// Waits until the contents are on the disk, so that a power cut cannot empty the destination.
    /// Some network and FUSE file systems have no such call, and there it does nothing.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn sync(&self) -> io::Result<()> {
        sync(self.handle.as_file())
    }

    /// Puts the file in its place. A destination that is a mount point, as a single file that is given
    /// to a container is, cannot be replaced. The contents are then copied into it.
    ///
    /// # Errors
    /// If it cannot be renamed or copied, or someone has removed it.
    pub fn commit(self) -> io::Result<()> {
        let _no_discarding = unfinished();
        if !is_at(&self.handle, &self.hidden) {
            return Err(io::Error::other("another program removed it while it was written"));
        }
        match fs::rename(&self.hidden, &self.destination) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy => self.copy_to_destination(),
            renamed => renamed,
        }
    }

    fn copy_to_destination(&self) -> io::Result<()> {
        let mut contents = File::open(&self.hidden)?;
        let mut destination = File::create(&self.destination)?;
        let copied = io::copy(&mut contents, &mut destination).and_then(|_| sync(&destination));
        // An empty file is plainly no result, where a part of one could pass for the whole.
        copied.inspect_err(|_| drop(destination.set_len(0)))
    }
}

/// Whether a path ends as only that of a folder can, with `/` or `/.`. [`Path::file_name`] overlooks those.
fn names_folder(path: &Path) -> bool {
    let ends_with =
        |name: &OsStr| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes());
    !path.file_name().is_some_and(ends_with)
}

/// Syncs a file, if its file system can.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(error) if means_no_such_call(&error) => Ok(()),
        synced => synced,
    }
}

/// Whether an error says that the file system does not sync, and not that data was lost.
#[cfg(unix)]
fn means_no_such_call(error: &io::Error) -> bool {
    // Linux documents EINVAL. Its FUSE drivers, and the SMB and NFS clients of macOS, give the others.
    let codes = [libc::EINVAL, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::ENOTTY];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(not(unix))]
fn means_no_such_call(error: &io::Error) -> bool {
    error.kind() == ErrorKind::Unsupported
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.handle.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.handle.as_file_mut().flush()
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        let mut registry = unfinished();
        // After a commit, the name may already be the next writer's.
        if is_at(&self.handle, &self.hidden) {
            let _ = fs::remove_file(&self.hidden);
        }
        if let Some(index) = registry.iter().position(|path| *path == self.hidden) {
            registry.swap_remove(index);
        }
    }
}

fn hidden_name(name: &OsStr) -> OsString {
    let mut hidden = OsString::from(PREFIX);
    if name.len() <= MAX_NAME_BYTES {
        hidden.push(name);
    } else {
        hidden.push(format!("{:08x}", crc32fast::hash(name.as_encoded_bytes())));
    }
    hidden.push(SUFFIX);
    hidden
}

/// Whether `path` still names the open file.
fn is_at(handle: &Handle, path: &Path) -> bool {
    Handle::from_path(path).is_ok_and(|found| found == *handle)
}

fn in_use() -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, "another run is writing it")
}

/// Locks a file. On a file system without locks, every file counts as free.
fn lock(file: File) -> io::Result<Handle> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(in_use()),
        Ok(()) | Err(TryLockError::Error(_)) => Handle::from_file(file),
    }
}

fn create_locked(hidden: &Path) -> io::Result<Handle> {
    for _ in 0..CLAIM_TRIES {
        match File::create_new(hidden) {
            Ok(file) => {
                let handle = lock(file)?;
                // Until it was locked, another process could take it for abandoned.
                if is_at(&handle, hidden) {
                    return Ok(handle);
                }
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                match remove_if_abandoned(hidden) {
                    Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                    _ => {}
                }
            }
            Err(error) => return Err(error),
        }
    }
    Err(in_use())
}

fn remove_if_abandoned(hidden: &Path) -> io::Result<()> {
    if !fs::symlink_metadata(hidden)?.is_file() {
        return fs::remove_file(hidden);
    }
    // NFS locks only files that are open for writing, and a read-only file cannot be.
    let file = File::options().write(true).open(hidden).or_else(|_| File::open(hidden))?;
    let handle = lock(file)?;
    if is_at(&handle, hidden) { fs::remove_file(hidden) } else { Ok(()) }
}
