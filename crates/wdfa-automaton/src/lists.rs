//! A list for each of many keys, all in one vector.

use crate::storage::huge_vec;

/// A list for each key from 0, such as the neighbours of each node of a graph. It is hidden because
/// it only serves the other `wdfa` crates.
#[doc(hidden)]
#[derive(Debug)]
pub struct Lists<T> {
    /// Where each key's list starts in `items`, and then their end.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// `entries` are keys below `keys` with an item each. They are read twice, to count and to place.
    pub fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = huge_vec(0, keys + 1);
        let Some((_, any_item)) = entries.clone().next() else {
            return Self { starts, items: Vec::new() };
        };
        entries.clone().for_each(|(key, _)| starts[key as usize] += 1);
        // Each list fills from its end, which leaves its entry in `starts` at its start.
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut items = huge_vec(any_item, end);
        entries.for_each(|(key, item)| {
            starts[key as usize] -= 1;
            items[starts[key as usize]] = item;
        });
        Self { starts, items }
    }

    /// The list of `key`.
    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize]..self.starts[key as usize + 1]]
    }

    /// The items of all lists together.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Each item with its key, in the order of the keys.
    pub fn entries(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        let keys = (0..self.starts.len() - 1).map(|key| key as u32);
        keys.flat_map(|key| self.of(key).iter().map(move |&item| (key, item)))
    }
}

impl<T: Copy + Ord> Lists<T> {
    /// As [`Lists::new`], but each list is sorted and has no item twice.
    pub fn of_sets(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let Self { mut starts, mut items } = Self::new(keys, entries);
        let mut kept = 0;
        for key in 0..keys {
            let list = starts[key]..starts[key + 1];
            items[list.clone()].sort_unstable();
            starts[key] = kept;
            for index in list {
                if kept == starts[key] || items[kept - 1] != items[index] {
                    items[kept] = items[index];
                    kept += 1;
                }
            }
        }
        starts[keys] = kept;
        items.truncate(kept);
        Self { starts, items }
    }
}
