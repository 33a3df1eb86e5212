use std::io::Write;

use super::MARKED_ATTRIBUTE;
use crate::formats::{Listing, WriteError};
use crate::{Limits, State, WheelerDfa};

/// Nobody draws more, and finding the classes takes memory.
const MAX_COLOURED_STATES: u64 = 100_000;

/// Light colours that stay apart in print. Further classes get hues a golden angle apart.
const PALETTE: [&str; 8] =
    ["#a6cee3", "#fdbf6f", "#b2df8a", "#fb9a99", "#cab2d6", "#ffff99", "#8dd3c7", "#d9d9d9"];

/// Writes a Graphviz digraph. A Wheeler DFA's states stand in order from left to right, and those
/// that are copies of one minimum-DFA state share a colour.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources.
pub fn write_dot(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let (source, (states, _)) = (automaton.source()?, automaton.sizes());
    let colours = automaton.wheeler().and_then(colours).unwrap_or_default();
    writeln!(output, "digraph {{")?;
    writeln!(output, "  graph [rankdir=LR, nodesep=0.3, ranksep=0.6, {MARKED_ATTRIBUTE}=true];")?;
    writeln!(output, "  node [shape=circle, style=filled, fillcolor=white, fontname=Helvetica];")?;
    writeln!(output, "  edge [fontname=Helvetica, arrowsize=0.8];")?;
    writeln!(output, "  start [shape=point, style=invis];")?;
    let mut accepting = automaton.accepting().peekable();
    for state in 0..states {
        let shape = accepting.next_if_eq(&state).map(|_| "shape=doublecircle".to_owned());
        let colour = colours.get(state as usize).copied().flatten().map(fill);
        let attributes: Vec<String> = shape.into_iter().chain(colour).collect();
        writeln!(output, "  {state} [{}];", attributes.join(", "))?;
    }
    writeln!(output, "  start -> {source} [weight=100];")?;
    if automaton.wheeler().is_some() {
        for state in 1..states {
            writeln!(output, "  {} -> {state} [style=invis, weight=100];", state - 1)?;
        }
        writeln!(output, "  edge [constraint=false];")?;
    }
    let escape = |label: &String| label.replace('\\', "\\\\").replace('"', "\\\"");
    let labels: Vec<String> = automaton.label_texts().iter().map(escape).collect();
    for (from, letter, to) in automaton.edges() {
        writeln!(output, "  {from} -> {to} [label=\"{}\"];", labels[letter as usize])?;
    }
    Ok(writeln!(output, "}}")?)
}

fn fill(colour: usize) -> String {
    match PALETTE.get(colour) {
        Some(code) => format!("fillcolor=\"{code}\""),
        None => format!("fillcolor=\"{:.4} 0.35 0.95\"", (colour as f64 * 0.381_966).fract()),
    }
}

/// For each state whose class has copies, the number of that class among such classes.
fn colours(wheeler: &WheelerDfa) -> Option<Vec<Option<usize>>> {
    let plain = (wheeler.state_count() <= MAX_COLOURED_STATES).then(|| wheeler.to_nfa().ok())??;
    let minimum = plain.clone().determinize(&Limits::new()).ok()?.minimize();
    let mut classes: Vec<Option<State>> = vec![None; plain.state_count() as usize];
    let mut copies = vec![0; minimum.state_count() as usize];
    let mut stack = vec![(0, minimum.source())];
    while let Some((state, class)) = stack.pop() {
        if classes[state as usize].replace(class).is_none() {
            copies[class as usize] += 1;
            let edges = plain.edges(state);
            stack.extend(
                edges.filter_map(|edge| Some((edge.target, minimum.next(class, edge.letter)?))),
            );
        }
    }
    let copied: Vec<State> =
        (0..).zip(copies).filter(|class| class.1 > 1).map(|class| class.0).collect();
    Some(classes.iter().map(|&class| copied.binary_search(&class?).ok()).collect())
}
