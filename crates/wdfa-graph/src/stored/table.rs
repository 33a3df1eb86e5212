//! Arrays that stay where the file is mapped, and a quick way into sorted ones.

use std::marker::PhantomData;
use std::ops::{Deref, Range};

use bytemuck::Pod;
use wdfa_automaton::storage::{Bytes, prefetch, share};
use wdfa_automaton::{Attachments, Tag};

use crate::damage::Damage;

/// A section that is an array of `T`.
#[derive(Clone, Debug)]
pub struct Table<T> {
    bytes: Bytes,
    items: PhantomData<T>,
}

impl<T: Pod + Send> Table<T> {
    pub(crate) fn new(items: Vec<T>) -> Self {
        Self { bytes: share(items), items: PhantomData }
    }

    /// Reads the section with this tag, without a copy.
    ///
    /// # Errors
    /// If the section is missing, or is no whole number of entries.
    pub fn read(sections: &Attachments, tag: Tag) -> Result<Self, Damage> {
        let bytes = sections.get(tag).cloned().ok_or(Damage::new(tag, "is missing"))?;
        let is_whole = bytes.is_empty() || bytemuck::try_cast_slice::<u8, T>(&bytes).is_ok();
        Damage::unless(is_whole, tag, "ends within an entry")?;
        Ok(Self { bytes, items: PhantomData })
    }

    /// As [`Table::read`], for a section that is left out when it has nothing.
    pub(crate) fn read_or_empty(sections: &Attachments, tag: Tag) -> Result<Self, Damage> {
        if sections.get(tag).is_some() {
            Self::read(sections, tag)
        } else {
            Ok(Self::new(Vec::new()))
        }
    }

    pub(crate) fn attach(&self, sections: &mut Attachments, tag: Tag) {
        sections.insert(tag, self.bytes.clone());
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

/// A section that is names in UTF-8, one to a line.
#[derive(Debug)]
pub(crate) struct Names {
    /// Each line ends with a line feed.
    joined: String,
    /// Where each name starts in `joined`, and then the length of that.
    starts: Vec<usize>,
}

impl Names {
    pub(crate) fn new(joined: String) -> Self {
        let later_starts = joined.match_indices('\n').map(|(end, _)| end + 1);
        Self { starts: std::iter::once(0).chain(later_starts).collect(), joined }
    }

    pub(crate) fn read(sections: &Attachments, tag: Tag) -> Result<Self, Damage> {
        let bytes = sections.get(tag).ok_or(Damage::new(tag, "is missing"))?;
        let joined = str::from_utf8(bytes).map_err(|_| Damage::new(tag, "is not UTF-8"))?;
        Ok(Self::new(joined.to_owned()))
    }

    pub(crate) fn attach(&self, sections: &mut Attachments, tag: Tag) {
        sections.insert(tag, self.joined.clone().into());
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn get(&self, number: usize) -> &str {
        &self.joined[self.starts[number]..self.starts[number + 1] - 1]
    }
}

/// For each block of keys, where its items start in a sorted array.
#[derive(Debug)]
pub(crate) struct Directory {
    /// A block has 2^this keys.
    block_bits: u32,
    /// By block. One more entry follows, with the number of items.
    starts: Vec<u32>,
}

impl Directory {
    pub(crate) fn new(sorted_keys: impl ExactSizeIterator<Item = u64>, block_bits: u32) -> Self {
        let count = sorted_keys.len() as u32;
        let mut starts = Vec::new();
        for (index, key) in (0..).zip(sorted_keys) {
            starts.resize((key >> block_bits) as usize + 1, index);
        }
        starts.push(count);
        Self { block_bits, starts }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, key: u64) {
        prefetch(&self.starts, (key >> self.block_bits) as usize);
    }

    /// The items whose keys are in the block of `key`.
    #[inline(always)]
    pub(crate) fn block(&self, key: u64) -> Range<usize> {
        let last = self.starts.len() - 1;
        let start_of = |block: usize| self.starts[block.min(last)] as usize;
        let block = (key >> self.block_bits) as usize;
        start_of(block)..start_of(block + 1)
    }
}
