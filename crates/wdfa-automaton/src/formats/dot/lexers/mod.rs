//! Drawings by lexer generators, which show a program and not quite an automaton.
//!
//! Each is redrawn as we would draw its DFA, and then read like one of our own.

mod ragel;
mod ragel_keys;
mod re2c;

use std::ops::RangeInclusive;

use wdfa_io::{InputError, Note};

use super::look::Look;
use super::parser::{Arrow, Graph, Node};
use crate::State;

/// The plain drawing of `graph`, which is `graph` itself unless ragel or re2c made it.
pub(super) fn redraw(graph: Graph, file: &str, notes: &mut Vec<Note>) -> Result<Graph, InputError> {
    if graph.accepting_is_marked {
        Ok(graph)
    } else if re2c::has_drawn(&graph) {
        re2c::redraw(&graph, file, notes)
    } else if ragel::has_drawn(&graph) {
        ragel::redraw(&graph, file, notes)
    } else {
        Ok(graph)
    }
}

/// A plain drawing in the making. Its nodes are those of the original, and a start mark.
struct Drawing(Graph);

impl Drawing {
    /// No node is a state yet.
    fn with_nodes_of(original: &Graph) -> Self {
        let undrawn = |name: &[u8]| Node {
            name: name.to_vec(),
            look: Look { shapeless: true, ..Look::default() },
        };
        let mut nodes: Vec<Node> = original.nodes.iter().map(|node| undrawn(&node.name)).collect();
        nodes.push(undrawn(b""));
        Self(Graph { nodes, accepting_is_marked: true, ..Graph::default() })
    }

    fn add_state(&mut self, node: State, accepts: bool) {
        self.0.nodes[node as usize].look = Look { double_circle: accepts, ..Look::default() };
    }

    fn add_source(&mut self, node: State) {
        let mark = self.0.nodes.len() as State - 1;
        self.0.arrows.push(Arrow { from: mark, to: node, look: Look::default(), line: 1 });
    }

    /// `items` are those of our own labels.
    fn add_arrow(&mut self, from: State, items: &[String], to: State, line: u64) {
        if !items.is_empty() {
            let look = Look { label: Some(items.join(",").into_bytes()), ..Look::default() };
            self.0.arrows.push(Arrow { from, to, look, line });
        }
    }
}

/// Codes as an item of our own labels: as numbers, or as the bytes that they are.
fn item(codes: &RangeInclusive<u32>, are_bytes: bool) -> String {
    if are_bytes {
        format!("0x{:02X}-0x{:02X}", codes.start(), codes.end())
    } else {
        format!("{}..{}", codes.start(), codes.end())
    }
}

/// Rising bytes as the fewest ranges.
fn runs(bytes: impl Iterator<Item = u8>) -> Vec<RangeInclusive<u32>> {
    let codes: Vec<u32> = bytes.map(u32::from).collect();
    let runs = codes.chunk_by(|one, next| one + 1 == *next);
    runs.map(|run| run[0]..=run[run.len() - 1]).collect()
}
