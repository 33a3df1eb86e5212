use crate::storage::{huge_capacity, huge_vec};

/// The items `0..n` in groups that can be split in time proportional to the marked items.
pub(super) struct Partition {
    items: Vec<u32>,
    places: Vec<Place>,
    groups: Vec<Group>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    group: u32,
    index: u32,
}

/// The marked items of a group stand at its start.
#[derive(Clone, Copy)]
struct Group {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Partition {
    /// Groups the items that have equal keys. `sorted` has each item once, after its key.
    pub(super) fn from_sorted(sorted: &[(u64, u32)]) -> Self {
        let mut places = huge_vec(Place::default(), sorted.len());
        let mut groups = Vec::new();
        let mut index = 0;
        for members in sorted.chunk_by(|a, b| a.0 == b.0) {
            let start = index;
            for &(_, item) in members {
                places[item as usize] = Place { group: groups.len() as u32, index };
                index += 1;
            }
            groups.push(Group { start, marked_end: start, end: index });
        }
        let items = sorted.iter().map(|&(_, item)| item).collect();
        Self { items, places, groups, touched: Vec::new() }
    }

    /// For each item, one member of its group, the same for all of them.
    pub(super) fn into_first_members(self) -> Vec<u32> {
        let mut first_members = huge_capacity(self.items.len());
        first_members.extend(0..self.items.len() as u32);
        for members in (0..self.group_count()).map(|group| self.members(group)) {
            members[1..].iter().for_each(|&item| first_members[item as usize] = members[0]);
        }
        first_members
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn group_of(&self, item: u32) -> u32 {
        self.places[item as usize].group
    }

    pub(super) fn members(&self, group: usize) -> &[u32] {
        &self.items[self.groups[group].start as usize..self.groups[group].end as usize]
    }

    /// Marks an item that is not yet marked.
    pub(super) fn mark(&mut self, item: u32) {
        let place = self.places[item as usize];
        let group = &mut self.groups[place.group as usize];
        if group.end - group.start == 1 {
            return;
        }
        if group.marked_end == group.start {
            self.touched.push(place.group);
        }
        let displaced = self.items[group.marked_end as usize];
        self.items.swap(place.index as usize, group.marked_end as usize);
        self.places[displaced as usize].index = place.index;
        self.places[item as usize].index = group.marked_end;
        group.marked_end += 1;
    }

    /// Parts the marked items of each group from the rest. The smaller part gets a new number.
    pub(super) fn split_marked(&mut self) {
        while let Some(touched) = self.touched.pop() {
            let Group { start, marked_end, end } = self.groups[touched as usize];
            let (mut smaller, mut larger) = (start..marked_end, marked_end..end);
            if smaller.len() > larger.len() {
                (smaller, larger) = (larger, smaller);
            }
            let unmarked = |r: &std::ops::Range<u32>| Group {
                start: r.start,
                marked_end: r.start,
                end: r.end,
            };
            self.groups[touched as usize] = unmarked(&larger);
            if !smaller.is_empty() {
                for &item in &self.items[smaller.start as usize..smaller.end as usize] {
                    self.places[item as usize].group = self.groups.len() as u32;
                }
                self.groups.push(unmarked(&smaller));
            }
        }
    }
}
