//! `SortedSpanningTree`: a breadth-first tree, sorted by prefix doubling in O(n log n log depth).

use wdfa_automaton::{ClassSet, Letter, MinDfa, State};

use super::GROUP;

pub(super) struct SortedTree {
    /// The states in the co-lexicographic order of their paths from the source.
    pub(super) order: Vec<State>,
    /// The tree's edge into each of those states.
    pub(super) parents: Vec<Option<(State, Letter)>>,
}

pub(super) fn sorted(dfa: &MinDfa) -> SortedTree {
    let (source, len) = (dfa.source(), dfa.state_count() as usize);
    let mut parents = vec![None; len];
    let (mut reached, mut seen) = (vec![source], ClassSet::new(dfa.state_count()));
    seen.insert(source);
    let mut next = 0;
    while next < len {
        let group = next..reached.len().min(next + GROUP);
        dfa.prefetch_edges(&reached[group.clone()]);
        next = group.end;
        for index in group {
            let state = reached[index];
            for edge in dfa.edges(state).filter(|edge| seen.insert(edge.target)) {
                parents[edge.target as usize] = Some((state, edge.letter));
                reached.push(edge.target);
            }
        }
    }
    drop(reached);

    // A state's rank sorts the last 2^k letters of its path, and its ancestor is 2^k letters up.
    let mut ancestors: Vec<State> =
        parents.iter().map(|edge| edge.map_or(source, |edge| edge.0)).collect();
    let mut ranks = vec![0; len];
    let mut keyed: Vec<(u32, State)> = (0..)
        .zip(&parents)
        .map(|(state, edge)| (edge.map_or(0, |edge| edge.1 + 1), state))
        .collect();
    let mut ties = Vec::from([0..len; 1]);
    loop {
        let mut still_tied = Vec::new();
        for tie in ties {
            keyed[tie.clone()].sort_unstable_by_key(|entry| entry.0);
            let mut start = tie.start;
            for equal in keyed[tie].chunk_by(|a, b| a.0 == b.0) {
                equal.iter().for_each(|&(_, state)| ranks[state as usize] = start as u32);
                still_tied.extend((equal.len() > 1).then_some(start..start + equal.len()));
                start += equal.len();
            }
        }
        ties = still_tied;
        if ties.is_empty() {
            let (order, parents) =
                keyed.iter().map(|&(_, state)| (state, parents[state as usize])).unzip();
            return SortedTree { order, parents };
        }
        // An ancestor whose jump is stale has a rank of its own, which settles the tie at once.
        let mut jumps = Vec::new();
        for index in ties.iter().cloned().flatten() {
            let (key, state) = &mut keyed[index];
            let ancestor = ancestors[*state as usize] as usize;
            *key = ranks[ancestor];
            jumps.push((*state, ancestors[ancestor]));
        }
        jumps.into_iter().for_each(|(state, ancestor)| ancestors[state as usize] = ancestor);
    }
}
