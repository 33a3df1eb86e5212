//! The automaton that a drawing stands for.

use super::parser::{Arrow, parse};
use crate::formats::edge_list::EdgeList;
use crate::input::{Cause, Input, InputError};
use crate::{EPSILON, Nfa, State};

const EMPTY_LABELS: [&str; 6] = ["ε", "eps", "<eps>", "epsilon", "&epsilon;", "&#949;"];

/// What a DOT file left unmarked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// There was no start arrow, so the nodes with no incoming edge are the sources.
    pub sources: bool,
    /// There was no double circle, so every state accepts.
    pub accepting: bool,
}

/// Reads a Graphviz digraph. States are numbered in order of first mention.
///
/// # Errors
/// If it cannot be read, is not DOT, has an edge with no label, or has no source.
pub fn read_dot(input: Input) -> Result<(Nfa, Assumed), InputError> {
    let file = input.name().to_owned();
    let invalid =
        |line, message: &str| InputError::new(&file, line, Cause::Invalid(message.into()));
    let mut graph = parse(input.into_lines())?;
    graph.arrows.retain(|arrow| !arrow.look.invisible);

    // A start arrow comes from a node that is not drawn and that nothing leads to.
    let mut is_marker: Vec<bool> =
        graph.nodes.iter().map(|node| node.shapeless || node.invisible).collect();
    let starts = |arrow: &Arrow| matches!(arrow.look.label.trim_ascii(), b"" | b"start");
    for arrow in &graph.arrows {
        is_marker[arrow.to as usize] = false;
        is_marker[arrow.from as usize] &= starts(arrow);
    }
    let (mut states, mut state_count) = (Vec::new(), 0);
    for &marker in &is_marker {
        states.push(state_count);
        state_count += State::from(!marker);
    }

    let mut list = EdgeList::default();
    let mut entered = vec![false; state_count as usize];
    for arrow in &graph.arrows {
        let (from, to) = (states[arrow.from as usize], states[arrow.to as usize]);
        let text = arrow.look.label.trim_ascii();
        if is_marker[arrow.from as usize] {
            list.sources.push(to);
            continue;
        } else if text.is_empty() {
            return Err(invalid(
                Some(arrow.line),
                "this edge has no label; an empty move is label=\"ε\"",
            ));
        }
        entered[to as usize] = true;
        for label in text.split(|&byte| byte == b',' && text.len() > 1).map(<[u8]>::trim_ascii) {
            let is_empty = EMPTY_LABELS.iter().any(|empty| empty.as_bytes() == label);
            let letter = if is_empty { EPSILON } else { list.letter(label, arrow.line) };
            list.edges.push((from, letter, to));
        }
    }
    let marked = |node: &usize| {
        !is_marker[*node] && (graph.nodes[*node].double_circle || graph.nodes[*node].double_border)
    };
    list.accepting.extend((0..states.len()).filter(marked).map(|node| states[node]));

    let assumed = Assumed {
        sources: list.sources.is_empty(),
        accepting: list.accepting.is_empty() && !graph.accepting_is_marked,
    };
    if assumed.sources {
        list.sources.extend((0..state_count).filter(|&state| !entered[state as usize]));
    }
    if list.sources.is_empty() {
        let advice = "no node is free of incoming edges; mark the source with an arrow from a node of shape=point";
        return Err(invalid(None, advice));
    }
    if assumed.accepting {
        list.accepting.extend(0..state_count);
    }
    Ok((list.finish(&file, state_count.into())?, assumed))
}
