//! From the value of a locate sample to every letter that its state may just have read.

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::{Record, Tag};

use super::table::{Directory, Table};

const LEADS: Tag = *b"LEAD";
/// No stored lead crosses a multiple of 2^this, so a lookup needs only one block's.
const BLOCK_SHIFT: u32 = 10;

/// The values from `value` on lead to the letters from `letter` on, one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Lead {
    pub(super) value: u32,
    pub(super) letter: u32,
    pub(super) len: u32,
}

#[derive(Debug)]
pub(super) struct Leads {
    /// By value.
    stored: Table<Lead>,
    directory: Directory<BLOCK_SHIFT>,
}

impl Lead {
    fn shift(&self) -> u32 {
        self.letter.wrapping_sub(self.value)
    }

    fn end(&self) -> u32 {
        self.value + self.len
    }
}

/// The same pairs of a value and a letter, in the fewest leads that keep to their blocks.
pub(super) fn tidy(mut leads: Vec<Lead>) -> Vec<Lead> {
    leads.sort_unstable_by_key(|lead| (lead.shift(), lead.value));
    leads.dedup_by(|later, kept| {
        let continues = later.shift() == kept.shift() && later.value <= kept.end();
        if continues {
            kept.len = kept.len.max(later.end() - kept.value);
        }
        continues
    });
    let mut parts = Vec::with_capacity(leads.len());
    for Lead { mut value, mut letter, len: mut left } in leads {
        while left > 0 {
            let len = left.min((1 << BLOCK_SHIFT) - value % (1 << BLOCK_SHIFT));
            parts.push(Lead { value, letter, len });
            value += len;
            letter += len;
            left -= len;
        }
    }
    parts.sort_unstable();
    parts
}

/// Stores leads that are [`tidy`], group by group.
pub(super) fn attach(mut leads: Vec<Lead>, record: &mut Record) {
    // The groups are sorted and hardly overlap, which this sort makes use of.
    leads.sort();
    Table::new(leads).attach(record, LEADS);
}

impl Leads {
    /// Nothing, unless the section holds all that the other methods rely on.
    pub(super) fn read(record: &Record, letters: u32) -> Option<Self> {
        let stored: Table<Lead> = Table::read(record, LEADS)?;
        // A value is a number of bases or a class. It must not size the directory by its word alone.
        let values = record.automaton().state_count().max(u64::from(letters) + 1);
        let is_sound = |lead: &Lead| {
            let end_of = |first: u32| u64::from(first) + u64::from(lead.len);
            end_of(lead.letter) <= letters.into() && end_of(lead.value) <= values
        };
        if !stored.is_sorted_by_key(|lead| lead.value) || !stored.iter().all(is_sound) {
            return None;
        }
        let directory = Directory::new(stored.iter().map(|lead| lead.value.into()));
        Some(Self { stored, directory })
    }

    #[inline]
    pub(super) fn letters_of(&self, value: u32) -> impl Iterator<Item = u32> {
        let block = &self.stored[self.directory.block(value.into())];
        let earlier = block.iter().take_while(move |lead| lead.value <= value);
        let covering = earlier.filter(move |lead| value - lead.value < lead.len);
        covering.map(move |lead| lead.letter + (value - lead.value))
    }
}
