//! How a read differs from a linear target, base by base.

use crate::base::Base;

/// One step of an alignment with a linear target. A CIGAR, `MD` and `cs` can all be read off these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// This many bases are the same in both.
    Matches(u32),
    /// One base differs.
    Mismatch {
        /// The target's base.
        target: Base,
        /// The read's base.
        read: Base,
    },
    /// The read has this base, and the target has none.
    Insertion(Base),
    /// The target has this base, and the read has none.
    Deletion(Base),
}

impl Operation {
    /// The same step on the other strand.
    pub(super) fn complement(self) -> Self {
        match self {
            Self::Matches(_) => self,
            Self::Mismatch { target, read } => {
                Self::Mismatch { target: target.complement(), read: read.complement() }
            }
            Self::Insertion(base) => Self::Insertion(base.complement()),
            Self::Deletion(base) => Self::Deletion(base.complement()),
        }
    }
}

/// The operations so far, from left to right.
#[derive(Default)]
pub(super) struct Operations(pub(super) Vec<Operation>);

impl Operations {
    pub(super) fn add_matches(&mut self, count: u32) {
        match self.0.last_mut() {
            _ if count == 0 => {}
            Some(Operation::Matches(earlier)) => *earlier += count,
            _ => self.0.push(Operation::Matches(count)),
        }
    }

    /// Removes the matches at the end, and returns their number.
    pub(super) fn take_matches(&mut self) -> u32 {
        let Some(&Operation::Matches(count)) = self.0.last() else { return 0 };
        self.0.pop();
        count
    }

    /// Pairs as many bases of the target and of the read. A run of matches is added at once.
    #[inline]
    pub(super) fn add_pairs(&mut self, target: impl Iterator<Item = Base>, read: &[Base]) {
        let mut matches = 0;
        for (target, &read) in target.zip(read) {
            if target == read {
                matches += 1;
                continue;
            }
            self.add_matches(std::mem::take(&mut matches));
            self.0.push(Operation::Mismatch { target, read });
        }
        self.add_matches(matches);
    }

    pub(super) fn add_insertion(&mut self, bases: &[Base]) {
        self.0.extend(bases.iter().copied().map(Operation::Insertion));
    }

    pub(super) fn add_deletion(&mut self, bases: impl Iterator<Item = Base>) {
        self.0.extend(bases.map(Operation::Deletion));
    }
}

/// Takes the next `count` bases off the front of a read.
pub(super) fn take<'a>(unread: &mut &'a [Base], count: u32) -> &'a [Base] {
    let (taken, rest) = unread.split_at(count as usize);
    *unread = rest;
    taken
}
