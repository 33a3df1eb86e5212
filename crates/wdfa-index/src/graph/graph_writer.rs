//! Storing a GFA graph in a record.

use std::ops::Range;

use wdfa_automaton::storage::share;
use wdfa_automaton::{MinDfa, Positions, Record, State};

use super::leads::{self, Lead};
use super::nodes::{NodeLink, Nodes};
use super::routes::{RouteHead, Routes};
use super::segments::{Segments, Side, SideLink};
use super::table::Texts;
use super::text::{Draft, Text};
use super::view::{Direction, Port, View};
use super::{GRAPH_HEAD, pairing};
use crate::bases::{N, base_or};

/// Takes a graph part by part. For `wdfa-build`; it may change.
///
/// A side is twice a segment's number, plus one if it is read backwards. The segments must have
/// fewer than 2^32 bases, and so must the nodes.
#[doc(hidden)]
#[derive(Default)]
pub struct GraphWriter {
    /// Each ends with a line feed.
    segment_names: String,
    segment_ends: Vec<u32>,
    route_names: String,
    route_heads: Vec<RouteHead>,
    route_steps: Vec<Side>,
    text: Draft,
    sides: Vec<Side>,
    links: Vec<NodeLink>,
}

/// A graph, with the letters that each class of its minimum DFA stands for. It may change.
#[doc(hidden)]
pub struct PairedGraph {
    text: Text,
    nodes: Nodes,
    direction: Direction,
    leads: Vec<Lead>,
}

/// Words that lead to these classes may just have read a base of this node. It may change.
#[doc(hidden)]
pub struct Meeting {
    pub node: u32,
    pub classes: Range<State>,
}

#[doc(hidden)]
impl GraphWriter {
    pub fn add_segment(&mut self, name: &str, bases: u32) {
        self.segment_names.extend([name, "\n"]);
        self.segment_ends.push(self.segment_ends.last().unwrap_or(&0) + bases);
    }

    /// A W line's `name` is its sample, haplotype and sequence, between tabs.
    pub fn add_route(&mut self, name: &str, start: u64, sides: impl Iterator<Item = u32>) {
        self.route_names.extend([name, "\n"]);
        self.route_steps.extend(sides.map(Side));
        self.route_heads.push(RouteHead { start, steps_end: self.route_steps.len() as u64 });
    }

    /// `bases` are characters, as the side reads them.
    pub fn add_node(&mut self, side: u32, bases: impl Iterator<Item = u8>) {
        self.sides.push(Side(side));
        bases.for_each(|base| self.text.push(base_or(base, N)));
    }

    pub fn add_link(&mut self, from: u32, to: u32) {
        self.links.push(NodeLink { from, to });
    }

    /// `dfa` is the minimum DFA of some walks, which pass every node and link. In its direction of
    /// reading, they begin with `first_nodes`.
    pub fn pair(self, dfa: &MinDfa, first_nodes: &[u32]) -> PairedGraph {
        let side = |node: u32| self.sides[node as usize];
        let between_sides = |link: &NodeLink| SideLink { from: side(link.from), to: side(link.to) };
        let segments = Segments::new(
            Texts::new(self.segment_names),
            std::iter::once(0).chain(self.segment_ends).collect(),
            self.links.iter().map(between_sides).collect(),
        );
        let routes = Routes::new(self.route_heads, Texts::new(self.route_names), self.route_steps);
        let nodes = Nodes::new(segments, routes, self.sides, self.links);
        let text = self.text.finish();

        let direction = Direction::of(dfa.is_reversed());
        let exits = nodes.exits(direction);
        let view = View::new(&text, &exits, direction);
        let entrance = |&node: &u32| {
            let letters = nodes.get(node).letters;
            Port::before(match direction {
                Direction::Forward => letters.start,
                Direction::Backward => view.mirror(letters.end - 1),
            })
        };
        let entrances: Vec<Port> = first_nodes.iter().map(entrance).collect();
        let positions = Positions::identity(dfa.state_count());
        let leads =
            pairing::leads(view, dfa, &positions, 0..dfa.state_count() as State, &entrances);
        PairedGraph { text, nodes, direction, leads }
    }
}

#[doc(hidden)]
impl PairedGraph {
    /// The record's locate samples must hold classes.
    pub fn attach(self, record: &mut Record) {
        record.attach_shared(GRAPH_HEAD, share::<u64>(vec![self.text.len().into()]));
        self.text.attach(record);
        self.nodes.attach(record);
        leads::attach(self.leads, record);
    }

    pub fn meetings(&self) -> Vec<Meeting> {
        let mut meetings = Vec::new();
        for &Lead { value, letter, len } in &self.leads {
            let mut done = 0;
            while done < len {
                let own = match self.direction {
                    Direction::Forward => letter + done,
                    Direction::Backward => self.text.len() - 1 - (letter + done),
                };
                let node = self.nodes.number_holding(own);
                let letters = self.nodes.get(node).letters;
                let left_in_node = match self.direction {
                    Direction::Forward => letters.end - own,
                    Direction::Backward => own - letters.start + 1,
                };
                let end = len.min(done.saturating_add(left_in_node));
                meetings.push(Meeting { node, classes: value + done..value + end });
                done = end;
            }
        }
        meetings
    }
}
