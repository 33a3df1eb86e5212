//! Comparing the segments of a stored GFA graph with the input's.
//!
//! The input is the graph's own file, with its lines in any order. For a pruned index it is instead the *kept*
//! file, which has a segment for each stored node, in the same order, and tags it with the side that it copies.

use hashbrown::HashMap;
use wdfa_automaton::{MinDfa, Positions};

use super::difference::Difference;
use super::routes;
use super::walks::{MatchedGraphs, NodeMatching};
use crate::damage::Damage;
use crate::graph::{SEGMENTS_HEAD, StoredGraph};
use crate::side::Side;
use crate::stored::nodes::{Nodes, SIDES};
use crate::stored::segments::{self, Segments};
use crate::strand::Strand;
use crate::writers::SegmentGraph;

/// How much of a stored graph an input could vouch for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compared {
    /// All that a query reads was compared.
    Whole,
    /// The graph has overlaps or stable sequences, which a kept file does not tell. All else was compared.
    Partly,
}

impl StoredGraph {
    /// Checks that the graph is `input`. `dfa` is the input's minimum DFA, and `values` are the numbers that the
    /// locate samples give to its classes.
    ///
    /// # Errors
    /// With the first section that tells otherwise.
    ///
    /// # Panics
    /// If `dfa` lacks a walk of `input`.
    #[doc(hidden)]
    pub fn check_segments(
        &self,
        input: &impl SegmentGraph,
        dfa: &MinDfa,
        values: &Positions,
    ) -> Result<Compared, Difference> {
        let nodes =
            self.open()?.layout().nodes().ok_or(Damage::new(SEGMENTS_HEAD, "is missing"))?;
        let check_with = |matching: NodeMatching| {
            let graphs = MatchedGraphs { stored: self, nodes, input, matching };
            graphs.check(dfa, values).map_err(Difference::from)
        };
        // A kept file can itself be indexed, and is then the graph's own. Its names may also fit by chance, so only
        // the whole check tells which it is.
        let is_kept_file = input.segment_names().len() > 0 && input.copied_step(0).is_some();
        match match_own_file(nodes, input).and_then(check_with) {
            Ok(()) => Ok(Compared::Whole),
            Err(_) if is_kept_file => {
                let (matching, compared) = match_kept_file(nodes, input)?;
                check_with(matching)?;
                Ok(compared)
            }
            Err(difference) => Err(difference),
        }
    }
}

/// Checks the names, lengths, overlaps and routes against the graph's own file, and matches the nodes by them.
fn match_own_file(nodes: &Nodes, input: &impl SegmentGraph) -> Result<NodeMatching, Difference> {
    let segments = &nodes.segments;
    let numbers = numbers_in_input(segments, input)?;
    for (segment, &number) in numbers.iter().enumerate() {
        let (stored_len, input_len) = (segments.len_of(segment), input.segment_bases(number).len());
        if stored_len as usize != input_len {
            let fault = "has a segment of another length than in the input";
            let name = segments.name(segment).escape_debug();
            let example = format!(
                "'{name}' has length {stored_len} in the index, and {input_len} in the input"
            );
            return Err(Difference::new(Damage::new(segments::STARTS, fault), example));
        }
    }

    let in_input = |side: Side| Side::new(numbers[side.segment()], side.strand());
    let has_same_overlaps =
        segments.has_overlaps_of(|from, to| input.overlap(in_input(from), in_input(to)));
    Damage::unless(has_same_overlaps, segments::OVERLAPS, "has other overlaps than the input")?;
    routes::check_in_any_order(
        nodes.routes.all().collect(),
        input.named_routes().collect(),
        in_input,
    )?;

    let stored_nodes = (0..nodes.count()).map(|number| nodes.get(number));
    let stored_keys: Vec<(Side, u32)> =
        stored_nodes.map(|node| (in_input(node.side), node.skip)).collect();
    let input_skips = input.node_skips().iter().copied().chain(std::iter::repeat(0));
    let input_keys: Vec<(Side, u32)> =
        input.node_sides().iter().copied().zip(input_skips).collect();
    Ok(NodeMatching::by_keys(&stored_keys, &input_keys)?)
}

/// For each stored segment, the number of the input's segment with its name. No two get the same.
fn numbers_in_input(
    segments: &Segments,
    input: &impl SegmentGraph,
) -> Result<Vec<usize>, Difference> {
    let stored_names = || (0..segments.count()).map(|segment| segments.name(segment));
    if stored_names().eq(input.segment_names()) {
        return Ok((0..segments.count()).collect());
    }
    let only_in = |holder: &str, name: &str| {
        let damage = Damage::new(segments::NAMES, "has other names of segments than the input");
        Difference::new(damage, format!("only the {holder} has '{}'", name.escape_debug()))
    };
    let mut unmatched: HashMap<&str, usize> = input.segment_names().zip(0..).collect();
    let to_number = |name| unmatched.remove(name).ok_or_else(|| only_in("index", name));
    let numbers: Vec<usize> = stored_names().map(to_number).collect::<Result<_, _>>()?;
    match input.segment_names().find(|name| unmatched.contains_key(name)) {
        Some(name) => Err(only_in("input", name)),
        None => Ok(numbers),
    }
}

/// Checks the names and paths against a kept file, and matches each node with its segment there.
fn match_kept_file(
    nodes: &Nodes,
    kept: &impl SegmentGraph,
) -> Result<(NodeMatching, Compared), Difference> {
    let copies: Vec<Side> =
        (0..nodes.count()).map(|node| Side::new(node as usize, Strand::Forward)).collect();
    let matching = NodeMatching::by_keys(&copies, kept.node_sides())?;

    let is_tagged_right = |node: u32| {
        let side = nodes.get(node).side;
        let step = format!("{}{}", nodes.segments.name(side.segment()), side.strand());
        kept.copied_step(node as usize) == Some(&step)
    };
    let fault = "has a copy of another segment than the input's tag says";
    Damage::unless((0..nodes.count()).all(is_tagged_right), SIDES, fault)?;

    let copied_side = |copy: Side| {
        let is_node = copy.is_forward() && copy.segment() < nodes.count() as usize;
        is_node.then(|| nodes.get(copy.segment() as u32).side)
    };
    let has_stable_sequences =
        routes::check_kept_paths(nodes.routes.all(), kept.named_routes(), copied_side)?;
    let has_more = has_stable_sequences || nodes.has_skips() || nodes.segments.has_overlaps();
    Ok((matching, if has_more { Compared::Partly } else { Compared::Whole }))
}
