use crate::RankSelect;
use crate::count_tree::{CountTree, LENGTH};

const WORDS: usize = 8;
const LEAF_BITS: usize = WORDS * 64;
const ZEROS: usize = 1;
const ONES: usize = 2;

/// A dynamic bit vector. Every operation takes O(log n), and a bit takes 3 to 4.2 bits.
#[derive(Clone, Debug)]
pub struct BitVector {
    tree: CountTree,
    leaves: Vec<[u64; WORDS]>,
    lens: Vec<u16>,
}

fn column(bit: bool) -> usize {
    if bit { ONES } else { ZEROS }
}

fn ones_before(words: &[u64; WORDS], offset: usize) -> u64 {
    let whole: u32 = words[..offset / 64].iter().map(|word| word.count_ones()).sum();
    (whole + (words[offset / 64] & ((1 << (offset % 64)) - 1)).count_ones()).into()
}

fn counts(words: &[u64; WORDS], len: usize) -> [u64; 3] {
    let ones = ones_before(words, len);
    [len as u64, len as u64 - ones, ones]
}

fn select_in_word(mut word: u64, mut rank: u32) -> u64 {
    let mut position = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let low = (word & ((1 << width) - 1)).count_ones();
        let skip = u32::from(low <= rank);
        rank -= skip * low;
        word >>= skip * width;
        position += skip * width;
    }
    position.into()
}

impl BitVector {
    /// An empty vector.
    pub fn new() -> Self {
        std::iter::empty().collect()
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> usize {
        self.tree.heap_bytes() + size_of_val(&self.leaves[..]) + size_of_val(&self.lens[..])
    }

    fn locate(&self, position: u64) -> (usize, usize) {
        assert!(position <= self.len(), "position {position} is past the end, {}", self.len());
        let (leaf, offset) = self.tree.find(LENGTH, position);
        (leaf, offset as usize)
    }

    fn split(&mut self, leaf: usize) {
        let mut upper = [0; WORDS];
        upper[..WORDS / 2].swap_with_slice(&mut self.leaves[leaf][WORDS / 2..]);
        self.leaves.push(upper);
        self.lens[leaf] /= 2;
        self.lens.push(self.lens[leaf]);
        self.tree.split(leaf, &counts(&self.leaves[leaf], LEAF_BITS / 2));
    }
}

impl Default for BitVector {
    fn default() -> Self {
        Self::new()
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut vector = Self { tree: CountTree::new(3), leaves: Vec::new(), lens: Vec::new() };
        let mut bits = bits.into_iter().peekable();
        loop {
            let (mut words, mut len) = ([0; WORDS], 0);
            for bit in bits.by_ref().take(LEAF_BITS * 3 / 4) {
                words[len / 64] |= u64::from(bit) << (len % 64);
                len += 1;
            }
            vector.leaves.push(words);
            vector.lens.push(len as u16);
            vector.tree.fill_last(&counts(&words, len), bits.peek().is_some());
            if bits.peek().is_none() {
                return vector;
            }
        }
    }
}

impl RankSelect for BitVector {
    type Symbol = bool;

    fn len(&self) -> u64 {
        self.tree.total(LENGTH)
    }

    fn get(&self, position: u64) -> bool {
        assert!(position < self.len(), "there is no bit at position {position}");
        let (leaf, offset) = self.locate(position);
        (self.leaves[leaf][offset / 64] >> (offset % 64)) & 1 == 1
    }

    fn insert(&mut self, position: u64, bit: bool) {
        let (leaf, offset) = self.locate(position);
        let (words, at) = (&mut self.leaves[leaf], offset / 64);
        for index in (at + 1..WORDS).rev() {
            words[index] = (words[index] << 1) | (words[index - 1] >> 63);
        }
        let below = (1 << (offset % 64)) - 1;
        words[at] =
            (words[at] & below) | ((words[at] & !below) << 1) | (u64::from(bit) << (offset % 64));
        self.tree.add(leaf, LENGTH, 1);
        self.tree.add(leaf, column(bit), 1);
        self.lens[leaf] += 1;
        if usize::from(self.lens[leaf]) == LEAF_BITS {
            self.split(leaf);
        }
    }

    fn rank(&self, bit: bool, position: u64) -> u64 {
        let (leaf, offset) = self.locate(position);
        self.tree.before(leaf, column(bit)) + counts(&self.leaves[leaf], offset)[column(bit)]
    }

    fn select(&self, bit: bool, rank: u64) -> Option<u64> {
        if rank >= self.tree.total(column(bit)) {
            return None;
        }
        let (leaf, rest) = self.tree.find(column(bit), rank);
        let (mut position, mut rest) = (self.tree.before(leaf, LENGTH), rest as u32);
        for &word in &self.leaves[leaf] {
            let word = if bit { word } else { !word };
            if rest < word.count_ones() {
                return Some(position + select_in_word(word, rest));
            }
            rest -= word.count_ones();
            position += 64;
        }
        None
    }
}
