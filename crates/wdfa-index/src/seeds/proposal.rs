//! A read as an automaton reads it, and the states that parts of it reach.

use std::ops::Range;

use wdfa_automaton::{Reach, Span};
use wdfa_graph::{Base, Direction, ReadOffset};

use crate::automaton::{Automaton, PrefixKey};

/// One strand of a read, with an automaton to search. Offsets count in that automaton's direction.
#[derive(Clone, Copy)]
pub(crate) struct DirectedRead<'a> {
    pub(crate) automaton: &'a Automaton,
    bases: &'a [Base],
    direction: Direction,
}

/// The states that some bases of a read lead to, exactly or with differences.
#[derive(Clone, Copy)]
pub(crate) struct Proposal {
    pub(crate) span: Span,
    /// Where those bases end.
    pub(crate) end: ReadOffset,
}

/// The same bases of a read of `read_len` bases, counted from its other end.
pub(crate) fn mirrored(bases: Range<u32>, read_len: u32) -> Range<u32> {
    read_len - bases.end..read_len - bases.start
}

impl<'a> DirectedRead<'a> {
    pub(crate) fn new(automaton: &'a Automaton, bases: &'a [Base]) -> Self {
        Self { automaton, bases, direction: automaton.direction() }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u32 {
        self.bases.len() as u32
    }

    #[inline(always)]
    pub(super) fn end(&self) -> ReadOffset {
        ReadOffset::new(self.len())
    }

    #[inline(always)]
    pub(super) fn base(&self, offset: ReadOffset) -> Base {
        let index = match self.direction {
            Direction::Forward => offset.get(),
            Direction::Backward => self.end() - offset - 1,
        };
        self.bases[index as usize]
    }

    /// The bases of the strand, counted from its left, that the automaton reads between two offsets.
    pub(crate) fn bases_between(&self, offsets: Range<ReadOffset>) -> Range<u32> {
        let bases = offsets.start.get()..offsets.end.get();
        match self.direction {
            Direction::Forward => bases,
            Direction::Backward => mirrored(bases, self.len()),
        }
    }

    /// The offsets between which the automaton reads some bases of the strand.
    pub(crate) fn offsets_of(&self, bases: Range<u32>) -> Range<ReadOffset> {
        let offsets = match self.direction {
            Direction::Forward => bases,
            Direction::Backward => mirrored(bases, self.len()),
        };
        ReadOffset::new(offsets.start)..ReadOffset::new(offsets.end)
    }

    /// The key of the first bases of `offsets` in the automaton's table, if there is a table and its
    /// strings are shorter. The entry is being loaded.
    #[inline(always)]
    pub(super) fn prefix_key(&self, offsets: Range<ReadOffset>) -> Option<PrefixKey> {
        let table = self.automaton.prefixes()?;
        if offsets.start + table.bases() >= offsets.end {
            return None;
        }
        table.key(|index| self.base(offsets.start + index))
    }

    /// The states of the bases that have `key`, and the number of those bases, if they occur. The
    /// states are being loaded.
    #[inline(always)]
    pub(super) fn follow_prefix(&self, key: PrefixKey) -> Option<(Reach, u32)> {
        let table = self.automaton.prefixes()?;
        let reach = table.reach(self.automaton.dfa(), key)?;
        self.automaton.dfa().prefetch(reach.range());
        Some((reach, table.bases()))
    }

    /// Moves `reach` on by the base at `offset`, and starts loading its new states.
    #[inline(always)]
    pub(super) fn follow(&self, reach: &mut Reach, offset: ReadOffset) {
        let dfa = self.automaton.dfa();
        reach.follow(dfa, self.automaton.letter_of(self.base(offset)));
        dfa.prefetch(reach.range());
    }

    /// As [`Automaton::rare_len`].
    pub(crate) fn rare_len(&self) -> u32 {
        self.automaton.rare_len()
    }
}
