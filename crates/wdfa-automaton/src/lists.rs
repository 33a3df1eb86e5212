//! A list for each of many keys, all in one vector.

use crate::storage::huge_vec;

pub(crate) struct Lists<T> {
    /// Where each key's list starts in `items`, and then their end.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// `entries` are keys below `keys` with an item each. They are read twice, to count and to place.
    pub(crate) fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = huge_vec(0, keys + 1);
        entries.clone().for_each(|(key, _)| starts[key as usize] += 1);
        // Each list fills from its end, which leaves its entry in `starts` at its start.
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut items = huge_vec(T::default(), end);
        entries.for_each(|(key, item)| {
            starts[key as usize] -= 1;
            items[starts[key as usize]] = item;
        });
        Self { starts, items }
    }

    pub(crate) fn of(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize]..self.starts[key as usize + 1]]
    }
}
