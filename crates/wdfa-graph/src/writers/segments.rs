//! Storing a GFA graph in a record.

use std::ops::Range;

use wdfa_automaton::{Attachments, MinDfa, Positions, State};

use super::pairing::value_runs;
use crate::base::Base;
use crate::graph::SEGMENTS_HEAD;
use crate::position::Coordinate;
use crate::side::Side;
use crate::stored::exits::TextPort;
use crate::stored::nodes::{NodeLink, Nodes};
use crate::stored::routes::{RouteHead, Routes};
use crate::stored::sample_map::{self, ValueRun};
use crate::stored::segments::{Segments, SideLink};
use crate::stored::table::{Names, Table};
use crate::stored::text::{Text, TextBuilder};
use crate::stored::view::View;
use crate::strand::Direction;

/// Takes a GFA graph part by part.
///
/// A *node* is one copy of a [`Side`], and the graph's walks go from node to node. Segments and nodes
/// are each numbered from 0 as they are added, and each must have fewer than 2^32 bases in all.
#[derive(Debug, Default)]
pub struct GraphWriter {
    /// Each name ends with a line feed.
    segment_names: String,
    segment_ends: Vec<Coordinate>,
    route_names: String,
    route_heads: Vec<RouteHead>,
    route_steps: Vec<Side>,
    text: TextBuilder,
    /// By node.
    sides: Vec<Side>,
    links: Vec<NodeLink>,
}

/// A GFA graph, with the positions that each class of its minimum DFA stands for.
#[derive(Debug)]
pub struct PairedGraph {
    text: Text,
    nodes: Nodes,
    direction: Direction,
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

impl GraphWriter {
    /// Adds a segment of at least one base. Its name must have no line feed.
    pub fn add_segment(&mut self, name: &str, bases: u32) {
        let start = self.segment_ends.last().copied().unwrap_or_default();
        self.segment_names.extend([name, "\n"]);
        self.segment_ends.push(start + bases);
    }

    /// Adds a path, a walk or a part of a stable sequence, which has `start` bases before its `steps`.
    /// A W line's `name` is its sample, haplotype and sequence, between tabs.
    pub fn add_route(&mut self, name: &str, start: u64, steps: &[Side]) {
        self.route_names.extend([name, "\n"]);
        self.route_steps.extend(steps);
        self.route_heads.push(RouteHead { start, steps_end: self.route_steps.len() as u64 });
    }

    /// Adds a node, with the `bases` of its segment as `side` reads them.
    pub fn add_node(&mut self, side: Side, bases: impl Iterator<Item = Base>) {
        self.sides.push(side);
        bases.for_each(|base| self.text.push(base));
    }

    /// Lets walks go from one node to another.
    pub fn add_link(&mut self, from: u32, to: u32) {
        self.links.push(NodeLink { from, to });
    }

    /// Walks the graph together with `dfa`, which is the minimum DFA of some walks that pass every
    /// node and link. In its direction of reading, they begin with `first_nodes`.
    ///
    /// # Panics
    /// If a link or a first node names no node, or `dfa` lacks a walk.
    pub fn pair(self, dfa: &MinDfa, first_nodes: &[u32]) -> PairedGraph {
        let side = |node: u32| self.sides[node as usize];
        let between_sides = |link: &NodeLink| SideLink { from: side(link.from), to: side(link.to) };
        let segments = Segments::new(
            Names::new(self.segment_names),
            std::iter::once(Coordinate::new(0)).chain(self.segment_ends).collect(),
            self.links.iter().map(between_sides).collect(),
        );
        let routes = Routes::new(self.route_heads, Names::new(self.route_names), self.route_steps);
        let nodes = Nodes::new(segments, routes, self.sides, self.links);
        let text = self.text.finish();

        let direction = Direction::of_automaton(dfa.is_reversed());
        let exits = nodes.exits(direction);
        let view = View::new(&text, &exits, direction);
        let entrance = |&node: &u32| TextPort::entrance(&nodes.get(node).positions, direction);
        let entrances: Vec<TextPort> = first_nodes.iter().map(entrance).collect();
        let values = Positions::identity(dfa.state_count());
        let runs = value_runs(view, dfa, &values, 0..dfa.state_count() as State, &entrances);
        PairedGraph { text, nodes, direction, runs }
    }
}

impl PairedGraph {
    /// The sections of the graph, for a record whose locate samples hold classes.
    pub fn finish(self) -> Attachments {
        let mut sections = Attachments::new();
        Table::new(vec![u64::from(self.text.len())]).attach(&mut sections, SEGMENTS_HEAD);
        self.text.attach(&mut sections);
        self.nodes.attach(&mut sections);
        sample_map::attach(self.runs, &mut sections);
        sections
    }

    /// Which classes stand for which nodes. A node can be listed several times, and so can a class.
    pub fn node_classes(&self) -> Vec<NodeClasses> {
        let mut all = Vec::new();
        for run in &self.runs {
            let mut done = 0;
            while done < run.len {
                let position = (run.position + done).in_text(self.direction, &self.text);
                let node = self.nodes.number_holding(position);
                let positions = self.nodes.get(node).positions;
                let left_in_node = match self.direction {
                    Direction::Forward => positions.end - position,
                    Direction::Backward => position - positions.start + 1,
                };
                let end = run.len.min(done.saturating_add(left_in_node));
                all.push(NodeClasses {
                    node,
                    classes: run.value.get() + done..run.value.get() + end,
                });
                done = end;
            }
        }
        all
    }
}
