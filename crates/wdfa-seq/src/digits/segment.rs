//! A segment: up to 63 blocks in one allocation, with their directory.

use prefetch_index::prefetch_index;

use super::block::{self, Plane};
use super::directory::{Directory, SLOTS};
use super::packed::Packed;

/// The digits in a newly packed block. One word of each plane stays free for insertions.
pub(super) const PACKED_BLOCK_LEN: usize = block::CAPACITY - 64;
/// A segment is packed anew when its blocks, but for one, would hold fewer digits than this on average.
const MIN_BLOCK_LEN: usize = block::CAPACITY - 96;
/// The length at which the owner must split a segment.
pub(super) const MAX_LEN: usize = 60 * PACKED_BLOCK_LEN;
/// A guessed block is loaded only up to this plane, which bounds the cost of a wrong guess.
const PREFETCHED_PLANES: usize = 2;

// The directory counts in 16 bits, and keeps a slot for the totals.
const _: () = assert!(MAX_LEN <= u16::MAX as usize && max_blocks(MAX_LEN) < SLOTS);

/// The most blocks that `len` digits may take.
const fn max_blocks(len: usize) -> usize {
    len / MIN_BLOCK_LEN + 1
}

/// A place in a [`Segment`]. It is valid until the segment changes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    block: usize,
    /// From the start of the block. It may be the block's length.
    offset: usize,
}

/// A string of up to [`MAX_LEN`] digits. It has at least one block, and none is full.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    /// The planes of the first block, then those of the second, and so on.
    planes: Box<[Plane]>,
    directory: Directory,
    block_count: u8,
    /// The bits of a digit, and so the planes of a block.
    width: u8,
}

impl Segment {
    /// The `len` digits of `packed` from `start` on. Both ends of that range must be multiples of
    /// 64, or the end of `packed`.
    pub(super) fn new(packed: &Packed, start: u64, len: usize) -> Self {
        let width = packed.width();
        let block_count = len.div_ceil(PACKED_BLOCK_LEN).max(1);
        let mut planes = Vec::with_capacity(block_count * width);
        let mut directory = Directory::new(width);
        for block in 0..block_count {
            let offset = block * PACKED_BLOCK_LEN;
            let block_len = PACKED_BLOCK_LEN.min(len - offset);
            planes.extend(packed.block(start + offset as u64, block_len));
            directory.fill(block, &planes[block * width..], block_len);
        }
        Self {
            planes: planes.into(),
            directory,
            block_count: block_count as u8,
            width: width as u8,
        }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.directory.len()
    }

    /// How often `digit` occurs.
    pub(super) fn count(&self, digit: u8) -> usize {
        self.directory.rank(digit, self.block_count.into())
    }

    /// Starts loading the block that would have item `index` of `count`, if the items were spread
    /// evenly. They mostly are, and then the wait for the block overlaps the wait for the directory.
    #[inline(always)]
    pub(super) fn prefetch(&self, index: u64, count: u64) {
        // Dividing by one more keeps the end within the last block, and allows an empty segment.
        let block = index as u32 * u32::from(self.block_count) / (count as u32 + 1);
        for plane in self.block(block as usize).iter().take(PREFETCHED_PLANES) {
            prefetch_index(plane.0.as_slice(), 0);
            prefetch_index(plane.0.as_slice(), block::WORDS / 2);
        }
    }

    /// The cursor at `offset`, which may be the end.
    #[inline(always)]
    pub(super) fn locate(&self, offset: usize) -> Cursor {
        let last_block = usize::from(self.block_count) - 1;
        let block = self.directory.find_offset(offset).min(last_block);
        Cursor { block, offset: offset - self.directory.start(block) }
    }

    #[inline(always)]
    pub(super) fn get(&self, cursor: Cursor) -> u8 {
        block::get(self.block(cursor.block), cursor.offset)
    }

    /// How often `digit` occurs before `cursor`.
    #[inline(always)]
    pub(super) fn rank(&self, digit: u8, Cursor { block, offset }: Cursor) -> usize {
        let before_block = self.directory.rank(digit, block);
        let in_block = self.directory.rank(digit, block + 1) - before_block;
        let len = self.directory.block_len(block);
        before_block + block::rank(self.block(block), len, in_block, digit, offset)
    }

    /// The offset of the occurrence of `digit` that has `rank` others before it. It must exist.
    #[inline(always)]
    pub(super) fn select(&self, digit: u8, rank: usize) -> usize {
        let block = self.directory.find_occurrence(digit, rank);
        let rank_in_block = rank - self.directory.rank(digit, block);
        self.directory.start(block) + block::select(self.block(block), digit, rank_in_block)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, Cursor { block, offset }: Cursor, digit: u8) {
        let fills_block = self.directory.block_len(block) + 1 == block::CAPACITY;
        block::insert(self.block_mut(block), offset, digit);
        self.directory.add(block, digit, 1);
        if fills_block {
            self.make_room(block);
        }
    }

    /// Takes out the digit at `cursor`, and returns it.
    #[inline(always)]
    pub(super) fn remove(&mut self, cursor: Cursor) -> u8 {
        let digit = self.get(cursor);
        block::remove(self.block_mut(cursor.block), cursor.offset);
        self.directory.add(cursor.block, digit, -1);
        if usize::from(self.block_count) > max_blocks(self.len()) {
            self.repack();
        }
        digit
    }

    /// Moves the upper half of a segment of [`MAX_LEN`] digits into a new segment.
    pub(super) fn split_off(&mut self) -> Self {
        const HALF: usize = MAX_LEN / 2;
        let packed = self.to_packed();
        *self = Self::new(&packed, 0, HALF);
        Self::new(&packed, HALF as u64, HALF)
    }

    /// Appends all the digits to `packed`.
    pub(super) fn append_to(&self, packed: &mut Packed) {
        for block in 0..self.block_count.into() {
            packed.push_block(self.block(block), self.directory.block_len(block));
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.planes) + self.directory.heap_bytes()
    }

    #[inline(always)]
    fn block(&self, block: usize) -> &[Plane] {
        let width = usize::from(self.width);
        &self.planes[block * width..][..width]
    }

    #[inline(always)]
    fn block_mut(&mut self, block: usize) -> &mut [Plane] {
        let width = usize::from(self.width);
        &mut self.planes[block * width..][..width]
    }

    /// Splits a full block, which is cheap, unless one more block would waste too much space.
    #[cold]
    fn make_room(&mut self, block: usize) {
        if usize::from(self.block_count) >= max_blocks(self.len()) {
            return self.repack();
        }
        let width = usize::from(self.width);
        let (earlier, later) = self.planes.split_at_mut((block + 1) * width);
        let lower = &mut earlier[block * width..];
        let upper = block::split_off(lower);
        self.directory.split(block, lower, block::HALF);
        self.planes = [earlier, &upper[..], later].concat().into();
        self.block_count += 1;
    }

    /// Shares the digits out evenly, over as many blocks as they need.
    #[cold]
    fn repack(&mut self) {
        *self = Self::new(&self.to_packed(), 0, self.len());
    }

    fn to_packed(&self) -> Packed {
        let mut packed = Packed::with_capacity(self.width.into(), self.len() as u64);
        self.append_to(&mut packed);
        packed
    }
}
