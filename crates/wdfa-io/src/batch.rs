//! Many short sequences in one buffer, so that reading them allocates next to nothing.

use std::ops::Range;

/// A reader ends a batch once it has this many sequences, or this many bytes.
const FULL_SEQUENCES: usize = 1 << 14;
const FULL_BYTES: usize = 1 << 23;

/// Sequences with their names, in the order that they were read.
#[derive(Clone, Debug, Default)]
pub struct SequenceBatch {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

/// One sequence of a [`SequenceBatch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence<'a> {
    /// The first word of its header. A plain line is its own name.
    pub name: &'a [u8],
    /// The rest of its header, without the white space around that.
    pub comment: &'a [u8],
    /// Its letters, as the file spells them.
    pub letters: &'a [u8],
    /// One for each letter, if it is from FASTQ, and otherwise none.
    pub qualities: &'a [u8],
}

/// Where a sequence's parts are in the batch's bytes.
#[derive(Clone, Debug)]
struct Entry {
    name: Range<usize>,
    comment: Range<usize>,
    letters: Range<usize>,
    qualities: Range<usize>,
}

impl SequenceBatch {
    /// No sequences yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of sequences.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no sequence.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The sequence with this number, from 0.
    pub fn get(&self, number: usize) -> Option<Sequence<'_>> {
        self.entries.get(number).map(|entry| self.sequence(entry))
    }

    /// All the sequences.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Sequence<'_>> {
        self.entries.iter().map(|entry| self.sequence(entry))
    }

    /// Adds a sequence.
    pub fn push(&mut self, name: &[u8], letters: &[u8]) {
        self.push_with_comment(name, b"", letters);
    }

    pub(crate) fn push_with_comment(&mut self, name: &[u8], comment: &[u8], letters: &[u8]) {
        let name = self.append(name);
        let comment = self.append(comment);
        let letters = self.append(letters);
        self.entries.push(Entry { name, comment, letters, qualities: 0..0 });
    }

    /// Adds letters to the latest sequence, whose own end the bytes.
    pub(crate) fn extend_last(&mut self, letters: &[u8]) {
        let added = self.append(letters);
        if let Some(last) = self.entries.last_mut() {
            last.letters.end = added.end;
        }
    }

    /// Gives the latest sequence its qualities.
    pub(crate) fn set_qualities(&mut self, qualities: &[u8]) {
        let added = self.append(qualities);
        if let Some(last) = self.entries.last_mut() {
            last.qualities = added;
        }
    }

    /// Names the latest two sequences by the first `len` bytes of the earlier one's name.
    pub(crate) fn name_last_pair(&mut self, len: usize) {
        if let [.., first, second] = &mut self.entries[..] {
            first.name.end = first.name.start + len;
            second.name = first.name.clone();
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.len() >= FULL_SEQUENCES || self.bytes.len() >= FULL_BYTES
    }

    fn append(&mut self, text: &[u8]) -> Range<usize> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(text);
        start..self.bytes.len()
    }

    fn sequence(&self, entry: &Entry) -> Sequence<'_> {
        Sequence {
            name: &self.bytes[entry.name.clone()],
            comment: &self.bytes[entry.comment.clone()],
            letters: &self.bytes[entry.letters.clone()],
            qualities: &self.bytes[entry.qualities.clone()],
        }
    }
}
