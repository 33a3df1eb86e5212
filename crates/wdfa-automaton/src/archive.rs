//! The `.wdfa` container. `docs/formats.md` gives its bytes.

use std::io::{self, Read, Write};

use bincode::config::Config;
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wdfa_io::{Cause, Hint, Input, InputError};

use crate::attachments::Tag;
use crate::record::Record;
use crate::storage::{self, ALIGNMENT, Bytes};

pub(crate) const MAGIC: [u8; 8] = *b"\x89WDFA\r\n\x1a";
/// A file gets the lowest version that can hold it, so that older releases read all that they can.
const FIRST_VERSION: u32 = 1;
const VERSION_WITH_OPEN_STATES_AND_MEMBERS: u32 = 2;
const LATEST_VERSION: u32 = VERSION_WITH_OPEN_STATES_AND_MEMBERS;
const HEADER_BYTES: usize = 24;
const MAX_DIRECTORY_BYTES: usize = 1 << 30;

/// The contents of a `.wdfa` file: a Wheeler DFA for each contig or each set of joined contigs, or a
/// single one with no name.
#[derive(Clone, Debug)]
pub struct Archive {
    records: Vec<Record>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    magic: [u8; 8],
    version: u32,
    directory_checksum: u32,
    directory_bytes: u64,
}

/// A directory entry. Its name is a section too, so that no length in it can size an allocation.
#[derive(Serialize, Deserialize)]
struct Section {
    tag: Tag,
    checksum: u32,
    bytes: u64,
}

const SECTION_BYTES: usize = 16;

fn config() -> impl Config {
    bincode::config::standard().with_fixed_int_encoding().with_limit::<4096>()
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, config()).expect("plain fields always encode")
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    bincode::serde::decode_from_slice(bytes, config()).ok().map(|(value, _)| value)
}

fn padding(offset: usize) -> usize {
    offset.next_multiple_of(ALIGNMENT) - offset
}

/// The lowest version of the format that can hold `record`.
fn version_of(record: &Record) -> u32 {
    let is_plain = record.automaton().depth().is_none() && record.members().is_empty();
    if is_plain { FIRST_VERSION } else { VERSION_WITH_OPEN_STATES_AND_MEMBERS }
}

impl Archive {
    /// An archive of these records, in this order. With none, it cannot be written.
    pub fn new(records: Vec<Record>) -> Self {
        Self { records }
    }

    /// The records.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The records, by value.
    pub fn into_records(self) -> Vec<Record> {
        self.records
    }

    /// The bytes that [`Archive::write`] writes.
    pub fn file_bytes(&self) -> u64 {
        let lens = self.records.iter().flat_map(Record::sections).map(|(_, bytes)| bytes.len());
        let lens: Vec<usize> = lens.collect();
        let directory_end = HEADER_BYTES + lens.len() * SECTION_BYTES;
        lens.iter().fold(directory_end, |offset, len| offset + padding(offset) + len) as u64
    }

    /// Writes the file, without seeking.
    ///
    /// # Errors
    /// If the output fails, and with [`io::ErrorKind::InvalidInput`] if there is no record, since
    /// no file can be without one.
    pub fn write(&self, output: impl Write) -> io::Result<()> {
        Self::write_each(self.records.len(), |number| Ok(self.records[number].clone()), output)
    }

