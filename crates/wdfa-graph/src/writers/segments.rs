//! Storing a GFA graph in a record.

use std::ops::Range;

use wdfa_automaton::storage::huge_capacity;
use wdfa_automaton::{Attachments, MinDfa, State};

use super::pairing::class_runs;
use crate::base::Base;
use crate::graph::{OVERLAPPING_SEGMENTS_HEAD, SEGMENTS_HEAD};
use crate::position::{Coordinate, TextPosition};
use crate::side::Side;
use crate::stored::exits::TextPort;
use crate::stored::nodes::{Arrangement, NodeLink, Nodes};
use crate::stored::routes::{NamedRoute, Routes};
use crate::stored::sample_map::{self, ValueRun};
use crate::stored::segments::{Segments, SideLink};
use crate::stored::table::{Names, Table};
use crate::stored::text::{Text, TextBuilder};
use crate::stored::view::View;
use crate::strand::Direction;

/// A GFA graph that can be stored. Several threads read its parts at the same time.
///
/// A *node* is one copy of a [`Side`], and the graph's walks go from node to node. Segments and nodes
/// are each numbered from 0, and each must have fewer than 2^32 bases in all.
pub trait SegmentGraph: Sync {
    /// The name of each segment, which has no line feed.
    fn segment_names(&self) -> impl ExactSizeIterator<Item = &str>;

    /// The bases of a segment as it is written. There is at least one.
    fn segment_bases(&self, segment: usize) -> &[Base];

    /// The side that each node is a copy of.
    fn node_sides(&self) -> &[Side];

    /// The first bases of its side that each node lacks, since the node before has them. The list is empty
    /// if no link overlaps.
    fn node_skips(&self) -> &[u32];

    /// The bases at the start of `to` that are those at the end of `from`.
    fn overlap(&self, from: Side, to: Side) -> u32;

    /// The pairs of nodes that walks can go between, from the first to the second.
    fn node_links(&self) -> impl Iterator<Item = (u32, u32)> + Clone;

    /// The nodes with which walks begin when they are read in `direction`.
    fn entrances(&self, direction: Direction) -> &[u32];

    /// The paths, the walks and the parts of stable sequences.
    fn named_routes(&self) -> impl Iterator<Item = NamedRoute<'_>>;

    /// The side of another graph that a segment is a copy of, spelled as a step of a P line. Only the graph
    /// that pruning has written out has such segments.
    fn copied_step(&self, segment: usize) -> Option<&str>;
}

/// A GFA graph, with the positions that each class of its minimum DFA stands for.
#[derive(Debug)]
pub struct PairedGraph {
    text: Text,
    nodes: Nodes,
    runs: Vec<ValueRun>,
}

/// Classes of a minimum DFA that stand for bases of one node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeClasses {
    /// The node's number.
    pub node: u32,
    /// Words that lead to these classes may just have read a base of the node.
    pub classes: Range<State>,
}

/// The nodes of a graph as a text, and the positions there that each class stands for.
struct PairedNodes {
    text: Text,
    arrangement: Arrangement,
    runs: Vec<ValueRun>,
}

impl PairedNodes {
    fn new(graph: &impl SegmentGraph, dfa: &MinDfa) -> Self {
        let direction = Direction::of_automaton(dfa.is_reversed());
        let (text, node_starts) = text_of(graph, 0..graph.node_sides().len() as u32);
        let links = graph.node_links().map(|(from, to)| NodeLink { from, to });
        let arrangement = Arrangement::new(node_starts, links);
        let exits = arrangement.exits(direction);
        let entrance = |&node: &u32| TextPort::entrance(&arrangement.positions(node), direction);
        let entrances: Vec<TextPort> = graph.entrances(direction).iter().map(entrance).collect();
        let runs = class_runs(View::new(&text, &exits, direction), dfa, &entrances);
        Self { text, arrangement, runs }
    }
}

