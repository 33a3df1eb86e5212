//! What a build does for a GFA graph and not for other automata.
//!
//! | file | job |
//! |---|---|
//! | [`growth`] | the segments that have the extra states |
//! | [`cycles`] | the segments that keep the language from being Wheeler |
//! | [`pruning`] | unfolding both kinds |

mod cycles;
pub(crate) mod growth;
pub(crate) mod pruning;

use wdfa_automaton::MinDfa;
use wdfa_graph::Base;
use wdfa_index::{GraphWriter, Meeting, PairedGraph};
use wdfa_pangenome::SequenceGraph;

/// The graph as an index stores it. `dfa` must be its minimum DFA.
pub(crate) fn pair(graph: &SequenceGraph, dfa: &MinDfa) -> PairedGraph {
    let mut writer = writer_of_walks(graph);
    for route in graph.routes() {
        writer.add_route(
            &route.name,
            route.start,
            route.steps.iter().map(|side| side.index() as u32),
        );
    }
    writer.pair(dfa, graph.first_nodes(dfa.is_reversed()))
}

/// Which classes of `dfa` stand for which nodes. That needs no paths, which are most of many graphs.
fn meetings(graph: &SequenceGraph, dfa: &MinDfa) -> Vec<Meeting> {
    writer_of_walks(graph).pair(dfa, graph.first_nodes(dfa.is_reversed())).meetings()
}

fn writer_of_walks(graph: &SequenceGraph) -> GraphWriter {
    let mut writer = GraphWriter::default();
    for segment in graph.segments() {
        writer.add_segment(&segment.name, segment.bases.len() as u32);
    }
    for &side in graph.sides() {
        writer.add_node(side.index() as u32, graph.bases(side).map(Base::character));
    }
    for link in graph.links() {
        writer.add_link(link.from, link.to);
    }
    writer
}
