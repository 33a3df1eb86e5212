//! What the tests of indexes to a depth share.

use std::num::NonZeroU32;

use wdfa_automaton::{Letter, WheelerDfa};
use wdfa_build::Builder;
use wdfa_index::Index;

/// Whether a test builds the minimum Wheeler DFA, or stops at a depth.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Full,
    /// From 1 to 4, by the seed.
    Shallow,
}

impl Depth {
    pub fn apply(self, builder: Builder<'_>, seed: u64) -> Builder<'_> {
        match self {
            Self::Full => builder,
            Self::Shallow => builder.depth(shallow(seed)),
        }
    }

    /// Checks that a test met open states over `least` times, or never if there can be none.
    #[track_caller]
    pub fn assert_met_open_states(self, times: u32, least: u32) {
        assert!(if self == Self::Full { times == 0 } else { times > least }, "{times} times");
    }
}

/// From 1 to 4. The seed's remainders by small numbers choose other things, so they do not fix it.
pub fn shallow(seed: u64) -> NonZeroU32 {
    NonZeroU32::new(1 + (seed % 13 % 4) as u32).unwrap()
}

/// Whether the range of `letters` has an open state after the depth, and before the last letter.
pub fn meets_open_state(automaton: &WheelerDfa, letters: &[Letter]) -> bool {
    let Some(depth) = automaton.depth() else { return false };
    let mut range = automaton.everything();
    for (letters_read, &letter) in (0..).zip(letters) {
        if letters_read >= depth.get() && automaton.stand_ins(range).len() > 0 {
            return true;
        }
        range = automaton.follow(range, letter);
    }
    false
}

/// As [`meets_open_state`], for bases and the first contig of an index.
pub fn bases_meet_open_state(index: &Index, bases: &str) -> bool {
    let automaton = index.contigs()[0].automaton();
    let letter_of = |base: u8| automaton.alphabet().letter(base.into()).unwrap_or(Letter::MAX);
    let mut letters: Vec<Letter> = bases.bytes().map(letter_of).collect();
    if automaton.is_reversed() {
        letters.reverse();
    }
    meets_open_state(automaton, &letters)
}
