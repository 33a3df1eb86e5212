//! A GFA graph with the walks that are in its language.

use std::sync::Arc;

use hashbrown::HashSet;
use wdfa_automaton::{Nfa, formats};
use wdfa_graph::{Base, Direction, Side};
use wdfa_io::{Cause, Input, InputError};

use super::graph::{GfaGraph, Route};
use super::segments::Segment;
use super::walks::{Node, Walks, check_size};
use super::{GfaLanguage, Link, columns, guides, reader, terminals, unfolding};
use crate::msa;
use crate::names::{counted, list_some};

/// The memory that a node takes with its links, in [`Walks`] and as a junction of the automaton.
const BYTES_PER_NODE: u64 = 64;
/// The memory that a step of a path takes, as a side and as a node.
const BYTES_PER_STEP: u64 = 8;

/// A GFA graph, with the walks that are in its language.
///
/// The walks run along *nodes*, which are numbered from 0. A node is one copy of a [`Side`], and
/// the language is what the walks from a start node to an end node spell. With
/// [`GfaLanguage::Walks`], a side has at most one node, unless links overlap or the graph is pruned by
/// [`SequenceGraph::unfold`].
///
/// Clones share their storage. Methods panic on a segment, side or node that does not exist.
///
/// ```
/// use wdfa_graph::Base;
/// use wdfa_io::Input;
/// use wdfa_pangenome::{GfaLanguage, SequenceGraph};
///
/// let text = "S\ta\tGAT\nS\tb\tTGTA\nL\ta\t+\tb\t-\t0M\nP\tref\ta+,b-\t*\n";
/// let input = Input::from_reader("graph.gfa", text.as_bytes())?;
/// let graph = SequenceGraph::read(input, GfaLanguage::Walks, &mut Vec::new())?;
/// assert_eq!(graph.segment(1).name, "b");
///
/// let path = graph.routes().next().expect("the file has a path");
/// let bases = path.steps.iter().flat_map(|&side| graph.bases(side));
/// assert_eq!(bases.map(Base::character).collect::<Vec<u8>>(), b"GATTACA");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SequenceGraph {
    pub(super) graph: Arc<GfaGraph>,
    pub(super) language: GfaLanguage,
    /// The sides at which walks start and end only so that no circle or inversion is left out.
    pub(super) openings: Vec<Side>,
    /// The walks before any pruning. Each of their nodes has all the bases of its side.
    pub(super) whole: Arc<Walks>,
    /// The walks that are in the language now.
    pub(super) kept: Arc<Walks>,
    /// Whether each segment is unfolded.
    pub(super) is_unfolded: Vec<bool>,
    /// The states of the kept walks, which take a pass over all nodes to count.
    state_count: u64,
}

/// All the walks of `graph`, and the openings that those need. It appends to `notes` what it has chosen, and the
/// links that no walk takes.
fn all_walks(graph: &GfaGraph, file: &str, notes: &mut Vec<String>) -> (Walks, Vec<Side>) {
    let mut terminals = terminals::of(graph);
    let mut walks = Walks::all(graph, &terminals);
    let mut unused_links = walks.unused_links(graph);
    let is_used = walks.used_segments(graph);
    let mut incomplete: Vec<usize> =
        (0..is_used.len()).filter(|&segment| !is_used[segment]).collect();
    incomplete.extend(unused_links.iter().map(|link| link.from.segment()));

    let openings = terminals::openings(graph, &terminals, &incomplete);
    if !openings.is_empty() {
        terminals.starts.extend(&openings);
        terminals.ends.extend(&openings);
        walks = Walks::all(graph, &terminals);
        unused_links = walks.unused_links(graph);
        let names: Vec<&str> =
            openings.iter().map(|side| graph.segments.name(side.segment())).collect();
        notes.push(format!(
            "{file}: so that no circle or inversion is left out, walks also start and end with {}: {}",
            counted(names.len() as u64, "segment"),
            list_some(&names)
        ));
    }
    if !unused_links.is_empty() {
        let name =
            |link: &Link<Side>| [link.from, link.to].map(|side| graph.step_name(side)).join(",");
        let names: Vec<String> = unused_links.iter().map(name).collect();
        notes.push(format!(
            "{file}: not indexed, as on no walk from the start of a path to the end of one: {}: {}; \
             without its P and W lines, every link of a graph is indexed",
            counted(names.len() as u64, "link"),
            list_some(&names)
        ));
    }
    (walks, openings)
}

/// Only the walks of the paths of `graph`.
fn walks_of_paths(graph: &GfaGraph) -> Result<Walks, Cause> {
    if graph.paths.is_empty() {
        return Err(Cause::Invalid("it has no P or W line, so it has no paths to take".into()));
    }
    let steps = graph.paths.iter().flat_map(|path| &path.steps);
    check_size(steps.map(|&side| graph.bases(side).len() as u64).sum())?;
    Ok(Walks::of_paths(graph))
}

