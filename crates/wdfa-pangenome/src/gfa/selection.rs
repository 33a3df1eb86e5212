//! Queries with which `wdfa-build` selects the segments to unfold.

use wdfa_automaton::State;
use wdfa_graph::{Side, Strand};

use super::walks::Node;
use super::{GfaLanguage, SequenceGraph};

/// These methods are hidden because they follow the policy of pruning, which may change.
#[doc(hidden)]
impl SequenceGraph {
    /// The node that each of the `sorted_states` of [`SequenceGraph::to_nfa`] belongs to. The
    /// result is `None` for [`GfaLanguage::Paths`], whose automaton shares states between paths.
    pub fn nodes_of_states(&self, sorted_states: impl Iterator<Item = State>) -> Option<Vec<Node>> {
        if self.language != GfaLanguage::Walks {
            return None;
        }
        let mut node_sizes = (0..self.sides().len() as Node).map(|node| self.node_len(node) + 1);
        let mut nodes_passed = 0;
        let mut states_passed = 0;
        let node_of = |state: State| {
            while states_passed <= state as usize {
                states_passed += node_sizes.next()?;
                nodes_passed += 1;
            }
            Some(nodes_passed - 1)
        };
        sorted_states.map(node_of).collect()
    }

    /// The bases of `node`: those of its side, less those that it shares with the node before.
    pub fn node_len(&self, node: Node) -> usize {
        self.kept.len_of(&self.graph, node)
    }

    /// The members of `nodes` that lie on or between cycles made of `nodes` alone.
    pub fn on_cycles(&self, nodes: &[Node]) -> Vec<Node> {
        self.kept.on_cycles(nodes)
    }

    /// The segments that no P or W line passes.
    pub fn segments_off_paths(&self) -> Vec<usize> {
        let mut is_on_path = vec![false; self.segments().len()];
        for &side in self.graph.paths.iter().flat_map(|path| &path.steps) {
            is_on_path[side.segment()] = true;
        }
        (0..is_on_path.len()).filter(|&segment| !is_on_path[segment]).collect()
    }

    /// The segments that are at most `radius` links from one of `segments`.
    pub fn around(&self, segments: &[usize], radius: u32) -> Vec<usize> {
        let mut is_found = vec![false; self.segments().len()];
        let mut is_new = |&segment: &usize| !std::mem::replace(&mut is_found[segment], true);
        let mut found: Vec<usize> = segments.iter().copied().filter(&mut is_new).collect();
        let mut frontier_start = 0;
        for _ in 0..radius {
            let both_sides =
                |&segment: &usize| Strand::BOTH.map(|strand| Side::new(segment, strand));
            let sides = found[frontier_start..].iter().flat_map(both_sides);
            let neighbours = sides.flat_map(|side| self.graph.successors(side)).map(Side::segment);
            let further: Vec<usize> = neighbours.filter(&mut is_new).collect();
            if further.is_empty() {
                break;
            }
            frontier_start = found.len();
            found.extend(further);
        }
        found
    }
}
