//! The records of finished contigs: in memory up to an allowance, and beyond it in a temporary
//! file.
//!
//! With a fixed allowance, the memory for a contig never depends on which others happen to be
//! finished. That lets a resumed run, or one on more threads, prune exactly as a fresh one does.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use wdfa_automaton::{Archive, Record};
use wdfa_io::Input;

/// What a record takes in memory besides its sections: its alphabet, and the lists that hold them.
const RECORD_OVERHEAD_BYTES: u64 = 2048;

#[derive(Debug)]
pub(crate) struct RecordStore {
    /// Where each record is, by the place in the input of its first contig.
    locations: BTreeMap<usize, Location>,
    /// The contigs in memory, the largest first as a rule, since they are built in that order.
    in_memory: VecDeque<usize>,
    bytes_in_memory: u64,
    /// The folder in which the temporary file is made, without a name.
    folder: PathBuf,
    file: Option<Mutex<File>>,
}

#[derive(Clone, Debug)]
enum Location {
    Memory(Box<Record>),
    /// The record is in these bytes of the file, as an archive with no other record.
    File(Range<u64>),
}

fn bytes_of(record: &Record) -> u64 {
    record.stored_bytes() + RECORD_OVERHEAD_BYTES
}

impl RecordStore {
    pub(crate) fn new(folder: PathBuf) -> Self {
        let locations = BTreeMap::new();
        Self { locations, in_memory: Default::default(), bytes_in_memory: 0, folder, file: None }
    }

    pub(crate) fn folder(&self) -> &std::path::Path {
        &self.folder
    }

    pub(crate) fn len(&self) -> usize {
        self.locations.len()
    }

    /// The number of each record, in the order of the input.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> {
        self.locations.keys().copied()
    }

    pub(crate) fn put(&mut self, number: usize, record: Record) {
        self.bytes_in_memory += bytes_of(&record);
        self.in_memory.push_back(number);
        self.locations.insert(number, Location::Memory(Box::new(record)));
    }

    /// Moves records to the file until those in memory take at most `allowance` bytes.
    pub(crate) fn shrink_to(&mut self, allowance: u64) -> io::Result<()> {
        while self.bytes_in_memory > allowance {
            let Some(number) = self.in_memory.pop_front() else { break };
            let record = self.get(number)?;
            self.bytes_in_memory -= bytes_of(&record);
            let bytes = self.append(record)?;
            self.locations.insert(number, Location::File(bytes));
        }
        Ok(())
    }

    /// Returns a finished contig's record, reading it back from the file if need be.
    pub(crate) fn get(&self, number: usize) -> io::Result<Record> {
        match (self.locations.get(&number), &self.file) {
            (Some(Location::Memory(record)), _) => Ok(Record::clone(record)),
            (Some(Location::File(bytes)), Some(file)) => {
                // A clone of the file shares its position, so the lock is held until the record is
                // read.
                let file = file.lock().unwrap_or_else(PoisonError::into_inner);
                let mut reader = file.try_clone()?;
                reader.seek(SeekFrom::Start(bytes.start))?;
                let input =
                    Input::from_reader("a finished contig", reader.take(bytes.end - bytes.start));
                let archive = input.and_then(Archive::read).map_err(io::Error::other)?;
                Ok(archive.into_records().swap_remove(0))
            }
            _ => Err(io::Error::other("a contig is not finished")),
        }
    }

    /// Writes `record` at the end of the file, which is made on first use, and returns its bytes
    /// there.
    fn append(&mut self, record: Record) -> io::Result<Range<u64>> {
        let file = match &mut self.file {
            Some(file) => file,
            empty => empty.insert(Mutex::new(tempfile::tempfile_in(&self.folder)?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        let mut output = BufWriter::new(&mut *file);
        Archive::new(vec![record]).write(&mut output)?;
        output.flush()?;
        Ok(start..output.stream_position()?)
    }
}
