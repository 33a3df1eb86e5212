//! Arrays that stay where the file is mapped, and a quick way into sorted ones.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bytemuck::Pod;
use wdfa_automaton::storage::{Bytes, prefetch, share};
use wdfa_automaton::{Record, Tag};

/// A section that is an array of `T`.
#[derive(Clone, Debug)]
pub(super) struct Table<T> {
    bytes: Bytes,
    items: PhantomData<T>,
}

impl<T: Pod + Send> Table<T> {
    pub(super) fn new(items: Vec<T>) -> Self {
        Self { bytes: share(items), items: PhantomData }
    }

    pub(super) fn read(record: &Record, tag: Tag) -> Option<Self> {
        let bytes = record.shared_attachment(tag)?;
        let is_whole = bytes.is_empty() || bytemuck::try_cast_slice::<u8, T>(&bytes).is_ok();
        is_whole.then_some(Self { bytes, items: PhantomData })
    }

    pub(super) fn attach(&self, record: &mut Record, tag: Tag) {
        record.attach_shared(tag, self.bytes.clone());
    }
}

impl<T: Pod> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // Only empty bytes can be misaligned here.
        bytemuck::try_cast_slice(&self.bytes).unwrap_or_default()
    }
}

/// A section that is lines of UTF-8.
#[derive(Debug)]
pub(super) struct Texts {
    /// Each line ends with a line feed.
    joined: String,
    /// Where each starts, and then where a further one would.
    starts: Vec<usize>,
}

impl Texts {
    pub(super) fn new(joined: String) -> Self {
        let later_starts = joined.match_indices('\n').map(|(end, _)| end + 1);
        Self { starts: std::iter::once(0).chain(later_starts).collect(), joined }
    }

    pub(super) fn read(record: &Record, tag: Tag) -> Option<Self> {
        Some(Self::new(str::from_utf8(record.attachment(tag)?).ok()?.to_owned()))
    }

    pub(super) fn attach(&self, record: &mut Record, tag: Tag) {
        record.attach(tag, self.joined.clone().into_bytes());
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn get(&self, number: usize) -> &str {
        &self.joined[self.starts[number]..self.starts[number + 1] - 1]
    }
}

/// For each block of 2^`SHIFT` keys, where its items start in a sorted array.
#[derive(Debug)]
pub(super) struct Directory<const SHIFT: u32> {
    /// The last is the number of items.
    starts: Vec<u32>,
}

impl<const SHIFT: u32> Directory<SHIFT> {
    pub(super) fn new(sorted_keys: impl ExactSizeIterator<Item = u64>) -> Self {
        let count = sorted_keys.len() as u32;
        let mut starts = Vec::new();
        for (index, key) in (0..).zip(sorted_keys) {
            starts.resize((key >> SHIFT) as usize + 1, index);
        }
        starts.push(count);
        Self { starts }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: u64) {
        prefetch(&self.starts, (key >> SHIFT) as usize);
    }

    /// The items whose keys are in the block of `key`.
    #[inline(always)]
    pub(super) fn block(&self, key: u64) -> Range<usize> {
        let last = self.starts.len() - 1;
        let start_of = |block: usize| self.starts[block.min(last)] as usize;
        let block = (key >> SHIFT) as usize;
        start_of(block)..start_of(block + 1)
    }
}
