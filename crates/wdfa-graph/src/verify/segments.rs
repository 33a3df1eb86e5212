//! Comparing the segments and paths of a stored GFA graph with the input's.
//!
//! The input is the graph's own file, with its lines in any order. For a pruned index it is instead the *kept*
//! file, which has a segment for each stored node, in the same order, and tags it with the side that it copies.

use hashbrown::HashMap;
use wdfa_automaton::{MinDfa, Positions};

use super::walks::{MatchedGraphs, NodeMatching};
use crate::damage::Damage;
use crate::graph::{SEGMENTS_HEAD, StoredGraph};
use crate::side::Side;
use crate::stored::nodes::{Nodes, SIDES};
use crate::stored::routes::{self, NamedRoute};
use crate::stored::segments::{self, Segments};
use crate::strand::Strand;
use crate::writers::SegmentGraph;

const OTHER_PATHS: &str = "has other paths than the input";
const OTHER_STEPS: &str = "has a path with other steps than in the input";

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
    ) -> Result<Compared, Damage> {
        let nodes =
            self.open()?.layout().nodes().ok_or(Damage::new(SEGMENTS_HEAD, "is missing"))?;
        let check_with = |matching: NodeMatching| {
            MatchedGraphs { stored: self, nodes, input, matching }.check(dfa, values)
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
            Err(damage) => Err(damage),
        }
    }
}

/// Checks the names, lengths, overlaps and routes against the graph's own file, and matches the nodes by them.
fn match_own_file(nodes: &Nodes, input: &impl SegmentGraph) -> Result<NodeMatching, Damage> {
    let segments = &nodes.segments;
    let numbers = numbers_in_input(segments, input)?;
    let has_its_len = |(segment, &number): (usize, &usize)| {
        segments.len_of(segment) as usize == input.segment_bases(number).len()
    };
    let have_same_lens = numbers.iter().enumerate().all(has_its_len);
    Damage::unless(
        have_same_lens,
        segments::STARTS,
        "has a segment of another length than in the input",
    )?;

    let in_input = |side: Side| Side::new(numbers[side.segment()], side.strand());
    let has_same_overlaps =
        segments.has_overlaps_of(|from, to| input.overlap(in_input(from), in_input(to)));
    Damage::unless(has_same_overlaps, segments::OVERLAPS, "has other overlaps than the input")?;
    check_routes(nodes.routes.all().collect(), input.named_routes().collect(), in_input)?;

    let stored_nodes = (0..nodes.count()).map(|number| nodes.get(number));
    let stored_keys: Vec<(Side, u32)> =
        stored_nodes.map(|node| (in_input(node.side), node.skip)).collect();
    let input_skips = input.node_skips().iter().copied().chain(std::iter::repeat(0));
    let input_keys: Vec<(Side, u32)> =
        input.node_sides().iter().copied().zip(input_skips).collect();
    NodeMatching::by_keys(&stored_keys, &input_keys)
}

/// For each stored segment, the number of the input's segment with its name. No two get the same.
fn numbers_in_input(segments: &Segments, input: &impl SegmentGraph) -> Result<Vec<usize>, Damage> {
    let stored_names = || (0..segments.count()).map(|segment| segments.name(segment));
    if stored_names().eq(input.segment_names()) {
        return Ok((0..segments.count()).collect());
    }
    let mut unmatched: HashMap<&str, usize> = input.segment_names().zip(0..).collect();
    let numbers: Option<Vec<usize>> = stored_names().map(|name| unmatched.remove(name)).collect();
    let numbers = numbers.filter(|_| unmatched.is_empty());
    numbers.ok_or(Damage::new(segments::NAMES, "has other names of segments than the input"))
}

/// Checks that two lists have the same routes, in any order. `in_input` gives the input's number of a stored side.
fn check_routes<'a>(
    mut stored: Vec<NamedRoute<'a>>,
    mut input: Vec<NamedRoute<'_>>,
    in_input: impl Fn(Side) -> Side,
) -> Result<(), Damage> {
    Damage::unless(stored.len() == input.len(), routes::NAMES, OTHER_PATHS)?;
    let steps_in_input = |route: &NamedRoute<'a>| route.steps.iter().copied().map(&in_input);
    stored.sort_by(|a, b| {
        let by_steps = || steps_in_input(a).cmp(steps_in_input(b));
        (a.name, a.start).cmp(&(b.name, b.start)).then_with(by_steps)
    });
    input.sort_by_key(|route| (route.name, route.start, route.steps));
    for (stored, input) in stored.iter().zip(&input) {
        Damage::unless(
            (stored.name, stored.start) == (input.name, input.start),
            routes::NAMES,
            OTHER_PATHS,
        )?;
        let has_same_steps = steps_in_input(stored).eq(input.steps.iter().copied());
        Damage::unless(has_same_steps, routes::STEPS, OTHER_STEPS)?;
    }
    Ok(())
}

/// Checks the names and paths against a kept file, and matches each node with its segment there.
fn match_kept_file(
    nodes: &Nodes,
    kept: &impl SegmentGraph,
) -> Result<(NodeMatching, Compared), Damage> {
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

    let copied_side = |copy: &Side| {
        let is_node = copy.is_forward() && copy.segment() < nodes.count() as usize;
        is_node.then(|| nodes.get(copy.segment() as u32).side)
    };
    let mut stored_routes = nodes.routes.all();
    for path in kept.named_routes() {
        let is_named_so = |route: &NamedRoute<'_>| route.name_as_path() == path.name;
        let route = stored_routes.next().filter(is_named_so);
        let route = route.ok_or(Damage::new(routes::NAMES, OTHER_PATHS))?;
        let has_same_steps =
            path.steps.iter().map(copied_side).eq(route.steps.iter().copied().map(Some));
        Damage::unless(has_same_steps, routes::STEPS, OTHER_STEPS)?;
    }
    // The routes after the paths can only be parts of stable sequences. A W line's name has tabs.
    let mut has_stable_sequences = false;
    for route in stored_routes {
        let may_be_stable = route.steps.len() == 1 && !route.name.contains('\t');
        Damage::unless(may_be_stable, routes::NAMES, OTHER_PATHS)?;
        has_stable_sequences = true;
    }
    let has_more = has_stable_sequences || nodes.has_skips() || nodes.segments.has_overlaps();
    Ok((matching, if has_more { Compared::Partly } else { Compared::Whole }))
}
