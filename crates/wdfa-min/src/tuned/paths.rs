//! Choosing the long paths that seed the result.
//!
//! Any tree of paths from the source is a valid start, and suffix sorting is some ten times faster
//! than inserting. The seed is the longest path that takes no back edge, and the long branches.

use wdfa_automaton::{Edge, Letter, MinDfa, State};

use super::seed::{Branching, Seed};

/// Shorter branches are left to the rounds, which take them in step with each other.
const MIN_BRANCH_STATES: u64 = 64;

/// The first state of a stretch of one block, and the letter that leads to it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) letter: Letter,
    pub(super) first: State,
    pub(super) len: u32,
}

struct Chooser<'a> {
    dfa: &'a MinDfa,
    /// For each block, the states on the longest path from its junction, and that path's first edge.
    longest: Vec<(u64, Option<Edge>)>,
    /// For each block, where its taken states begin. They always run to its end.
    taken_from: Vec<State>,
    /// Stretches that may still be walked, so that branches that fail cannot cost O(n²).
    allowance: usize,
}

pub(super) fn choose(dfa: &MinDfa) -> Seed {
    let taken_from = (0..dfa.block_count()).map(|block| dfa.junction(block) + 1).collect();
    let longest = vec![(0, None); dfa.block_count()];
    let mut chooser = Chooser { dfa, longest, taken_from, allowance: 4 * dfa.block_count() };
    for block in dfa.blocks_in_postorder().0 {
        let edges = dfa.block_edges(block as usize).iter();
        let heights =
            edges.filter_map(|&edge| Some((chooser.height(edge.target)? + 1, Some(edge))));
        chooser.longest[block as usize] =
            heights.max_by_key(|height| height.0).unwrap_or((1, None));
    }

    let mut seed = Seed::new(dfa);
    let (mut path, mut branchings) = (Vec::new(), Vec::new());
    chooser.walk(Edge { letter: 0, target: dfa.source() }, &mut path);
    chooser.take(&path, None, &mut seed, &mut branchings);
    while let Some(branching) = branchings.pop() {
        // A branch is sorted together with its way from the source, which must not be the longer.
        if chooser.allowance > 0
            && chooser.walk(branching.edge, &mut path) >= branching.worthwhile()
        {
            chooser.take(&path, Some(branching), &mut seed, &mut branchings);
        }
    }
    seed
}

impl Branching {
    fn worthwhile(&self) -> u64 {
        MIN_BRANCH_STATES.max(self.depth as u64)
    }
}

impl Chooser<'_> {
    /// The states on the longest path from `state`, unless a back edge leads there.
    fn height(&self, state: State) -> Option<u64> {
        let block = self.dfa.block_of(state);
        let below = self.longest[block].0;
        (below > 0).then(|| below + u64::from(self.dfa.junction(block) - state))
    }

    /// Follows the longest path from `edge` until it meets a taken state, and counts its states.
    fn walk(&mut self, edge: Edge, path: &mut Vec<Stretch>) -> u64 {
        path.clear();
        let mut next = Some(edge);
        while let Some(Edge { letter, target }) = next {
            let block = self.dfa.block_of(target);
            let end = self.taken_from[block];
            if target >= end {
                break;
            }
            path.push(Stretch { letter, first: target, len: end - target });
            next = self.longest[block].1.filter(|_| end > self.dfa.junction(block));
        }
        self.allowance = self.allowance.saturating_sub(path.len());
        path.iter().map(|stretch| u64::from(stretch.len)).sum()
    }

    fn take(
        &mut self,
        path: &[Stretch],
        origin: Option<Branching>,
        seed: &mut Seed,
        branchings: &mut Vec<Branching>,
    ) {
        let text_end = seed.add_path(self.dfa, path, origin);
        for stretch in path {
            self.taken_from[self.dfa.block_of(stretch.first)] = stretch.first;
        }
        let mut states_so_far = origin.map_or(0, |origin| origin.depth + 1);
        for stretch in path {
            states_so_far += stretch.len as usize;
            let state = stretch.first + stretch.len - 1;
            for edge in self.dfa.edges(state) {
                let branching = Branching { state, edge, depth: states_so_far - 1, text_end };
                let is_free = edge.target < self.taken_from[self.dfa.block_of(edge.target)];
                if is_free && self.height(edge.target) >= Some(branching.worthwhile()) {
                    branchings.push(branching);
                }
            }
        }
    }
}