/// `walks` as an automaton reads them, with the bases of each overlap once, and the states of that automaton.
fn to_be_read(walks: Arc<Walks>, graph: &GfaGraph) -> Result<(Arc<Walks>, u64), Cause> {
    let walks = if graph.overlaps.is_empty() { walks } else { Arc::new(walks.with_skips(graph)) };
    let state_count = walks.state_count(graph);
    check_size(state_count)?;
    Ok((walks, state_count))
}

impl SequenceGraph {
    /// Reads a GFA file, and appends to `notes` what was corrected or left
    /// out.
    ///
    /// # Errors
    /// As [`read_gfa`](crate::read_gfa).
    pub fn read(
        input: Input,
        language: GfaLanguage,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let file = input.name().to_owned();
        let graph = reader::read(input, notes)?;
        Self::new(graph, language, &file, notes).map_err(|cause| InputError::new(file, None, cause))
    }

    /// Reads a multiple alignment of DNA or RNA as a graph, and appends to `notes` what was corrected or
    /// left out. The file is aligned FASTA, Clustal or Stockholm.
    ///
    /// Each row is a path. Rows share a base where they have it in the same column, with the same next
    /// `context` bases. Gaps do not count among those. So a greater context allows fewer mosaics of the rows.
    ///
    /// ```
    /// use wdfa_io::Input;
    /// use wdfa_pangenome::{GfaLanguage, SequenceGraph};
    ///
    /// let input = Input::from_reader("two.afa", &b">a\nGATTACA\n>b\nG-TTAGA\n"[..])?;
    /// let graph = SequenceGraph::read_msa(input, 0, GfaLanguage::Walks, &mut Vec::new())?;
    /// let lens: Vec<usize> = graph.segments().map(|segment| segment.bases.len()).collect();
    /// // They are G, A, TTA, C, G and A.
    /// assert_eq!(lens, [1, 1, 3, 1, 1, 1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, has another format, is of proteins, or has rows of unequal length.
    pub fn read_msa(
        input: Input,
        context: usize,
        language: GfaLanguage,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let file = input.name().to_owned();
        let rows = msa::read(input, notes)?;
        let graph = columns::graph_of(rows, context)
            .and_then(|graph| Self::new(graph, language, &file, notes));
        graph.map_err(|cause| InputError::new(file, None, cause))
    }

    fn new(
        graph: GfaGraph,
        language: GfaLanguage,
        file: &str,
        notes: &mut Vec<String>,
    ) -> Result<Self, Cause> {
        let (walks, openings) = match language {
            GfaLanguage::Walks => all_walks(&graph, file, notes),
            GfaLanguage::Paths => (walks_of_paths(&graph)?, Vec::new()),
        };
        let whole = Arc::new(walks);
        let (kept, state_count) = to_be_read(Arc::clone(&whole), &graph)?;
        let is_unfolded = vec![false; graph.segments.len()];
        let graph = Self {
            graph: Arc::new(graph),
            language,
            openings,
            whole,
            kept,
            is_unfolded,
            state_count,
        };
        notes.extend(graph.note_on_unused_segments(file));
        Ok(graph)
    }

    /// A note on the segments that no walk of the language passes, if there are any.
    fn note_on_unused_segments(&self, file: &str) -> Option<String> {
        let is_used = self.whole.used_segments(&self.graph);
        let unused = (0..is_used.len()).filter(|&segment| !is_used[segment]);
        let unused: Vec<Segment<'_>> = unused.map(|segment| self.segment(segment)).collect();
        if unused.is_empty() {
            return None;
        }
        let segments = counted(unused.len() as u64, "segment");
        let bases = counted(unused.iter().map(|segment| segment.bases.len() as u64).sum(), "base");
        let reason = match self.language {
            GfaLanguage::Paths => "on no path",
            _ if self.has_paths() => "on no walk from the start of a path to the end of one",
            _ => "on no walk between its marked segments",
        };
        let names: Vec<&str> = unused.iter().map(|segment| segment.name).collect();
        Some(format!(
            "{file}: not indexed, as {reason}: {segments} ({bases}): {}",
            list_some(&names)
        ))
    }

    /// An automaton for the language.
    pub fn to_nfa(&self) -> Nfa {
        if self.language == GfaLanguage::Walks {
            return self.kept.to_nfa(&self.graph, Direction::Forward);
        }
        let spell = |path: &Route| self.graph.spell(&path.steps).map(Base::character).collect();
        let words: Vec<Vec<u8>> = self.graph.paths.iter().map(spell).collect();
        formats::words(words.iter().map(Vec::as_slice))
    }

