//! The automaton that a drawing stands for.

use wdfa_io::{Input, InputError};

use super::edges::Edges;
use super::lexers;
use super::look::Heads;
use super::parser::{Arrow, Graph, parse};
use super::states::{States, Unmarked};
use super::tool::Tool;
use crate::formats::{Reading, TextOptions};

/// Reads a Graphviz digraph, and tells all that it had to guess. Nodes that are named 0 to n - 1
/// keep their numbers, and otherwise states are numbered in order of first mention.
///
/// # Errors
/// If it cannot be read, is not DOT, has an edge with no label, is a transducer, or has no source,
/// or if the start of `options` is no node.
pub fn read_dot_with(input: Input, options: &TextOptions) -> Result<Reading, InputError> {
    Ok(read(input, options)?.0)
}

pub(crate) fn read(input: Input, options: &TextOptions) -> Result<(Reading, Unmarked), InputError> {
    let file = input.name().to_owned();
    let mut graph = parse(input.into_lines())?;
    keep_arrows_as_drawn(&mut graph);
    let mut notes = Vec::new();
    let graph = lexers::redraw(graph, &file, &mut notes)?;
    let tool = Tool::of(&graph);
    let states = States::of(&graph, tool, options, &file, &mut notes)?;

    let mut edges = Edges::new(tool, options);
    for arrow in &graph.arrows {
        if let Some((from, to)) =
            states.numbers[arrow.from as usize].zip(states.numbers[arrow.to as usize])
        {
            edges
                .add(from, arrow.look.label(), to)
                .map_err(|cause| InputError::new(&file, Some(arrow.line), cause))?;
        }
    }
    let mut list = edges.finish(&mut notes);
    let state_names = states.names(&graph);
    list.sources = states.sources;
    list.accepting = states.accepting;
    let reading = Reading { state_names, ..list.finish(states.count.into(), options, notes) };
    Ok((reading, states.unmarked))
}

/// Drops the invisible arrows, and turns the others to where their heads are.
fn keep_arrows_as_drawn(graph: &mut Graph) {
    graph.arrows.retain(|arrow| !arrow.look.invisible);
    let turned = |arrow: &Arrow| Arrow { from: arrow.to, to: arrow.from, ..arrow.clone() };
    let two_way = graph.arrows.iter().filter(|arrow| arrow.look.heads == Heads::Both);
    let ways_back: Vec<Arrow> = two_way.map(turned).collect();
    for arrow in graph.arrows.iter_mut().filter(|arrow| arrow.look.heads == Heads::Back) {
        std::mem::swap(&mut arrow.from, &mut arrow.to);
    }
    graph.arrows.extend(ways_back);
}
