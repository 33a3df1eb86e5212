//! The names in the lines of a GFA file, from their spelling to their numbers.
//!
//! A large graph names a segment hundreds of millions of times, and most programs name segments by
//! decimal numbers that rise along the genome. Such a name is looked up by its value, in a table
//! that keeps neighbours together. Any other name is hashed.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use wdfa_graph::Strand;
use wdfa_io::Cause;

/// The key of the first name of a block that is kept as text. The value of any decimal name is less.
const FIRST_TEXT: u32 = 1 << 30;
/// The values in one page of the table.
const PAGE_VALUES: usize = 1 << 10;
/// The table may have this many values, and `VALUES_PER_NAME` more for each name. Names that are too
/// far apart for that are hashed.
const FREE_VALUES: usize = 1 << 22;
const VALUES_PER_NAME: usize = 16;
/// The number of a name that has not been mentioned.
const UNNUMBERED: u32 = u32::MAX;

/// A name on one strand, as a block of lines has it: twice the name's key, plus one for the reverse
/// strand. The key is the name's value, or [`FIRST_TEXT`] plus its index in the block's [`Texts`].
#[derive(Clone, Copy)]
pub(super) struct Mention(u32);

/// A list of names, all in one vector.
#[derive(Default)]
pub(super) struct Texts {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// The number of each name that has been mentioned.
#[derive(Default)]
pub(super) struct NameTable {
    /// By the value of a name, divided by [`PAGE_VALUES`].
    pages: Vec<Page>,
    /// The numbers in all pages.
    by_value: Vec<u32>,
    /// The numbers of the values whose page is [`Page::Hashed`].
    by_hashed_value: HashMap<u32, u32>,
    /// The names that have no value.
    texts: Texts,
    /// The index of each of those in `texts`, and its number.
    by_text: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// Where the numbers of some consecutive values are.
#[derive(Clone, Copy)]
enum Page {
    Unused,
    /// In `by_value`, from this index on.
    At(u32),
    Hashed,
}

impl Mention {
    /// A name that is a [`Decimal`](super::decimal::Decimal).
    #[inline(always)]
    pub(super) fn of_value(value: u32, strand: Strand) -> Self {
        Self::of_key(value, strand)
    }

    /// Any other name, which is added to the `texts` of its block.
    pub(super) fn of_text(name: &[u8], strand: Strand, texts: &mut Texts) -> Result<Self, Cause> {
        if texts.ends.len() == FIRST_TEXT as usize {
            return Err(Cause::TooLarge("this line has too many steps".into()));
        }
        Ok(Self::of_key(FIRST_TEXT + texts.push(name), strand))
    }

    #[inline(always)]
    fn of_key(key: u32, strand: Strand) -> Self {
        Self(2 * key + u32::from(strand == Strand::Reverse))
    }

    #[inline]
    pub(super) fn strand(self) -> Strand {
        if self.0.is_multiple_of(2) { Strand::Forward } else { Strand::Reverse }
    }

    #[inline]
    fn key(self) -> u32 {
        self.0 / 2
    }

    /// The name as the file spells it.
    pub(super) fn spelling(self, texts: &Texts) -> Vec<u8> {
        match self.key().checked_sub(FIRST_TEXT) {
            Some(index) => texts.get(index).to_vec(),
            None => self.key().to_string().into_bytes(),
        }
    }
}

impl Texts {
    /// Adds a name, and returns its index.
    fn push(&mut self, name: &[u8]) -> u32 {
        self.bytes.extend_from_slice(name);
        self.ends.push(self.bytes.len());
        self.ends.len() as u32 - 1
    }

    fn get(&self, index: u32) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[index as usize]]
    }
}

impl NameTable {
    /// The number of a name that is in a page, which is the usual case. `None` says nothing.
    #[inline(always)]
    pub(super) fn known_number(&self, mention: Mention) -> Option<u32> {
        let value = mention.key() as usize;
        let &Page::At(start) = self.pages.get(value / PAGE_VALUES)? else { return None };
        let number = self.by_value[start as usize + value % PAGE_VALUES];
        (number != UNNUMBERED).then_some(number)
    }

    /// The number of a name from the block that has `texts`. A new name gets the number
    /// `name_count`.
    pub(super) fn number(&mut self, mention: Mention, texts: &Texts, name_count: u32) -> u32 {
        match mention.key().checked_sub(FIRST_TEXT) {
            Some(index) => self.number_by_text(texts.get(index), name_count),
            None => self.number_by_value(mention.key(), name_count),
        }
    }

    fn number_by_value(&mut self, value: u32, name_count: u32) -> u32 {
        let number = match self.page_of(value, name_count) {
            Page::At(start) => &mut self.by_value[start as usize + value as usize % PAGE_VALUES],
            _ => self.by_hashed_value.entry(value).or_insert(UNNUMBERED),
        };
        if *number == UNNUMBERED {
            *number = name_count;
        }
        *number
    }

    /// Finds the page of `value`, and decides where its numbers go if it is still unused.
    fn page_of(&mut self, value: u32, name_count: u32) -> Page {
        let index = value as usize / PAGE_VALUES;
        if index >= self.pages.len() {
            self.pages.resize(index + 1, Page::Unused);
        }
        if matches!(self.pages[index], Page::Unused) {
            let start = self.by_value.len();
            if start < FREE_VALUES + VALUES_PER_NAME * name_count as usize {
                self.by_value.resize(start + PAGE_VALUES, UNNUMBERED);
                self.pages[index] = Page::At(start as u32);
            } else {
                self.pages[index] = Page::Hashed;
            }
        }
        self.pages[index]
    }

    fn number_by_text(&mut self, name: &[u8], name_count: u32) -> u32 {
        let hash = self.hasher.hash_one(name);
        let found = self.by_text.find(hash, |&(index, _)| self.texts.get(index) == name);
        if let Some(&(_, number)) = found {
            return number;
        }
        let index = self.texts.push(name);
        let hash_of = |&(index, _): &(u32, u32)| self.hasher.hash_one(self.texts.get(index));
        self.by_text.insert_unique(hash, (index, name_count), hash_of);
        name_count
    }

    /// The name that has `number`, for a message. This searches the whole table.
    pub(super) fn spelling(&self, number: u32) -> Vec<u8> {
        let value_in_page = |(index, &page): (usize, &Page)| {
            let Page::At(start) = page else { return None };
            let numbers = &self.by_value[start as usize..][..PAGE_VALUES];
            let offset = numbers.iter().position(|&own| own == number)?;
            Some((index * PAGE_VALUES + offset) as u32)
        };
        let in_pages = self.pages.iter().enumerate().find_map(value_in_page);
        let hashed = self.by_hashed_value.iter().find(|&(_, &own)| own == number);
        if let Some(value) = in_pages.or(hashed.map(|(&value, _)| value)) {
            return value.to_string().into_bytes();
        }
        let found = self.by_text.iter().find(|&&(_, own)| own == number);
        found.map(|&(index, _)| self.texts.get(index).to_vec()).unwrap_or_default()
    }
}
