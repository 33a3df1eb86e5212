//! Choosing the long paths that seed the result.
//!
//! Any tree of paths from the source is a valid start, and suffix sorting is some ten times faster
//! than inserting. The seed is the longest path that takes no back edge, and the long branches.

use wdfa_automaton::{Edge, MinDfa, State};

use super::seed::{Branching, Leg, Seed};

/// Shorter branches are left to the rounds, which take them in step with each other.
const MIN_BRANCH_STATES: u64 = 64;
/// The legs that may be walked in all, for each block.
const LEGS_PER_BLOCK: usize = 4;

/// The longest path from a junction that takes no back edge.
#[derive(Clone, Copy, Default)]
struct Longest {
    /// Zero until it is known, which is how a back edge shows.
    states: u64,
    first_edge: Option<Edge>,
}

struct Chooser<'a> {
    dfa: &'a MinDfa,
    /// By block.
    longest: Vec<Longest>,
    /// For each block, where its taken states begin. They always run to its end.
    taken_from: Vec<State>,
    /// Legs that may still be walked, so that branches that fail cannot cost O(n²).
    allowance: usize,
}

pub(super) fn choose(dfa: &MinDfa) -> Seed {
    let mut chooser = Chooser::new(dfa);
    let mut seed = Seed::new(dfa);
    let mut path = Vec::new();
    let mut branchings = Vec::new();
    // The letter of this edge into the source is never read.
    chooser.walk(Edge { letter: 0, target: dfa.source() }, &mut path);
    chooser.take(&path, None, &mut seed, &mut branchings);
    while let Some(branching) = branchings.pop() {
        if chooser.allowance == 0 {
            break;
        }
        let free_states = chooser.walk(branching.edge, &mut path);
        if free_states >= least_worthwhile_states(&branching) {
            chooser.take(&path, Some(branching), &mut seed, &mut branchings);
        }
    }
    seed
}

/// A branch is sorted together with its way from the source, which must not be the longer part.
fn least_worthwhile_states(branching: &Branching) -> u64 {
    MIN_BRANCH_STATES.max(branching.depth as u64)
}

impl<'a> Chooser<'a> {
    fn new(dfa: &'a MinDfa) -> Self {
        let mut chooser = Self {
            dfa,
            longest: vec![Longest::default(); dfa.block_count()],
            taken_from: (0..dfa.block_count()).map(|block| dfa.junction(block) + 1).collect(),
            allowance: LEGS_PER_BLOCK * dfa.block_count(),
        };
        // In postorder, each edge but a back edge leads to a block whose longest path is known.
        let (postorder, _) = dfa.blocks_in_postorder();
        for block in postorder {
            let mut longest = Longest { states: 1, first_edge: None };
            for &edge in dfa.block_edges(block as usize) {
                let Some(height) = chooser.height(edge.target) else { continue };
                if height + 1 >= longest.states {
                    longest = Longest { states: height + 1, first_edge: Some(edge) };
                }
            }
            chooser.longest[block as usize] = longest;
        }
        chooser
    }

    /// The states on the longest path from `state`, unless a back edge leads there.
    fn height(&self, state: State) -> Option<u64> {
        let block = self.dfa.block_of(state);
        let below = self.longest[block].states;
        (below > 0).then(|| below + u64::from(self.dfa.junction(block) - state))
    }

    /// Follows the longest path from `edge` until it meets a taken state, and counts its states.
    fn walk(&mut self, edge: Edge, path: &mut Vec<Leg>) -> u64 {
        path.clear();
        let mut next = Some(edge);
        while let Some(Edge { letter, target }) = next {
            let block = self.dfa.block_of(target);
            let end = self.taken_from[block];
            if target >= end {
                break;
            }
            path.push(Leg { letter, first: target, len: end - target });
            let reaches_junction = end > self.dfa.junction(block);
            next = if reaches_junction { self.longest[block].first_edge } else { None };
        }
        self.allowance = self.allowance.saturating_sub(path.len());
        path.iter().map(|leg| u64::from(leg.len)).sum()
    }

    /// Adds `path` to the seed, and notes the edges by which long branches may leave it.
    fn take(
        &mut self,
        path: &[Leg],
        origin: Option<Branching>,
        seed: &mut Seed,
        branchings: &mut Vec<Branching>,
    ) {
        let text_end = seed.add_path(self.dfa, path, origin);
        for leg in path {
            self.taken_from[self.dfa.block_of(leg.first)] = leg.first;
        }
        let mut states_so_far = origin.map_or(0, |origin| origin.depth + 1);
        for leg in path {
            states_so_far += leg.len as usize;
            let state = leg.first + leg.len - 1;
            for edge in self.dfa.edges(state) {
                let branching = Branching { state, edge, depth: states_so_far - 1, text_end };
                let is_free = edge.target < self.taken_from[self.dfa.block_of(edge.target)];
                if is_free && self.height(edge.target) >= Some(least_worthwhile_states(&branching))
                {
                    branchings.push(branching);
                }
            }
        }
    }
}