/// The bases of all nodes in some `order`, with the first position of each node and then the end.
pub(crate) fn text_of(
    graph: &impl SegmentGraph,
    order: impl Iterator<Item = u32>,
) -> (Text, Vec<TextPosition>) {
    /// Most nodes have only a few bases, so this many are gathered and then packed together.
    const BATCH_BASES: usize = 1 << 14;
    let mut text = TextBuilder::default();
    let mut node_starts = huge_capacity(graph.node_sides().len() + 1);
    let mut batch: Vec<Base> = Vec::new();
    for node in order.map(|node| node as usize) {
        let side = graph.node_sides()[node];
        node_starts.push(text.end() + batch.len() as u32);
        let skip = graph.node_skips().get(node).map_or(0, |&skip| skip as usize);
        let bases = side.without_first(skip, graph.segment_bases(side.segment()));
        if side.is_forward() {
            batch.extend_from_slice(bases);
        } else {
            batch.extend(bases.iter().rev().map(|base| base.complement()));
        }
        if batch.len() >= BATCH_BASES {
            text.extend(&batch);
            batch.clear();
        }
    }
    text.extend(&batch);
    node_starts.push(text.end());
    (text.finish(), node_starts)
}

fn segments_of(graph: &impl SegmentGraph) -> Segments {
    let mut names = String::new();
    let mut starts = huge_capacity(graph.segment_names().len() + 1);
    let mut end = Coordinate::new(0);
    starts.push(end);
    for (segment, name) in graph.segment_names().enumerate() {
        names.push_str(name);
        names.push('\n');
        end += graph.segment_bases(segment).len() as u32;
        starts.push(end);
    }
    let sides = graph.node_sides();
    let between_sides =
        |(from, to): (u32, u32)| SideLink { from: sides[from as usize], to: sides[to as usize] };
    let segments = Segments::new(Names::new(names), starts, graph.node_links().map(between_sides));
    match graph.node_skips() {
        [] => segments,
        _ => segments.with_overlaps(|from, to| graph.overlap(from, to)),
    }
}

impl PairedGraph {
    /// Walks `graph` together with `dfa`, which is the minimum DFA of some walks that pass every node
    /// and link.
    ///
    /// # Panics
    /// If a link or an entrance names no node, or `dfa` lacks a walk.
    pub fn new(graph: &impl SegmentGraph, dfa: &MinDfa) -> Self {
        let list_routes = || Routes::new(&graph.named_routes().collect::<Vec<_>>());
        let (PairedNodes { text, arrangement, runs }, (segments, routes)) = rayon::join(
            || PairedNodes::new(graph, dfa),
            || rayon::join(|| segments_of(graph), list_routes),
        );
        let (sides, skips) = (graph.node_sides().to_vec(), graph.node_skips().to_vec());
        let nodes = Nodes::new(segments, routes, sides, skips, arrangement);
        Self { text, nodes, runs }
    }

    /// The sections of the graph, for a record whose locate samples hold classes.
    pub fn finish(self) -> Attachments {
        let mut sections = Attachments::new();
        let head = if self.nodes.has_skips() { OVERLAPPING_SEGMENTS_HEAD } else { SEGMENTS_HEAD };
        Table::new(vec![u64::from(self.text.len())]).attach(&mut sections, head);
        self.text.attach(&mut sections);
        self.nodes.attach(&mut sections);
        sample_map::attach(self.runs, &mut sections);
        sections
    }
}

impl NodeClasses {
    /// Which classes of `dfa` stand for which nodes of `graph`. A node can be listed several times,
    /// and so can a class.
    ///
    /// # Panics
    /// As [`PairedGraph::new`].
    pub fn all(graph: &impl SegmentGraph, dfa: &MinDfa) -> Vec<Self> {
        let direction = Direction::of_automaton(dfa.is_reversed());
        let PairedNodes { text, arrangement, runs } = PairedNodes::new(graph, dfa);
        let mut all = Vec::new();
        for run in runs {
            let mut done = 0;
            while done < run.len {
                let position = (run.position + done).in_text(direction, &text);
                let node = arrangement.number_holding(position);
                let positions = arrangement.positions(node);
                let left_in_node = match direction {
                    Direction::Forward => positions.end - position,
                    Direction::Backward => position - positions.start + 1,
                };
                let end = run.len.min(done.saturating_add(left_in_node));
                all.push(Self { node, classes: run.value.get() + done..run.value.get() + end });
                done = end;
            }
        }
        all
    }
}
