//! From a position of the seed's text to the class of its state.
//!
//! Between two anchors, classes fall as positions rise, so a position plus its class stays the same. That *sum* is
//! looked up for every state of the seed, in no useful order. So one entry of a table nearly always settles it.

use wdfa_automaton::State;
use wdfa_automaton::storage::huge_capacity;

use super::text::{Anchor, Seed};

/// The table has about this many entries for each anchor, so that few have more than one.
const ENTRIES_PER_ANCHOR: usize = 4;
/// An entry covers at most 2^this positions, so that an offset among them fits its field.
const MAX_SHIFT: u32 = 15;

/// The sums of some consecutive positions. They wrap around at 2^32.
#[derive(Clone, Copy)]
struct Entry {
    /// The sum at the first position. In an entry that [is crowded](Entry::CROWDED), it is instead the index of the
    /// anchor that the first position belongs to.
    first_sum: u32,
    /// From this offset on, the sum is greater by `change`.
    changes_at: u16,
    change: i16,
}

pub(super) struct Classes<'a> {
    anchors: &'a [Anchor],
    /// The table has an entry for every `1 << shift` positions.
    shift: u32,
    table: Vec<Entry>,
}

fn sum_of(anchor: &Anchor) -> u32 {
    anchor.class.wrapping_add(anchor.position as u32)
}

impl Entry {
    /// In `changes_at`, an entry whose sum changes several times, or by much.
    const CROWDED: u16 = u16::MAX;

    /// The entry of the positions from `start` on. `anchors` are the one at `index`, which `start` belongs to, and
    /// those among the entry's further positions.
    fn new(start: usize, index: usize, anchors: &[Anchor]) -> Self {
        let first_sum = sum_of(&anchors[0]);
        let crowded = Self { first_sum: index as u32, changes_at: Self::CROWDED, change: 0 };
        match anchors {
            [_] => Self { first_sum, changes_at: 0, change: 0 },
            [_, next] => match i16::try_from(sum_of(next).wrapping_sub(first_sum).cast_signed()) {
                Ok(change) => {
                    Self { first_sum, changes_at: (next.position - start) as u16, change }
                }
                Err(_) => crowded,
            },
            _ => crowded,
        }
    }
}

impl<'a> Classes<'a> {
    pub(super) fn new(seed: &'a Seed<'_>) -> Self {
        let anchors = &seed.anchors[..];
        let shift =
            (seed.len() / anchors.len() / ENTRIES_PER_ANCHOR).max(16).ilog2().min(MAX_SHIFT);
        let mut table = huge_capacity((seed.len() >> shift) + 1);
        let mut first = 0;
        for start in (0..seed.len()).step_by(1 << shift) {
            let later_up_to = |first: usize, end: usize| {
                anchors[first + 1..].iter().take_while(|anchor| anchor.position < end).count()
            };
            first += later_up_to(first, start + 1);
            let last = first + later_up_to(first, start + (1 << shift));
            table.push(Entry::new(start, first, &anchors[first..=last]));
        }
        Self { anchors, shift, table }
    }

    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> State {
        let Entry { first_sum, changes_at, change } = self.table[position >> self.shift];
        let sum = if changes_at == Entry::CROWDED {
            self.search_sum(first_sum as usize, position)
        } else {
            let has_changed = position % (1 << self.shift) >= usize::from(changes_at);
            first_sum.wrapping_add_signed(i32::from(change) * i32::from(has_changed))
        };
        sum.wrapping_sub(position as u32)
    }

    /// The sum at `position`, whose entry starts within the anchor at `first`.
    #[inline(never)]
    fn search_sum(&self, first: usize, position: usize) -> u32 {
        // Each anchor has a position of its own, so an entry has no more of them than positions. Most have far fewer.
        let later = &self.anchors[first..];
        let mut end = 4;
        while later.get(end).is_some_and(|anchor| anchor.position <= position) {
            end *= 4;
        }
        let passed =
            later[..end.min(later.len())].partition_point(|anchor| anchor.position <= position);
        sum_of(&later[passed - 1])
    }
}
