//! Comparing the nodes of a stored GFA graph with the input's: their bases, their links, and the classes that
//! lead to them.

use wdfa_automaton::{Attachments, MinDfa, Positions, State};

use super::sections::{check_sample_map, check_text};
use crate::damage::Damage;
use crate::graph::StoredGraph;
use crate::stored::exits::TextPort;
use crate::stored::nodes::{JUMPS, NodeLink, Nodes, SIDES};
use crate::stored::segments::{LINKS, SideLink};
use crate::writers::pairing::{class_runs, value_runs};
use crate::writers::{SegmentGraph, text_of};

const OTHER_LINKS: &str = "has other links than the input";

/// Which node of the input each stored node is. The two may be numbered in different orders.
pub(super) struct NodeMatching {
    /// By stored node.
    in_input: Vec<u32>,
    /// By node of the input.
    in_file: Vec<u32>,
}

impl NodeMatching {
    /// Matches the nodes that have equal keys. Each list has one key for each node, and nodes with the same key
    /// are matched in order.
    pub(super) fn by_keys<K: Ord + Copy>(
        stored_keys: &[K],
        input_keys: &[K],
    ) -> Result<Self, Damage> {
        let nodes = |keys: &[K]| (0..keys.len() as u32).collect::<Vec<u32>>();
        if stored_keys == input_keys {
            return Ok(Self { in_input: nodes(stored_keys), in_file: nodes(input_keys) });
        }
        let fault = "has other segments on its walks than the input";
        Damage::unless(stored_keys.len() == input_keys.len(), SIDES, fault)?;
        let nodes_by_key = |keys: &[K]| {
            let mut sorted = nodes(keys);
            sorted.sort_by_key(|&node| keys[node as usize]);
            sorted
        };
        let mut matching = Self { in_input: nodes(stored_keys), in_file: nodes(input_keys) };
        for (stored, input) in nodes_by_key(stored_keys).into_iter().zip(nodes_by_key(input_keys)) {
            Damage::unless(
                stored_keys[stored as usize] == input_keys[input as usize],
                SIDES,
                fault,
            )?;
            matching.in_input[stored as usize] = input;
            matching.in_file[input as usize] = stored;
        }
        Ok(matching)
    }
}

/// A stored graph and an input whose nodes have been matched.
pub(super) struct MatchedGraphs<'a, G> {
    pub(super) stored: &'a StoredGraph,
    pub(super) nodes: &'a Nodes,
    pub(super) input: &'a G,
    pub(super) matching: NodeMatching,
}

impl<G: SegmentGraph> MatchedGraphs<'_, G> {
    /// Checks that the two have the same walks, and that the samples lead to the right places on those. `dfa` is
    /// the input's minimum DFA, and `values` are what the samples give to its classes.
    pub(super) fn check(&self, dfa: &MinDfa, values: &Positions) -> Result<(), Damage> {
        let (bases, links) = rayon::join(|| self.check_bases(), || self.check_links());
        // Pairing the graph with the DFA needs every walk to spell a word, so it comes last.
        bases.and(links)?;
        self.check_places(dfa, values)
    }

    fn check_bases(&self) -> Result<(), Damage> {
        let (text, starts) = text_of(self.input, self.matching.in_input.iter().copied());
        let ends = (0..self.nodes.count()).map(|node| self.nodes.get(node).positions.end);
        let have_same_lens = ends.eq(starts[1..].iter().copied());
        Damage::unless(have_same_lens, SIDES, "has nodes of other lengths than the input")?;
        let mut expected = Attachments::new();
        text.attach(&mut expected);
        check_text(self.stored.sections(), &expected)
    }

    fn check_links(&self) -> Result<(), Damage> {
        let in_file = |node: u32| self.matching.in_file[node as usize];
        let to_stored = |(from, to)| NodeLink { from: in_file(from), to: in_file(to) };
        let mut expected: Vec<NodeLink> = self.input.node_links().map(to_stored).collect();
        let mut stored: Vec<NodeLink> = self.nodes.links().collect();
        // Both lists are one or two sorted runs as a rule, which the stable sort makes use of.
        expected.sort();
        stored.sort();
        Damage::unless(stored == expected, JUMPS, OTHER_LINKS)?;

        // The links are stored once more between the sides, to measure the distance of two places.
        let side = |node: u32| self.nodes.get(node).side;
        let between_sides = |NodeLink { from, to }| SideLink { from: side(from), to: side(to) };
        let are_same =
            self.nodes.segments.has_just_links(stored.iter().copied().map(between_sides));
        Damage::unless(are_same, LINKS, OTHER_LINKS)
    }

    fn check_places(&self, dfa: &MinDfa, values: &Positions) -> Result<(), Damage> {
        let graph = self.stored.open()?;
        let direction = graph.direction();
        let entrance = |&input_node: &u32| {
            let node = self.nodes.get(self.matching.in_file[input_node as usize]);
            TextPort::entrance(&node.positions, direction)
        };
        let entrances: Vec<TextPort> =
            self.input.entrances(direction).iter().map(entrance).collect();
        let view = graph.view(direction);
        let expected = match values.is_identity() {
            true => class_runs(view, dfa, &entrances),
            false => value_runs(view, dfa, values, 0..dfa.state_count() as State, &entrances),
        };
        check_sample_map(self.stored.sections(), &expected)
    }
}
