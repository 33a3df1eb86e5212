//! Choosing the long paths that seed the result.
//!
//! Any tree of paths from the source is a valid start, and sorting suffixes is several times faster
//! than inserting. The seed is the longest path that takes no back edge, and the long branches.

use rayon::prelude::*;
use wdfa_automaton::{Edge, Letter, MinDfa, State};

use super::text::{Branching, Leg, Seed};

/// Shorter branches are left to the rounds, which take them in step with each other.
const MIN_BRANCH_STATES: u64 = 64;
/// The legs that may be walked in all, for each block.
const LEGS_PER_BLOCK: usize = 4;
/// With more edges than this for each state, paths hold too little of the result to look for them.
const MAX_EDGES_PER_STATE: u64 = 2;
/// The text has a byte for each letter plus one, so no path can take this letter.
const UNSPELLABLE: Letter = u8::MAX as Letter;
/// One thread looks at no fewer legs than this at a time.
const TASK_LEGS: usize = 1 << 12;
const NO_EDGE: u32 = u32::MAX;

/// The longest path from a junction that takes no back edge.
#[derive(Clone, Copy)]
struct Longest {
    /// Zero until it is known, which is how a back edge shows.
    states: u32,
    /// The index of its first edge among the junction's, or `NO_EDGE`.
    first_edge: u32,
}

struct Chooser<'a> {
    dfa: &'a MinDfa,
    /// By block.
    longest: Vec<Longest>,
    /// For each block, where its taken states begin. They always run to its end.
    taken_from: Vec<State>,
    /// Legs that may still be walked, so that branches that fail cannot cost O(n²).
    allowance: usize,
    seed: Seed<'a>,
    /// The edges by which long branches may leave the seed.
    branchings: Vec<Branching>,
}

pub(super) fn choose(dfa: &MinDfa) -> Seed<'_> {
    if dfa.edge_count() > MAX_EDGES_PER_STATE * dfa.state_count() {
        let mut seed = Seed::new(dfa);
        // A leg must run up to its junction, or to states that are in the seed already.
        let len = dfa.junction(dfa.block_of(dfa.source())) - dfa.source() + 1;
        seed.add_path(&[Leg { first: dfa.source(), len, byte: 0 }], None);
        return seed;
    }
    let mut chooser = Chooser::new(dfa);
    let mut path = Vec::new();
    chooser.walk(0, dfa.source(), &mut path);
    chooser.take(&path, None);
    while let Some(branching) = chooser.branchings.pop().filter(|_| chooser.allowance > 0) {
        let Edge { letter, target } = branching.edge;
        let free_states = chooser.walk(letter as u8 + 1, target, &mut path);
        if free_states >= least_worthwhile_states(branching.depth) {
            chooser.take(&path, Some(&branching));
        }
    }
    chooser.seed
}

/// A branch is sorted together with its way from the source, which must not be the longer part.
fn least_worthwhile_states(depth: usize) -> u64 {
    MIN_BRANCH_STATES.max(depth as u64)
}

impl<'a> Chooser<'a> {
    fn new(dfa: &'a MinDfa) -> Self {
        let mut chooser = Self {
            dfa,
            longest: vec![Longest { states: 0, first_edge: NO_EDGE }; dfa.block_count()],
            taken_from: (0..dfa.block_count()).map(|block| dfa.junction(block) + 1).collect(),
            allowance: LEGS_PER_BLOCK * dfa.block_count(),
            seed: Seed::new(dfa),
            branchings: Vec::new(),
        };
        // In either order, each edge but a back edge leads to a block whose longest path is known.
        if dfa.is_acyclic() {
            (0..dfa.block_count()).rev().for_each(|block| chooser.measure(block));
        } else {
            let (postorder, _) = dfa.blocks_in_postorder();
            postorder.into_iter().for_each(|block| chooser.measure(block as usize));
        }
        chooser
    }

    fn measure(&mut self, block: usize) {
        let mut longest = Longest { states: 1, first_edge: NO_EDGE };
        for (index, &edge) in (0..).zip(self.dfa.block_edges(block)) {
            let Some(height) = self.height(edge) else { continue };
            if height + 1 >= longest.states {
                longest = Longest { states: height + 1, first_edge: index };
            }
        }
        self.longest[block] = longest;
    }

    /// The states on the longest path that starts with `edge`, if a path may take it.
    fn height(&self, edge: Edge) -> Option<u32> {
        let block = self.dfa.block_of(edge.target);
        let below = self.longest[block].states;
        let is_usable = below > 0 && edge.letter != UNSPELLABLE;
        is_usable.then(|| below + (self.dfa.junction(block) - edge.target))
    }

    /// Follows the longest path from `first`, which has `byte` in the text, until it meets a taken
    /// state. Returns how many states it has.
    fn walk(&mut self, mut byte: u8, mut first: State, path: &mut Vec<Leg>) -> u64 {
        path.clear();
        loop {
            let block = self.dfa.block_of(first);
            let end = self.taken_from[block];
            if first >= end {
                break;
            }
            path.push(Leg { first, len: end - first, byte });
            let reaches_junction = end > self.dfa.junction(block);
            match self.dfa.block_edges(block).get(self.longest[block].first_edge as usize) {
                Some(edge) if reaches_junction => {
                    byte = edge.letter as u8 + 1;
                    first = edge.target;
                }
                _ => break,
            }
        }
        self.allowance = self.allowance.saturating_sub(path.len());
        path.iter().map(|leg| u64::from(leg.len)).sum()
    }

    /// Adds `path` to the seed, and notes the edges by which long branches may leave it.
    fn take(&mut self, path: &[Leg], origin: Option<&Branching>) {
        for leg in path {
            self.taken_from[self.dfa.block_of(leg.first)] = leg.first;
        }
        let first_leg = self.seed.leg_count();
        self.seed.add_path(path, origin);

        // The seed has the path backwards, and then its way from the source.
        let seed = &self.seed;
        let branchings_of = |(index, leg): (usize, &Leg)| {
            let way_back = first_leg + (path.len() - 1 - index)..seed.leg_count();
            let depth = seed.letters_in(way_back.clone()) - 1;
            let state = leg.first + leg.len - 1;
            let is_long = move |height: u32| u64::from(height) >= least_worthwhile_states(depth);
            let chooser = &*self;
            let is_free = move |edge: &Edge| {
                edge.target < chooser.taken_from[chooser.dfa.block_of(edge.target)]
            };
            let long_edges = self
                .dfa
                .edges(state)
                .filter(move |&edge| is_free(&edge) && chooser.height(edge).is_some_and(is_long));
            long_edges.map(move |edge| Branching { state, edge, depth, way_back: way_back.clone() })
        };
        let legs = path.par_iter().enumerate().with_min_len(TASK_LEGS);
        let branchings: Vec<Branching> = legs.flat_map_iter(branchings_of).collect();
        self.branchings.extend(branchings);
    }
}
