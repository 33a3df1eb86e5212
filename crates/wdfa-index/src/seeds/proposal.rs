//! A read as an automaton reads it, and the states that parts of it reach.

use wdfa_automaton::Span;
use wdfa_graph::{Base, Direction, ReadOffset};

use crate::automaton::Automaton;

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

    /// A string of this many bases is in the automaton by chance once in some 64 times.
    pub(crate) fn rare_len(&self) -> u32 {
        // A base has two bits, so 4^this is about the number of states.
        let common_len = self.automaton.dfa().state_count().ilog2().div_ceil(2);
        common_len + 3
    }
}
