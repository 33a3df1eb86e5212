//! The open states of an automaton that was built to a bounded depth.

use std::num::NonZeroU32;
use std::ops::Range;

use sux::bits::BitFieldVec;
use sux::traits::value_traits::slices::SliceByValue;

use crate::storage::{Bytes, Words, share};

/// A state that was left without its edges, and where its words go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenState {
    /// The open state.
    pub state: u64,
    /// A state of the same class that has all its edges.
    pub stand_in: u64,
}

impl OpenState {
    /// The open `state`, whose words go on from `stand_in`.
    pub fn new(state: u64, stand_in: u64) -> Self {
        Self { state, stand_in }
    }
}

/// A sparse map from open states to their stand-ins. It is never empty.
#[derive(Clone, Debug)]
pub(super) struct OpenStates {
    pub(super) depth: NonZeroU32,
    /// The bytes of `states` and of `stand_ins`.
    pub(super) sections: [Bytes; 2],
    /// In increasing order.
    states: BitFieldVec<Words>,
    stand_ins: BitFieldVec<Words>,
    /// For each block of `1 << block_shift` states, and for the end, the open states before it.
    open_before_block: Vec<usize>,
    block_shift: u32,
}

/// The bits that the number of a state takes.
fn width_for(state_count: u64) -> usize {
    state_count.max(1).ilog2() as usize + 1
}

fn pack(numbers: impl ExactSizeIterator<Item = u64>, state_count: u64) -> Bytes {
    let mut packed = BitFieldVec::<Vec<u64>>::with_capacity(width_for(state_count), numbers.len());
    packed.extend(numbers);
    share(packed.into_raw_parts().0)
}

/// The `len` numbers in `bytes`, if those have room for them and each is of a state.
fn unpack(bytes: &Bytes, len: usize, state_count: u64) -> Option<BitFieldVec<Words>> {
    let words = Words::new(bytes.clone())?;
    let width = width_for(state_count);
    if len > words.as_ref().len() * 64 / width {
        return None;
    }
    let numbers = BitFieldVec::wrap(words, width, len);
    (0..len).all(|index| numbers.index_value(index) < state_count).then_some(numbers)
}

impl OpenStates {
    /// The sections that hold `all`, for an automaton of `state_count` states. Each number in `all`
    /// must be below that.
    pub(super) fn encode(all: &[OpenState], state_count: u64) -> [Bytes; 2] {
        let states = pack(all.iter().map(|open| open.state), state_count);
        let stand_ins = pack(all.iter().map(|open| open.stand_in), state_count);
        [states, stand_ins]
    }

    /// Reads `len` open states. The result is `None` unless there is one, they are in increasing
    /// order, and no stand-in is itself open. So much keeps a search from panicking. Whether it is
    /// exact, only the certificate tells.
    pub(super) fn new(
        depth: NonZeroU32,
        sections: [Bytes; 2],
        len: usize,
        state_count: u64,
    ) -> Option<Self> {
        let states = unpack(&sections[0], len, state_count)?;
        let stand_ins = unpack(&sections[1], len, state_count)?;
        let is_rising = |index| states.index_value(index - 1) < states.index_value(index);
        if len == 0 || !(1..len).all(is_rising) {
            return None;
        }

        // A block has one or two open states on average.
        let block_shift = (state_count / len as u64).ilog2() + 1;
        let block_count = (state_count >> block_shift) as usize + 1;
        let mut open_before_block = Vec::with_capacity(block_count + 1);
        for index in 0..len {
            let block = (states.index_value(index) >> block_shift) as usize;
            open_before_block.resize(block + 1, index);
        }
        open_before_block.resize(block_count + 1, len);

        let open = Self { depth, sections, states, stand_ins, open_before_block, block_shift };
        let is_open = |state: u64| !open.among(state..state + 1).is_empty();
        let has_open_stand_in = (0..len).any(|index| is_open(open.get(index).stand_in));
        (!has_open_stand_in).then_some(open)
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    /// The open state that has `index` others before it.
    #[inline]
    pub(super) fn get(&self, index: usize) -> OpenState {
        OpenState::new(self.states.index_value(index), self.stand_ins.index_value(index))
    }

    /// The indexes of the open states among `states`.
    #[inline]
    pub(super) fn among(&self, states: Range<u64>) -> Range<usize> {
        self.count_before(states.start)..self.count_before(states.end)
    }

    #[inline]
    fn count_before(&self, state: u64) -> usize {
        let block = (state >> self.block_shift) as usize;
        let mut low = self.open_before_block[block];
        let mut high = self.open_before_block[block + 1];
        while low < high {
            let middle = low.midpoint(high);
            if self.states.index_value(middle) < state { low = middle + 1 } else { high = middle }
        }
        low
    }
}
