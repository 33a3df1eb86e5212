//! What a build does for a GFA graph and not for other automata.
//!
//! | file | job |
//! |---|---|
//! | [`growth`] | the segments that have the extra states |
//! | [`cycles`] | the segments that keep the language from being Wheeler |
//! | [`twins`] | cycles that spell the same, found without the checker |
//! | [`pruning`] | unfolding both kinds |

mod cycles;
pub(crate) mod growth;
pub(crate) mod pruning;
mod twins;

use wdfa_automaton::MinDfa;
use wdfa_graph::{GraphWriter, NodeClasses, PairedGraph};
use wdfa_pangenome::SequenceGraph;

/// The graph as an index stores it. `dfa` must be its minimum DFA.
pub(crate) fn pair(graph: &SequenceGraph, dfa: &MinDfa) -> PairedGraph {
    let mut writer = writer_of_walks(graph);
    for route in graph.routes() {
        writer.add_route(&route.name, route.start, &route.steps);
    }
    writer.pair(dfa, graph.first_nodes(dfa.is_reversed()))
}

/// Which classes of `dfa` stand for which nodes. That needs no paths, which are most of many graphs.
fn node_classes(graph: &SequenceGraph, dfa: &MinDfa) -> Vec<NodeClasses> {
    writer_of_walks(graph).pair(dfa, graph.first_nodes(dfa.is_reversed())).node_classes()
}

fn writer_of_walks(graph: &SequenceGraph) -> GraphWriter {
    let mut writer = GraphWriter::default();
    for segment in graph.segments() {
        writer.add_segment(&segment.name, segment.bases.len() as u32);
    }
    for &side in graph.sides() {
        writer.add_node(side, graph.bases(side));
    }
    for link in graph.links() {
        writer.add_link(link.from, link.to);
    }
    writer
}