    /// Writes a file whose records need not all be in memory at once.
    ///
    /// `fetch` gets the number of a record, from 0. It is called twice for each, first for the
    /// directory and then for the contents, and must give the same record both times.
    ///
    /// # Errors
    /// As [`Archive::write`], and if `fetch` fails.
    pub fn write_each(
        record_count: usize,
        mut fetch: impl FnMut(usize) -> io::Result<Record>,
        mut output: impl Write,
    ) -> io::Result<()> {
        if record_count == 0 {
            let message = "a .wdfa file needs at least one automaton";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        let mut directory = Vec::new();
        let mut version = FIRST_VERSION;
        for number in 0..record_count {
            let record = fetch(number)?;
            version = version.max(version_of(&record));
            for (tag, bytes) in record.sections() {
                let checksum = crc32fast::hash(&bytes);
                directory.extend(encode(&Section { tag, checksum, bytes: bytes.len() as u64 }));
            }
        }
        output.write_all(&encode(&Header {
            magic: MAGIC,
            version,
            directory_checksum: crc32fast::hash(&directory),
            directory_bytes: directory.len() as u64,
        }))?;
        output.write_all(&directory)?;
        let mut offset = HEADER_BYTES + directory.len();
        for number in 0..record_count {
            for (_, bytes) in fetch(number)?.sections() {
                output.write_all(&[0; ALIGNMENT][..padding(offset)])?;
                output.write_all(&bytes)?;
                offset += padding(offset) + bytes.len();
            }
        }
        Ok(())
    }

    /// Opens a file, and checks every byte of it.
    ///
    /// A plain file is mapped, not copied. It may be deleted, or replaced by renaming, but if it is
    /// rewritten in place while any part of the result lives, the process may crash. Where that
    /// can happen, use [`Archive::read_copy`].
    ///
    /// # Errors
    /// If it cannot be read, is no `.wdfa` file, is damaged, or has a later version.
    pub fn read(input: Input) -> Result<Self, InputError> {
        check_magic(&input)?;
        match input.plain_file().and_then(|file| storage::map(file).ok()) {
            Some(mapped) => Self::parse(&mapped).map_err(|cause| input.error(cause)),
            None => Self::read_copy(input),
        }
    }

    /// Reads a file into memory, so that nothing that later happens to it can matter.
    ///
    /// # Errors
    /// As [`Archive::read`].
    pub fn read_copy(mut input: Input) -> Result<Self, InputError> {
        check_magic(&input)?;
        let metadata = input.plain_file().and_then(|file| file.metadata().ok());
        let expected_bytes = metadata.map_or(0, |metadata| metadata.len());
        let copy = storage::read_aligned(&mut input, expected_bytes as usize);
        let copy = copy.map_err(|error| input.error(error.into()))?;
        Self::parse(&copy).map_err(|cause| input.error(cause))
    }

    /// A checksum that stands for the contents of a whole `.wdfa` file. The file is read once, in
    /// little memory.
    ///
    /// The result is `None` if the file cannot be read, is cut short, or has a section that does
    /// not match its own checksum.
    pub fn checked_fingerprint(mut file: impl Read) -> Option<u32> {
        let mut take = |len: u64| {
            let mut bytes = Vec::new();
            file.by_ref().take(len).read_to_end(&mut bytes).ok()?;
            (bytes.len() as u64 == len).then_some(bytes)
        };
        let header: Header = decode(&take(HEADER_BYTES as u64)?)?;
        let directory = take(header.directory_bytes)?;
        let mut offset = HEADER_BYTES + directory.len();
        for entry in directory.chunks(SECTION_BYTES) {
            let section: Section = decode(entry)?;
            offset += take(padding(offset) as u64)?.len();
            let mut checksum = crc32fast::Hasher::new();
            for start in (0..section.bytes).step_by(1 << 20) {
                let chunk = take((section.bytes - start).min(1 << 20))?;
                checksum.update(&chunk);
                offset += chunk.len();
            }
            (checksum.finalize() == section.checksum).then_some(())?;
        }
        Some(crc32fast::hash(&directory))
    }

    /// The fingerprint that the header at the start of `head` states, or `None` if there is no
    /// `.wdfa` header. For a sound file it equals [`Archive::checked_fingerprint`].
    pub fn claimed_fingerprint(head: &[u8]) -> Option<u32> {
        let header: Header = decode(head)?;
        (header.magic == MAGIC).then_some(header.directory_checksum)
    }

    fn parse(file: &Bytes) -> Result<Self, Cause> {
        let (version, sections) = split(file)?;
        let records = Record::divide(&sections);
        let records = records.par_iter().map(|sections| Record::from_sections(sections));
        let records = records.collect::<Option<Vec<_>>>().filter(|records| !records.is_empty());
        let Some(records) = records else {
            return Err(Cause::Damaged("its sections do not describe an automaton".into()));
        };
        if records.iter().any(|record| version_of(record) > version) {
            return Err(Cause::Damaged(format!(
                "it has open states or joined contigs, which version {version} cannot"
            )));
        }
        Ok(Self { records })
    }
}

/// Looks at the start alone, so that an endless stream of something else is not read.
fn check_magic(input: &Input) -> Result<(), InputError> {
    if input.head().starts_with(&MAGIC) {
        return Ok(());
    }
    let cause = Cause::Invalid("this is not a .wdfa file".into());
    Err(input.error(cause).with_hint(Hint::BuildAnIndex))
}

/// The version of a file, and its sections.
fn split(file: &Bytes) -> Result<(u32, Vec<(Tag, Bytes)>), Cause> {
    let cut = || Cause::Damaged(format!("it is cut short at {} bytes", file.len()));
    let header: Header = decode(file).ok_or_else(cut)?;
    if header.version > LATEST_VERSION {
        return Err(Cause::NewerVersion { found: header.version, supported: LATEST_VERSION });
    }
    let directory_bytes = header.directory_bytes as usize;
    if header.version == 0 || directory_bytes > MAX_DIRECTORY_BYTES {
        return Err(Cause::Damaged("its header is impossible".into()));
    }
    let mut offset = HEADER_BYTES + directory_bytes;
    let directory = file.get(HEADER_BYTES..offset).ok_or_else(cut)?;
    if crc32fast::hash(directory) != header.directory_checksum {
        return Err(Cause::Damaged("the checksum of its directory does not match".into()));
    }
    let mut sections = Vec::new();
    for entry in directory.chunks(SECTION_BYTES) {
        let Section { tag, checksum, bytes } = decode(entry).ok_or_else(cut)?;
        let start = offset + padding(offset);
        let end =
            start.checked_add(bytes as usize).filter(|&end| end <= file.len()).ok_or_else(cut)?;
        if crc32fast::hash(&file[start..end]) != checksum
            || file[offset..start].iter().any(|&b| b != 0)
        {
            let tag = tag.escape_ascii();
            return Err(Cause::Damaged(format!("the checksum of section {tag} does not match")));
        }
        sections.push((tag, file.slice(start..end)));
        offset = end;
    }
    if offset < file.len() {
        return Err(Cause::Damaged(format!("{} bytes follow its end", file.len() - offset)));
    }
    Ok((header.version, sections))
}
