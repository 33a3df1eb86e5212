//! One file that holds all the finished parts of a build, each after its key and its length.
//!
//! A file for each part would cost a genome of 100,000 scaffolds more than building them does. Parts are only
//! appended, and never synced. Each has checksums of its own, so one that a crash has damaged is built again.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use wdfa_automaton::Archive;
use wdfa_io::Input;

/// The key, and then the length of the part.
const HEADER_BYTES: u64 = 16 + 8;

#[derive(Debug)]
pub(crate) struct PartLog {
    path: PathBuf,
    /// The bytes of the latest part with each key, of those that earlier runs have left.
    earlier: HashMap<u128, Range<u64>>,
    /// Where the last whole part ends.
    end: u64,
    /// The file is opened for writing when the first part is appended.
    writer: Option<BufWriter<File>>,
}

impl PartLog {
    /// Lists the parts in the file at `path`, up to the first that is cut short. The file need not exist.
    pub(crate) fn open(path: PathBuf) -> Self {
        let mut log = Self { path, earlier: HashMap::new(), end: 0, writer: None };
        // Whatever cannot be read is built again.
        let _ = log.list_parts();
        log
    }

    fn list_parts(&mut self) -> io::Result<()> {
        let file = File::open(&self.path)?;
        let file_len = file.metadata()?.len();
        let mut reader = BufReader::new(file);
        loop {
            let (mut key, mut len) = ([0; 16], [0; 8]);
            reader.read_exact(&mut key)?;
            reader.read_exact(&mut len)?;
            let start = self.end + HEADER_BYTES;
            let len = u64::from_le_bytes(len);
            if len > file_len.saturating_sub(start) {
                return Ok(());
            }
            reader.seek_relative(len as i64)?;
            self.end = start + len;
            self.earlier.insert(u128::from_le_bytes(key), start..self.end);
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The part that an earlier run has left with this key, unless it is damaged.
    pub(crate) fn read(&self, key: u128) -> Option<Archive> {
        let bytes = self.earlier.get(&key)?;
        let mut file = File::open(&self.path).ok()?;
        file.seek(SeekFrom::Start(bytes.start)).ok()?;
        let input =
            Input::from_reader("a finished part", file.take(bytes.end - bytes.start)).ok()?;
        Archive::read_copy(input).ok()
    }

    /// Appends a part. The file's folder is made if need be.
    pub(crate) fn append(&mut self, key: u128, part: &Archive) -> io::Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            unopened => unopened.insert(open_at(&self.path, self.end)?),
        };
        writer.write_all(&key.to_le_bytes())?;
        writer.write_all(&part.file_bytes().to_le_bytes())?;
        part.write(&mut *writer)?;
        // A signal ends the process without flushing, and what is finished must outlive that.
        writer.flush()
    }
}

/// Opens the file for appending after its first `len` bytes.
fn open_at(path: &Path, len: u64) -> io::Result<BufWriter<File>> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)?;
    }
    let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
    file.set_len(len)?;
    file.seek(SeekFrom::Start(len))?;
    Ok(BufWriter::new(file))
}
