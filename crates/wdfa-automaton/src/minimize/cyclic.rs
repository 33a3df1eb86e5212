//! Minimising a DFA with cycles.
//!
//! [`fingerprints`] tells most states apart in a few passes on all threads. Hopcroft's refinement
//! then settles those that still share a group, so the result never rests on a hash.

use rayon::prelude::*;

use super::partition::Partition;
use super::{fingerprints, quotient};
use crate::lists::Lists;
use crate::{Dfa, Edge, Letter, Nfa, State};

/// An edge as its target sees it.
#[derive(Clone, Copy, Default)]
struct Incoming {
    letter: Letter,
    origin: State,
}

pub(super) fn minimize(dfa: &Dfa) -> Nfa {
    let mut classes = fingerprints::group(dfa);
    if !is_stable(dfa, &classes) {
        refine(dfa, &mut classes);
    }
    quotient::build(dfa, classes)
}

/// Whether the states of each group have the same letters, into the same groups.
fn is_stable(dfa: &Dfa, classes: &Partition) -> bool {
    let between_groups = |edge: Edge| Edge { target: classes.group_of(edge.target), ..edge };
    let agree = |pair: &[State]| {
        dfa.edges(pair[0]).map(between_groups).eq(dfa.edges(pair[1]).map(between_groups))
    };
    let groups = (0..classes.group_count()).into_par_iter();
    groups.all(|group| classes.members(group).windows(2).all(agree))
}

/// Hopcroft's refinement for partial DFAs.
///
/// Every first group is a splitter, since a missing edge must be told from a present one. After
/// that only the smaller part of a split is, so an edge is read O(log n) times.
fn refine(dfa: &Dfa, classes: &mut Partition) {
    // A state that is alone in its group cannot be split off, so its edges do not matter.
    let mut shares_group = vec![false; dfa.state_count() as usize];
    for members in (0..classes.group_count()).map(|group| classes.members(group)) {
        if members.len() > 1 {
            members.iter().for_each(|&state| shares_group[state as usize] = true);
        }
    }
    let origins = (0..dfa.state_count() as State).filter(|&state| shares_group[state as usize]);
    let edges = origins.flat_map(|origin| {
        let by_target = move |edge: Edge| (edge.target, Incoming { letter: edge.letter, origin });
        dfa.edges(origin).map(by_target)
    });
    let incoming = Lists::new(shares_group.len(), edges);

    let mut splitter = 0;
    let mut edges: Vec<Incoming> = Vec::new();
    while splitter < classes.group_count() && classes.group_count() < shares_group.len() {
        edges.clear();
        for &state in classes.members(splitter) {
            edges.extend(incoming.of(state));
        }
        edges.sort_unstable_by_key(|edge| edge.letter);
        for same_letter in edges.chunk_by(|a, b| a.letter == b.letter) {
            same_letter.iter().for_each(|edge| classes.mark(edge.origin));
            classes.split_marked();
        }
        splitter += 1;
    }
}
