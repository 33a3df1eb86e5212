//! The layout for up to six letters: 4 bits an edge, and one cache line a search step.
//!
//! There is a *slot* for the source and then one for each edge, ordered by target. The first slot
//! of a state holds its outgoing letters, and the slots of its other incoming edges hold `REPEAT`.
//! The k-th slot that has letter `a` thus leads to the k-th slot of `a`'s stretch. Slots are
//! stored in *lines* of 128, each with the counts that a step needs, and each one cache line long.

use bytemuck::{Pod, Zeroable};
use multiversion::multiversion;
use rayon::prelude::*;

use super::Span;
use crate::Letter;
use crate::storage::{Bytes, prefetch};

pub(super) const MAX_LETTERS: usize = 6;
pub(super) const LINE_SLOTS: usize = 128;
/// Counts restart after this many lines, so that they fit 16 bits.
pub(super) const GROUP_LINES: usize = 512;
/// The code of a state with no edge or several, whose letters are a mask in a list apart.
pub(super) const LISTED: usize = 6;
pub(super) const REPEAT: usize = 7;
/// This many masks stay in the cache by themselves.
const CACHED_MASKS: usize = 1 << 12;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Line {
    /// Edges of each letter, then `LISTED` and `REPEAT` slots, in the group's earlier lines.
    pub(super) counts: [u16; 8],
    /// The three bits of each slot's code.
    pub(super) planes: [u128; 3],
}

impl Line {
    #[inline(always)]
    fn slots_with(&self, code: usize) -> u128 {
        let plane = |bit: usize| self.planes[bit] ^ ((code >> bit) as u128 & 1).wrapping_sub(1);
        plane(0) & plane(1) & plane(2)
    }

