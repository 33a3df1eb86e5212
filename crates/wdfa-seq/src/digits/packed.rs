//! Digits without gaps: the form from which segments are made.

use super::block::Plane;

/// A string of digits that only grows at its end, stored as one string of bits for each bit of a digit.
pub(crate) struct Packed {
    /// Each has just enough words for `len` bits, and zeros after those.
    planes: Vec<Vec<u64>>,
    len: u64,
}

impl Packed {
    /// An empty string of digits of `width` bits, with room for `capacity` of them.
    pub(super) fn with_capacity(width: usize, capacity: u64) -> Self {
        // Appending a block overshoots by up to two words before it truncates.
        let words = capacity.div_ceil(64) as usize + 2;
        Self { planes: (0..width).map(|_| Vec::with_capacity(words)).collect(), len: 0 }
    }

    /// The string `digits`, of `width` bits each.
    pub(crate) fn from_digits(width: usize, mut digits: impl Iterator<Item = u8>) -> Self {
        let mut packed = Self::with_capacity(width, digits.size_hint().0 as u64);
        loop {
            let mut chunk = [0; 64];
            let mut chunk_len = 0;
            for (slot, digit) in chunk.iter_mut().zip(&mut digits) {
                *slot = digit;
                chunk_len += 1;
            }
            if chunk_len > 0 {
                for (bit, plane) in packed.planes.iter_mut().enumerate() {
                    plane.push(gather_bit(&chunk, bit));
                }
            }
            packed.len += chunk_len;
            if chunk_len < 64 {
                return packed;
            }
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The bits of a digit.
    pub(super) fn width(&self) -> usize {
        self.planes.len()
    }

    /// Appends a block of `len` digits.
    pub(super) fn push_block(&mut self, block: &[Plane], len: usize) {
        let shift = (self.len % 64) as u32;
        self.len += len as u64;
        for (target, source) in self.planes.iter_mut().zip(block) {
            let mut carry = if shift > 0 { target.pop().unwrap_or(0) } else { 0 };
            target.extend(source.0[..len.div_ceil(64)].iter().map(|&word| {
                let shifted = carry | (word << shift);
                carry = word.unbounded_shr(64 - shift);
                shifted
            }));
            target.push(carry);
            target.truncate(self.len.div_ceil(64) as usize);
        }
    }

    /// The planes of a block with the `len` digits from `start` on. Both ends of that range must be
    /// multiples of 64, or the end of the string.
    pub(super) fn block(&self, start: u64, len: usize) -> impl Iterator<Item = Plane> {
        let (first_word, words) = ((start / 64) as usize, len.div_ceil(64));
        self.planes.iter().map(move |source| {
            let mut plane = Plane::default();
            plane.0[..words].copy_from_slice(&source[first_word..first_word + words]);
            plane
        })
    }
}

/// The word that has the given bit of each of `digits`.
fn gather_bit(digits: &[u8; 64], bit: usize) -> u64 {
    const LOW_BIT_OF_EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    /// Multiplying by this adds the low bit of byte i at bit 56 + i, with no carries.
    const INTO_TOP_BYTE: u64 = 0x0102_0408_1020_4080;
    let mut word = 0;
    for (index, &eight_digits) in digits.as_chunks::<8>().0.iter().enumerate() {
        let bits = (u64::from_le_bytes(eight_digits) >> bit) & LOW_BIT_OF_EACH_BYTE;
        let byte = bits.wrapping_mul(INTO_TOP_BYTE) >> 56;
        word |= byte << (8 * index);
    }
    word
}
