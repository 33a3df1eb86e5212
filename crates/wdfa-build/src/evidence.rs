//! From what a step has counted to hot spots.

use std::cmp::Reverse;
use std::ops::Range;

use wdfa_automaton::{MinDfa, Overgrowth};
use wdfa_pangenome::{HotSpot, Pangenome};

use crate::minimum::Minimum;

/// A subset construction that stopped.
pub(crate) struct Subsets {
    pub(crate) overgrowth: Overgrowth,
    /// Whether it ran on the mirror image of the input's automaton.
    pub(crate) is_mirrored: bool,
    /// For a contig, those of the portion.
    pub(crate) bases: Range<u32>,
}

/// Where the states of a run had gone when it ended.
pub(crate) enum Evidence<'a> {
    /// Nothing had grown.
    None,
    /// The sets of subset constructions: one for an automaton, or one for each portion of a contig
    /// that outgrew its limit. The first is the one that stopped the run, so there is always one.
    Subsets(Vec<Subsets>),
    /// A minimum DFA that is much larger than its input.
    Classes(&'a MinDfa),
    /// The states that the engine made of each class.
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
