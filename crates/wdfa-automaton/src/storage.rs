//! Memory for structures of chromosome size: shared bytes, huge pages and prefetching.
//!
//! The sections of a [`Record`](crate::Record) are [`Bytes`], which may be part of a mapped file.
//! [`share`] turns a vector into a section, and [`Words`] reads a section as 64-bit words. The
//! other functions affect only speed and the memory in use, and fall back to plain allocation where
//! the system has no such feature.
//!
//! ```
//! use wdfa_automaton::storage::{Words, share};
//!
//! let section = share(vec![7u64, 9]);
//! assert_eq!(section.len(), 16);
//! let words = Words::new(section).expect("the bytes are whole words");
//! assert_eq!(words.as_ref(), [7, 9]);
//! ```
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};

use bytemuck::{Pod, Zeroable};
pub use bytes::Bytes;
use rayon::prelude::*;
use sux::bits::BitVec;
use sux::traits::Backend;

/// Sections start on a cache line, in files and in memory.
pub(crate) const ALIGNMENT: usize = 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u8; ALIGNMENT]);

struct Owner<T>(Vec<T>);

impl<T: Pod> AsRef<[u8]> for Owner<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

/// Turns `items` into shared bytes, without a copy. The bytes keep the alignment of `T`.
pub fn share<T: Pod + Send>(items: Vec<T>) -> Bytes {
    Bytes::from_owner(Owner(items))
}

/// All that is left of `reader`, starting on a cache line. `expected_bytes` only sets the capacity.
pub(crate) fn read_aligned(mut reader: impl Read, expected_bytes: usize) -> io::Result<Bytes> {
    const STEP_LINES: usize = 1 << 12;
    let mut lines: Vec<Line> = huge_capacity(expected_bytes / ALIGNMENT + STEP_LINES);
    let mut len = 0;
    loop {
        if len == lines.len() * ALIGNMENT {
            lines.resize(lines.len() + STEP_LINES, Line::zeroed());
        }
        match reader.read(&mut bytemuck::cast_slice_mut(&mut lines)[len..]) {
            Ok(0) => return Ok(share(lines).slice(..len)),
            Ok(read) => len += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

pub(crate) fn map(file: &File) -> io::Result<Bytes> {
    // SAFETY: the mapping is read-only, and sound while nobody rewrites the file in place. wdfa
    // replaces files by renaming, and `Archive::read` states the condition for other writers.
    unsafe { memmap2::Mmap::map(file) }.map(Bytes::from_owner)
}

/// Asks Linux to back a large vector's untouched capacity with huge pages. Random access to a
/// chromosome otherwise spends half its time on page tables.
pub fn prefer_huge_pages<T>(items: &Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = items.as_ptr().addr().next_multiple_of(HUGE_PAGE);
    let end = (items.as_ptr().addr() + items.capacity() * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
    #[cfg(target_os = "linux")]
    if start < end {
        // SAFETY: the range lies within the vector's allocation, and this advice changes no byte.
        unsafe {
            libc::madvise(
                items.as_ptr().with_addr(start).cast_mut().cast(),
                end - start,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, end);
}

/// Gives the allocator's free memory back to the system. glibc keeps what small blocks have freed,
/// where a large vector cannot use it, and it counts as in use.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches only free blocks, under the allocator's own locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// An empty vector with room for `capacity` items, on [huge pages](prefer_huge_pages).
pub fn huge_capacity<T>(capacity: usize) -> Vec<T> {
    let items = Vec::with_capacity(capacity);
    prefer_huge_pages(&items);
    items
}

/// A vector of `len` copies of `value`, on [huge pages](prefer_huge_pages).
pub fn huge_vec<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut items = huge_capacity(len);
    items.resize(len, value);
    items
}

/// A vector of `len` default values, on [huge pages](prefer_huge_pages). All of rayon's threads
/// fill it.
pub fn huge_defaults<T: Default + Send>(len: usize) -> Vec<T> {
    const TASK_ITEMS: usize = 1 << 16;
    let mut items = huge_capacity(len);
    items.par_extend((0..len).into_par_iter().with_min_len(TASK_ITEMS).map(|_| T::default()));
    items
}

/// Starts loading `items[index]` into the cache, on x86-64 and aarch64. An index past the end is harmless.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_index::prefetch_index(items, index);
}

/// Bytes that are known to be whole, aligned 64-bit words.
#[derive(Clone, Debug)]
pub struct Words(Bytes);

impl Words {
    /// Takes `bytes` as words, unless they are misaligned or end within a word.
    pub fn new(bytes: Bytes) -> Option<Self> {
        (bytes.is_empty() || bytemuck::try_cast_slice::<u8, u64>(&bytes).is_ok())
            .then_some(Self(bytes))
    }

    /// A handle on the same bytes, without a copy.
    pub fn bytes(&self) -> Bytes {
        self.0.clone()
    }

    /// The first `len` bits as a bit vector of the `sux` crate, lowest bit first. The result is
    /// `None` unless the words are just enough for `len` bits, and all later bits are zero.
    // Hidden, since its type is sux's, whose releases break each other.
    #[doc(hidden)]
    pub fn into_bits(self, len: u64) -> Option<BitVec<Self>> {
        let words = self.as_ref();
        let exact = words.len() as u64 == len.div_ceil(64)
            && (len.is_multiple_of(64) || words[words.len() - 1] >> (len % 64) == 0);
        // SAFETY: the words hold at least `len` bits, which is all that sux asks.
        exact.then(|| unsafe { BitVec::from_raw_parts(self, len as usize) })
    }
}

impl Backend for Words {
    type Word = u64;
}

impl AsRef<[u64]> for Words {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        // Only empty bytes can be misaligned here.
        bytemuck::try_cast_slice(&self.0).unwrap_or_default()
    }
}