    /// The [reverse](Nfa::reverse) of [`SequenceGraph::to_nfa`], which is quicker to make directly.
    #[doc(hidden)]
    pub fn to_backward_nfa(&self) -> Nfa {
        match self.language {
            GfaLanguage::Walks => self.kept.to_nfa(&self.graph, Direction::Backward),
            GfaLanguage::Paths => self.to_nfa().reverse(),
        }
    }

    /// Whether the file has a P or W line with any steps.
    pub fn has_paths(&self) -> bool {
        !self.graph.paths.is_empty()
    }

    /// Whether the language may have walks other than the paths, which unfolding can remove.
    pub fn can_be_pruned(&self) -> bool {
        self.language == GfaLanguage::Walks
    }

    /// The segments, in the order in which the file first names them. [`Side::segment`] counts them
    /// in that order.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment<'_>> {
        (0..self.graph.segments.len()).map(|number| self.segment(number))
    }

    /// One of the [segments](SequenceGraph::segments), by its number from 0.
    #[inline]
    pub fn segment(&self, number: usize) -> Segment<'_> {
        self.graph.segments.get(number)
    }

    /// The P and W lines, and then a route for each segment of an rGFA stable sequence.
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.graph.paths.iter().chain(&self.graph.stable)
    }

    /// The bases of `side` in the order of reading. A reverse side gives its segment's reverse
    /// complement.
    pub fn bases(&self, side: Side) -> impl ExactSizeIterator<Item = Base> {
        self.graph.bases(side)
    }

    /// The side that each node is a copy of.
    pub fn sides(&self) -> &[Side] {
        &self.kept.sides
    }

    /// The number of the segment that `node` is a copy of.
    pub fn segment_of(&self, node: Node) -> usize {
        self.kept.sides[node as usize].segment()
    }

    /// The bases of all nodes, and one more for each node. With [`GfaLanguage::Walks`], these are
    /// the states of [`SequenceGraph::to_nfa`].
    pub fn state_count(&self) -> u64 {
        self.state_count
    }

    /// An estimate of the memory that the graph and its automaton take.
    pub fn heap_bytes(&self) -> u64 {
        let steps: usize = self.graph.paths.iter().map(|path| path.steps.len()).sum();
        let base_bytes = self.state_count();
        let node_bytes = BYTES_PER_NODE * self.sides().len() as u64;
        let step_bytes = BYTES_PER_STEP * steps as u64;
        base_bytes + node_bytes + step_bytes
    }

    /// Whether only the walks of the paths are left within `segment`.
    pub fn is_unfolded(&self, segment: usize) -> bool {
        self.is_unfolded[segment]
    }

    /// Prunes the graph: within `segments`, and those unfolded before, only the walks of the paths
    /// are kept. A graph with no paths keeps its stable sequences and a few other walks instead.
    ///
    /// Returns `false` and changes nothing if the copies of the segments would be too many for an
    /// automaton.
    ///
    /// ```
    /// use wdfa_io::Input;
    /// use wdfa_pangenome::{GfaLanguage, SequenceGraph};
    ///
    /// // The segment b has a loop, which the path does not take.
    /// let text = "S\ta\tGA\nS\tb\tT\nL\ta\t+\tb\t+\t0M\nL\tb\t+\tb\t+\t0M\nP\tref\ta+,b+\t*\n";
    /// let input = Input::from_reader("graph.gfa", text.as_bytes())?;
    /// let mut graph = SequenceGraph::read(input, GfaLanguage::Walks, &mut Vec::new())?;
    /// assert!(graph.unfold(&[1]));
    /// let loss = graph.loss().expect("a segment is unfolded");
    /// assert_eq!([&loss.lost_links[0].from, &loss.lost_links[0].to], ["b+", "b+"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unfold(&mut self, segments: &[usize]) -> bool {
        let mut is_unfolded = self.is_unfolded.clone();
        segments.iter().for_each(|&segment| is_unfolded[segment] = true);
        let mut guides = self.whole.path_nodes(&self.graph).into_owned();
        let openings: HashSet<Side> = self.openings.iter().copied().collect();
        let lacks_path = |&start: &Node| {
            !self.has_paths() || openings.contains(&self.whole.sides[start as usize])
        };
        let starts: Vec<Node> = self.whole.starts.iter().copied().filter(lacks_path).collect();
        guides.extend(guides::choose(&self.graph, &self.whole, &starts, &is_unfolded));
        let mut unfolded = unfolding::unfold(&self.whole, &guides, &is_unfolded);
        unfolded.paths.truncate(self.graph.paths.len());

        let Ok((kept, state_count)) = to_be_read(Arc::new(unfolded), &self.graph) else {
            return false;
        };
        self.kept = kept;
        self.is_unfolded = is_unfolded;
        self.state_count = state_count;
        true
    }
}
