//! A GFA graph with the walks that are in its language.

use std::sync::Arc;

use wdfa_automaton::{Nfa, State, formats};
use wdfa_graph::{Base, Side, Strand};
use wdfa_io::{Cause, Input, InputError};

use super::graph::{Graph, Route, Segment};
use super::walks::{Node, Walks, check_size};
use super::{GfaLanguage, Link, ends, guides, parser, unfolding};
use crate::names::{counted, some_of};

/// What a node takes with its links, in the lists here and as a junction of the automaton.
const BYTES_PER_NODE: u64 = 64;

/// A graph for `wdfa-build`; it may change. Its clones share their storage.
///
/// Its language is spelled by the walks from a start to an end along *nodes*. A node is one copy of a
/// [`Side`].
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct SequenceGraph {
    pub(super) graph: Arc<Graph>,
    language: GfaLanguage,
    /// Before any pruning, and now.
    pub(super) whole: Arc<Walks>,
    pub(super) kept: Arc<Walks>,
    /// By segment.
    pub(super) is_unfolded: Vec<bool>,
}

fn walks_of(graph: &Graph, language: GfaLanguage) -> Result<Walks, Cause> {
    if language == GfaLanguage::Walks {
        let walks = Walks::all(graph, &ends::of(graph)?);
        check_size(walks.state_count(graph))?;
        return Ok(walks);
    }
    if graph.paths.is_empty() {
        return Err(Cause::Invalid("it has no P or W line, so it has no paths to take".into()));
    }
    let steps = graph.paths.iter().flat_map(|path| &path.steps);
    check_size(steps.map(|&side| graph.bases(side).len() as u64).sum())?;
    Ok(Walks::of_paths(graph))
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc)]
impl SequenceGraph {
    pub fn read(
        input: Input,
        language: GfaLanguage,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let file = input.name().to_owned();
        let graph = parser::read(input, notes)?;
        let walks =
            walks_of(&graph, language).map_err(|cause| InputError::new(&file, None, cause))?;
        let whole = Arc::new(walks);
        let is_unfolded = vec![false; graph.segments.len()];
        let read =
            Self { graph: Arc::new(graph), language, kept: whole.clone(), whole, is_unfolded };
        notes.extend(read.note_on_unused_segments(&file));
        Ok(read)
    }

    fn note_on_unused_segments(&self, file: &str) -> Option<String> {
        let is_used = self.segments_in(&self.whole);
        let unused = self.segments().iter().zip(is_used).filter(|&(_, is_used)| !is_used);
        let unused: Vec<&Segment> = unused.map(|(segment, _)| segment).collect();
        if unused.is_empty() {
            return None;
        }
        let segments = counted(unused.len() as u64, "segment");
        let bases = counted(unused.iter().map(|own| own.bases.len() as u64).sum(), "base");
        let reason = match self.language {
            GfaLanguage::Paths => "on no path",
            _ if self.has_paths() => "on no walk from the start of a path to the end of one",
            _ => "on no walk between tips",
        };
        let names: Vec<&str> = unused.iter().map(|segment| segment.name.as_str()).collect();
        Some(format!("{file}: not indexed, as {reason}: {segments} ({bases}): {}", some_of(&names)))
    }

    /// For each segment, whether it has a node.
    pub(super) fn segments_in(&self, walks: &Walks) -> Vec<bool> {
        let mut has_node = vec![false; self.segments().len()];
        walks.sides.iter().for_each(|&side| has_node[side.segment()] = true);
        has_node
    }

    pub fn to_nfa(&self) -> Nfa {
        if self.language == GfaLanguage::Walks {
            return self.kept.to_nfa(&self.graph);
        }
        let spell = |path: &Route| -> Vec<u8> {
            path.steps.iter().flat_map(|&side| self.bases(side)).map(Base::character).collect()
        };
        let words: Vec<Vec<u8>> = self.graph.paths.iter().map(spell).collect();
        formats::words(words.iter().map(Vec::as_slice))
    }

    /// The node of each of the `sorted_states` of [`SequenceGraph::to_nfa`], unless that merges paths.
    pub fn nodes_of_states(&self, sorted_states: impl Iterator<Item = State>) -> Option<Vec<Node>> {
        if self.language != GfaLanguage::Walks {
            return None;
        }
        let mut node_sizes = self.sides().iter().map(|&side| self.graph.bases(side).len() + 1);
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

    pub fn has_paths(&self) -> bool {
        !self.graph.paths.is_empty()
    }

    /// Whether it has walks that are no paths.
    pub fn can_be_pruned(&self) -> bool {
        self.language == GfaLanguage::Walks
    }

    pub fn segments(&self) -> &[Segment] {
        &self.graph.segments
    }

    /// The paths, and the segments of stable sequences.
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.graph.paths.iter().chain(&self.graph.stable)
    }

    pub fn bases(&self, side: Side) -> impl ExactSizeIterator<Item = Base> {
        self.graph.bases(side)
    }

    /// By node.
    pub fn sides(&self) -> &[Side] {
        &self.kept.sides
    }

    pub fn segment_of(&self, node: Node) -> usize {
        self.kept.sides[node as usize].segment()
    }

    pub fn links(&self) -> &[Link<Node>] {
        &self.kept.links
    }

    /// The nodes with which words begin, when they are read in this direction.
    pub fn first_nodes(&self, is_reversed: bool) -> &[Node] {
        if is_reversed { &self.kept.ends } else { &self.kept.starts }
    }

    /// Those of `nodes` that lie on or between cycles among them.
    pub fn on_cycles(&self, nodes: &[Node]) -> Vec<Node> {
        self.kept.on_cycles(nodes)
    }

    /// The bases of all nodes, and one more for each.
    pub fn state_count(&self) -> u64 {
        self.kept.state_count(&self.graph)
    }

    pub fn heap_bytes(&self) -> u64 {
        let steps: usize = self.graph.paths.iter().map(|path| path.steps.len()).sum();
        self.state_count() + BYTES_PER_NODE * self.sides().len() as u64 + 8 * steps as u64
    }

    pub fn is_unfolded(&self, segment: usize) -> bool {
        self.is_unfolded[segment]
    }

    /// The segments that no P or W line has.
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
        let mut done = 0;
        for _ in 0..radius {
            let sides = found[done..]
                .iter()
                .flat_map(|&own| Strand::BOTH.map(|strand| Side::new(own, strand)));
            let neighbours = sides.flat_map(|side| self.graph.successors(side)).map(Side::segment);
            let further: Vec<usize> = neighbours.filter(&mut is_new).collect();
            if further.is_empty() {
                break;
            }
            done = found.len();
            found.extend(further);
        }
        found
    }

    /// Keeps only the walks of the paths within these segments too. It tells whether that was possible,
    /// which it is not if the copies would be too many for an automaton.
    pub fn unfold(&mut self, segments: &[usize]) -> bool {
        let mut is_unfolded = self.is_unfolded.clone();
        segments.iter().for_each(|&segment| is_unfolded[segment] = true);
        let kept = if self.has_paths() {
            unfolding::unfold(&self.whole, &self.whole.paths, &is_unfolded)
        } else {
            let guides = guides::invent(&self.graph, &self.whole, &is_unfolded);
            let guided = unfolding::unfold(&self.whole, &guides, &is_unfolded);
            Walks { paths: Vec::new(), ..guided }
        };
        let fits = check_size(kept.state_count(&self.graph)).is_ok();
        if fits {
            self.kept = Arc::new(kept);
            self.is_unfolded = is_unfolded;
        }
        fits
    }
}