    #[inline(always)]
    fn code(&self, offset: usize) -> usize {
        let halves: &[[u64; 2]; 3] = bytemuck::cast_ref(&self.planes);
        let bit = |plane: usize| (halves[plane][offset / 64] >> (offset % 64)) as usize & 1;
        bit(0) | (bit(1) << 1) | (bit(2) << 2)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Dense {
    pub(super) lines: Bytes,
    pub(super) masks: Bytes,
    /// The counts before each group. A letter's count includes the start of its stretch.
    groups: Vec<[u64; 8]>,
    slots: u64,
    /// The slots that are not the first of their state.
    repeats: u64,
}

#[inline(always)]
fn below(offset: usize) -> u128 {
    (1 << offset) - 1
}

/// The slots of a line that are among the first `slots` of it and the later lines.
#[inline(always)]
fn used_slots(slots: u64) -> u128 {
    if slots < LINE_SLOTS as u64 { below(slots as usize) } else { !0 }
}

/// The counts before each group and in all, if every stored count is right.
fn recount(lines: &[Line], masks: &[u8], slots: u64) -> Option<(Vec<[u64; 8]>, [u64; 8])> {
    // The last line of a group tells how many masks that has, and so each group can be checked by itself.
    let mut unread_masks = masks;
    let mut all_groups = Vec::new();
    for (first_line, lines) in (0..).step_by(GROUP_LINES).zip(lines.chunks(GROUP_LINES)) {
        let slots = slots - (first_line * LINE_SLOTS) as u64;
        let (last, earlier) = lines.split_last()?;
        let in_last =
            last.slots_with(LISTED) & used_slots(slots - (earlier.len() * LINE_SLOTS) as u64);
        let mask_count = usize::from(last.counts[LISTED]) + in_last.count_ones() as usize;
        all_groups.push((lines, unread_masks.split_off(..mask_count)?, slots));
    }
    let count = |(lines, masks, slots)| recount_group(lines, masks, slots);
    let mut groups: Vec<[u64; 8]> = all_groups.into_par_iter().map(count).collect::<Option<_>>()?;
    let mut totals = [0; 8];
    for counts in &mut groups {
        let own = std::mem::replace(counts, totals);
        (0..8).for_each(|code| totals[code] += own[code]);
    }
    unread_masks.is_empty().then_some((groups, totals))
}

/// The counts of one group, if its stored ones are right. `slots` are those from its start to the automaton's end.
#[multiversion(targets("x86_64+popcnt"))]
fn recount_group(lines: &[Line], mut masks: &[u8], slots: u64) -> Option<[u64; 8]> {
    if masks.iter().fold(0, |all, mask| all | mask) >> MAX_LETTERS != 0 {
        return None;
    }
    let mut counts = [0u32; 8];
    for (earlier_slots, line) in (0..).step_by(LINE_SLOTS).zip(lines) {
        if (0..8)
            .fold(false, |differs, code| differs | (u32::from(line.counts[code]) != counts[code]))
        {
            return None;
        }
        let used = used_slots(slots - earlier_slots);
        let listed = (line.slots_with(LISTED) & used).count_ones() as usize;
        // A line has at most 128 masks, so a byte can hold the count of each letter.
        let own_masks = masks.split_off(..listed)?.iter();
        let in_masks =
            own_masks.fold(0, |sums, &mask| sums + BYTE_FOR_EACH_BIT[usize::from(mask % 64)]);
        for ((code, count), in_masks) in counts.iter_mut().enumerate().zip(in_masks.to_le_bytes()) {
            *count += (line.slots_with(code) & used).count_ones() + u32::from(in_masks);
        }
    }
    Some(counts.map(u64::from))
}

/// For each mask, a word whose bytes are its bits.
const BYTE_FOR_EACH_BIT: [u64; 1 << MAX_LETTERS] = {
    let mut words = [0; 1 << MAX_LETTERS];
    let mut mask = 1;
    while mask < words.len() {
        words[mask] = words[mask / 2] << 8 | (mask % 2) as u64;
        mask += 1;
    }
    words
};

/// The first of `range` for which `is_early` fails.
fn partition_point(mut range: std::ops::Range<u64>, is_early: impl Fn(u64) -> bool) -> u64 {
    while !range.is_empty() {
        let middle = range.start + (range.end - range.start) / 2;
        if is_early(middle) { range.start = middle + 1 } else { range.end = middle }
    }
    range.start
}

impl Dense {
    /// Checks everything that the other methods rely on.
    pub(super) fn new(
        lines: Bytes,
        masks: Bytes,
        (states, edges): (u64, u64),
        letters: usize,
    ) -> Option<Self> {
        let slots = edges.checked_add(1)?;
        let typed: &[Line] = bytemuck::try_cast_slice(&lines).ok()?;
        if typed.len() as u64 != slots / LINE_SLOTS as u64 + 1 {
            return None;
        }
        let (mut groups, totals) = recount(typed, &masks, slots)?;
        let mut end = 1;
        for letter in 0..MAX_LETTERS {
            groups.iter_mut().for_each(|counts| counts[letter] += end);
            end += totals[letter];
        }
        let dense = Self { lines, masks, groups, slots, repeats: totals[REPEAT] };
        let opens_state = |slot: u64| slot == slots || dense.code(slot) != REPEAT;
        let sound = end == slots
            && slots - totals[REPEAT] == states
            && totals[letters..MAX_LETTERS].iter().all(|&count| count == 0)
            && opens_state(0)
            && dense.groups[0][..MAX_LETTERS].iter().all(|&start| opens_state(start));
        sound.then_some(dense)
    }

    #[inline(always)]
    fn lines(&self) -> &[Line] {
        bytemuck::cast_slice(&self.lines)
    }

    #[inline(always)]
    fn code(&self, slot: u64) -> usize {
        self.lines()[slot as usize / LINE_SLOTS].code(slot as usize % LINE_SLOTS)
    }

    /// The count of `code` before `slot`, leaving out listed letters within its line.
    #[inline(always)]
    fn count(&self, code: usize, slot: u64) -> u64 {
        let index = slot as usize / LINE_SLOTS;
        let line = &self.lines()[index];
        let within = line.slots_with(code) & below(slot as usize % LINE_SLOTS);
        self.groups[index / GROUP_LINES][code]
            + u64::from(line.counts[code])
            + u64::from(within.count_ones())
    }

    /// Where the masks of a line start.
    #[inline(always)]
    fn first_mask(&self, line: usize) -> usize {
        let in_group = self.lines()[line].counts[LISTED];
        (self.groups[line / GROUP_LINES][LISTED] + u64::from(in_group)) as usize
    }

    /// The slot of the first edge with `letter` that leaves `slot` or a later one.
    #[inline(always)]
    fn edge_slot(&self, letter: usize, slot: u64) -> u64 {
        let index = slot as usize / LINE_SLOTS;
        let line = &self.lines()[index];
        let listed = (line.slots_with(LISTED) & below(slot as usize % LINE_SLOTS)).count_ones();
        let first = self.first_mask(index);
        // One word nearly always covers the line's masks, and saves a branch that cannot be predicted.
        let hidden = match self.masks[first..].first_chunk::<8>() {
            Some(&masks) if listed < 8 => {
                let masks = u64::from_le_bytes(masks) & ((1 << (8 * listed)) - 1);
                ((masks >> letter) & 0x0101_0101_0101_0101).count_ones().into()
            }
            _ => {
                let masks = self.masks[first..][..listed as usize].iter();
                masks.map(|&mask| u64::from(mask >> letter) & 1).sum::<u64>()
            }
        };
        self.count(letter, slot) + hidden
    }

    #[inline(always)]
    pub(super) fn state_of(&self, slot: u64) -> u64 {
        slot - self.count(REPEAT, slot + 1)
    }

    /// The first slot of `state`, or the end for one past the last.
    pub(super) fn slot_of(&self, state: u64) -> u64 {
        let latest = self.slots.min(state + self.repeats);
        partition_point(state..latest, |slot| self.state_of(slot) < state)
    }

    #[inline(always)]
    fn first_slot(&self, slot: u64) -> u64 {
        if self.code(slot) == REPEAT { self.rewind(slot) } else { slot }
    }

    #[cold]
    fn rewind(&self, slot: u64) -> u64 {
        let mut near = (slot.saturating_sub(16)..slot).rev();
        near.find(|&slot| self.code(slot) != REPEAT)
            .unwrap_or_else(|| self.slot_of(self.state_of(slot)))
    }

    pub(super) fn everything(&self) -> Span {
        Span { start: 0, end: self.slots }
    }

    /// A span may start on any slot of its first state. It is rewound only here, when its line is
    /// needed anyway, so that a step can be prefetched whole.
    #[inline(always)]
    pub(super) fn follow(&self, span: Span, letter: usize) -> Span {
        if span.end == span.start + 1 && self.code(span.start) == letter {
            let start = self.edge_slot(letter, span.start);
            return Span { start, end: start + 1 };
        }
        let start = self.edge_slot(letter, self.first_slot(span.start));
        Span { start, end: self.edge_slot(letter, span.end) }
    }

    /// The outgoing letters of the state that owns `slot`.
    #[inline(always)]
    pub(super) fn mask(&self, slot: u64) -> u8 {
        let slot = self.first_slot(slot);
        match self.code(slot) {
            LISTED => self.masks[self.count(LISTED, slot) as usize],
            letter => 1 << letter,
        }
    }

    /// A bit for each letter that may lead on from `span`. If that is wide, it is just every letter.
    #[inline(always)]
    pub(super) fn likely_letters(&self, span: Span) -> u8 {
        if span.end == span.start + 1 {
            return self.mask(span.start);
        }
        let start = self.first_slot(span.start) as usize;
        let end = span.end as usize;
        if start / LINE_SLOTS != end / LINE_SLOTS {
            return u8::MAX;
        }
        let line = &self.lines()[start / LINE_SLOTS];
        let own = below(end % LINE_SLOTS) & !below(start % LINE_SLOTS);
        let mut letters = 0;
        for code in 0..=LISTED {
            letters |= u8::from(line.slots_with(code) & own != 0) << code;
        }
        if letters >> LISTED == 0 { letters } else { u8::MAX }
    }

    /// The slot of the next state after the one that owns `slot`.
    pub(super) fn next_state(&self, slot: u64) -> u64 {
        (slot + 1..self.slots).find(|&slot| self.code(slot) != REPEAT).unwrap_or(self.slots)
    }

    /// The letter and the origin of the edge that has `slot`.
    pub(super) fn edge_at(&self, slot: u64) -> (Letter, u64) {
        let letter = self.groups[0][..MAX_LETTERS].partition_point(|&start| start <= slot) - 1;
        let origin =
            partition_point(0..self.slots, |from| self.edge_slot(letter, from + 1) <= slot);
        (letter as Letter, self.state_of(origin))
    }

    /// The first slot of each letter's stretch.
    pub(super) fn stretch_start(&self, letter: usize) -> u64 {
        self.groups[0][letter]
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, span: Span) {
        prefetch(self.lines(), span.start as usize / LINE_SLOTS);
        prefetch(self.lines(), span.end as usize / LINE_SLOTS);
    }

    #[inline(always)]
    pub(super) fn prefetch_masks(&self, span: Span) {
        if self.masks.len() > CACHED_MASKS {
            prefetch(&self.masks, self.first_mask(span.start as usize / LINE_SLOTS));
            prefetch(&self.masks, self.first_mask(span.end as usize / LINE_SLOTS));
        }
    }
}
