//! Which of the joined contigs each class of their union stands for.
//!
//! The locate samples of a union hold its own classes. Nearly every one of those belongs to a single contig, and
//! is a class of that contig's minimum DFA under another number. But contigs that start or end alike *share*
//! the classes there. So the table has *intervals* of classes, each with a list of owners.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wdfa_automaton::storage::share;
use wdfa_automaton::{Record, StateRun, Tag};
use wdfa_graph::{Damage, SampleValue, Table};

const INTERVALS: Tag = *b"OWNI";
const OWNERS: Tag = *b"OWNC";

/// Some classes of the union with the same owners. They end where the next interval starts.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Interval {
    first_class: SampleValue,
    /// The owners of the earlier intervals.
    owners_before: u32,
}

/// A class of a union, as one of its contigs has it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Owner {
    /// The contig's place among those of the union.
    pub(crate) member: u32,
    /// The class of the contig's own minimum DFA, which its sample map takes.
    pub(crate) class: SampleValue,
}

#[derive(Debug)]
pub(crate) struct Owners {
    /// By class. The last marks the end, and has no owner.
    intervals: Table<Interval>,
    /// For each interval, the owners of its first class, by member.
    owners: Table<Owner>,
}

/// The owners of one class.
#[derive(Clone, Copy)]
pub(crate) struct ClassOwners<'a> {
    /// Those of the first class of the interval.
    of_first_class: &'a [Owner],
    /// How far into the interval the class is.
    offset: u32,
}

/// Stores the owners of the classes that `runs` cover. Returns `None` if the lists would be too long for
/// the format.
pub(super) fn attach(runs: &[StateRun], record: &mut Record) -> Option<()> {
    let mut bounds: Vec<u32> =
        runs.iter().flat_map(|run| [run.in_union, run.in_union + run.len]).collect();
    bounds.sort_unstable();
    bounds.dedup();
    let intervals_of = |run: &StateRun| {
        let interval_from = |class| bounds.partition_point(|&bound| bound < class);
        interval_from(run.in_union)..interval_from(run.in_union + run.len)
    };

    // Each interval's place in the list of owners follows from the counts of those before it.
    let mut next_owner = vec![0u32; bounds.len()];
    runs.iter().flat_map(intervals_of).for_each(|interval| next_owner[interval] += 1);
    let mut intervals = Vec::with_capacity(bounds.len());
    let mut owners_before: u32 = 0;
    for (&bound, next) in bounds.iter().zip(&mut next_owner) {
        intervals.push(Interval { first_class: SampleValue::new(bound), owners_before });
        owners_before = owners_before.checked_add(std::mem::replace(next, owners_before))?;
    }

    let mut by_member: Vec<&StateRun> = runs.iter().collect();
    by_member.sort_by_key(|run| run.member);
    let mut owners = vec![Owner::default(); owners_before as usize];
    for run in by_member {
        for interval in intervals_of(run) {
            let class = SampleValue::new(run.in_member + (bounds[interval] - run.in_union));
            owners[next_owner[interval] as usize] = Owner { member: run.member, class };
            next_owner[interval] += 1;
        }
    }
    record.attach_shared(INTERVALS, share(intervals));
    record.attach_shared(OWNERS, share(owners));
    Some(())
}

/// Checks that a record has just the owners that `runs` call for.
pub(super) fn check(runs: &[StateRun], record: &Record) -> Result<(), Damage> {
    let mut expected = record.clone();
    let fits_the_format = attach(runs, &mut expected).is_some();
    for tag in [INTERVALS, OWNERS] {
        let is_same = fits_the_format && record.attachment(tag) == expected.attachment(tag);
        Damage::unless(is_same, tag, "gives states to other contigs than the input does")?;
    }
    Ok(())
}

impl Owners {
    /// Reads the table of a record that has members, and checks all that a lookup relies on.
    pub(crate) fn read(record: &Record) -> Result<Self, Damage> {
        let intervals: Table<Interval> = Table::read(record.attachments(), INTERVALS)?;
        let owners: Table<Owner> = Table::read(record.attachments(), OWNERS)?;
        let rises = |earlier: &Interval, later: &Interval| {
            earlier.first_class < later.first_class && earlier.owners_before < later.owners_before
        };
        Damage::unless(intervals.is_sorted_by(rises), INTERVALS, "has intervals out of order")?;
        let owner_count = intervals.last().map(|end| end.owners_before as usize);
        Damage::unless(
            owner_count == Some(owners.len()),
            OWNERS,
            "is not as long as the intervals say",
        )?;
        let is_member = |owner: &Owner| (owner.member as usize) < record.members().len();
        Damage::unless(owners.iter().all(is_member), OWNERS, "names a contig that is not joined")?;
        Ok(Self { intervals, owners })
    }

    /// The pairs of a class and an owner. No contig has more classes of its own.
    pub(crate) fn pair_count(&self) -> u64 {
        let pairs_in = |pair: &[Interval]| {
            let classes = pair[1].first_class - pair[0].first_class;
            u64::from(classes) * u64::from(pair[1].owners_before - pair[0].owners_before)
        };
        self.intervals.windows(2).map(pairs_in).sum()
    }

    /// The owners of a class. A class that the union cannot have has none.
    #[inline]
    pub(crate) fn of(&self, class: SampleValue) -> ClassOwners<'_> {
        let next = self.intervals.partition_point(|interval| interval.first_class <= class);
        match self.intervals.get(next.wrapping_sub(1)..=next) {
            Some([own, next]) => {
                let of_first_class =
                    &self.owners[own.owners_before as usize..next.owners_before as usize];
                ClassOwners { of_first_class, offset: class - own.first_class }
            }
            _ => ClassOwners { of_first_class: &[], offset: 0 },
        }
    }

    /// For each of `member_count` contigs, its longest range of own classes that no other contig shares.
    pub(crate) fn unshared_classes(&self, member_count: usize) -> Vec<Range<SampleValue>> {
        let mut longest = vec![Range::<SampleValue>::default(); member_count];
        for pair in self.intervals.windows(2) {
            if let [Owner { member, class }] = *self.of(pair[0].first_class).of_first_class {
                let len = pair[1].first_class - pair[0].first_class;
                let known = &mut longest[member as usize];
                if len > known.end - known.start {
                    *known = class..SampleValue::new(class.get().saturating_add(len));
                }
            }
        }
        longest
    }
}

impl ClassOwners<'_> {
    pub(crate) fn len(self) -> usize {
        self.of_first_class.len()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Owner> {
        self.of_first_class.iter().map(move |owner| self.at_offset(owner))
    }

    /// The owners that are classes of one member.
    pub(crate) fn of_member(self, member: u32) -> impl Iterator<Item = Owner> {
        let earlier = self.of_first_class.partition_point(|owner| owner.member < member);
        let own =
            self.of_first_class[earlier..].iter().take_while(move |owner| owner.member == member);
        own.map(move |owner| self.at_offset(owner))
    }

    fn at_offset(self, owner: &Owner) -> Owner {
        // Only a damaged table can wrap, and no sample map then has the class.
        let class = SampleValue::new(owner.class.get().wrapping_add(self.offset));
        Owner { class, ..*owner }
    }
}
