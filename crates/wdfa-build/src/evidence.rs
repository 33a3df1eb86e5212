//! The counts that a run leaves behind, which show where its automaton grew.

use std::cmp::Reverse;
use std::ops::Range;

use wdfa_automaton::{MinDfa, Overgrowth};
use wdfa_pangenome::{HotSpot, Pangenome};

use crate::minimum::Minimum;

/// A subset construction that stopped.
pub(crate) struct Subsets {
    pub(crate) overgrowth: Overgrowth,
    /// Whether the construction ran on the reverse of the input's automaton, whose states are
    /// numbered from the other end.
    pub(crate) is_mirrored: bool,
    /// The bases that the construction covered, if it ran on a contig or a portion of one.
    pub(crate) bases: Range<u32>,
}

/// What is known of where a run's extra states were when it ended.
pub(crate) enum Evidence<'a> {
    /// The run ended before any step had grown.
    None,
    /// The sets of subset constructions: one for an automaton, or one for each portion of a contig
    /// that outgrew its limit. The first is the one that stopped the run, so there is always one.
    Subsets(Vec<Subsets>),
    /// A minimum DFA that is much larger than its input.
    Classes(&'a MinDfa),
    /// How many states the engine made for each class, that is, for each state of the minimum DFA.
    Copies { minimum: &'a Minimum, copies: &'a [u32] },
}

impl Evidence<'_> {
    /// All the hot spots of a contig, worst first.
    pub(crate) fn hot_spots(&self, pangenome: &Pangenome) -> Vec<HotSpot> {
        match self {
            Self::None => Vec::new(),
            Self::Subsets(all) => {
                let mut spots = Vec::new();
                for Subsets { overgrowth, is_mirrored, bases } in all {
                    spots.extend(pangenome.hot_spots_of_subsets(
                        bases.clone(),
                        overgrowth,
                        *is_mirrored,
                    ));
                }
                spots.sort_by_key(|spot| Reverse(spot.extra_states()));
                spots
            }
            Self::Classes(dfa) => pangenome.hot_spots_of_classes(dfa),
            Self::Copies { minimum, copies } => {
                pangenome.hot_spots_of_copies(&minimum.dfa, &minimum.positions, copies)
            }
        }
    }
}
