//! What `ragel -V` draws, with or without `-p`.
//!
//! Points stand for entries and for the end of the input, and blank circles for errors.

use hashbrown::HashMap;
use wdfa_io::{Cause, InputError, Note, number};

use super::ragel_keys::Keys;
use super::{Drawing, item, runs};
use crate::State;
use crate::formats::dot::parser::{Arrow, Graph, Node};
use crate::formats::edge_list::counted;

/// An arrow from a state to a state or to an error.
struct Transition<'a> {
    arrow: &'a Arrow,
    keys: Keys,
}

/// A machine that is drawn by its name has no point for that, so there the labels must tell.
pub(super) fn has_drawn(graph: &Graph) -> bool {
    let has_named_entry =
        graph.nodes.iter().any(|node| node.look.shapeless && node.name.starts_with(b"en_"));
    let is_foreign =
        |arrow: &Arrow| matches!(Keys::parse(arrow.look.label()), Err(Cause::Invalid(_)));
    let is_numbered = |node: &Node| !is_state(node) || number(&node.name).is_some();
    graph.arrows.iter().any(|arrow| is_entry(graph, arrow))
        && graph.nodes.iter().all(is_numbered)
        && (has_named_entry || !keyed_arrows(graph).any(is_foreign))
}

fn is_entry(graph: &Graph, arrow: &Arrow) -> bool {
    let origin = &graph.nodes[arrow.from as usize];
    origin.name == b"ENTRY" && origin.look.shapeless && arrow.look.label() == b"IN"
}

fn is_state(node: &Node) -> bool {
    let is_blank = node.look.label.as_ref().is_some_and(Vec::is_empty);
    let is_error = is_blank && node.name.starts_with(b"err_");
    !node.look.shapeless && !is_error
}

fn keyed_arrows(graph: &Graph) -> impl Iterator<Item = &Arrow> {
    let is_keyed = |arrow: &&Arrow| {
        is_state(&graph.nodes[arrow.from as usize])
            && !graph.nodes[arrow.to as usize].look.shapeless
    };
    graph.arrows.iter().filter(is_keyed)
}

pub(super) fn redraw(
    graph: &Graph,
    file: &str,
    notes: &mut Vec<Note>,
) -> Result<Graph, InputError> {
    let mut drawing = Drawing::with_nodes_of(graph);
    for (node, original) in (0..).zip(&graph.nodes).filter(|(_, original)| is_state(original)) {
        drawing.add_state(node, original.look.accepts());
    }
    for entry in graph.arrows.iter().filter(|arrow| is_entry(graph, arrow)) {
        drawing.add_source(entry.to);
    }

    let transitions = transitions(graph, file)?;
    let are_characters = transitions.iter().any(|own| own.keys.has_character);
    let default_bytes = default_bytes(&transitions);
    let leads_to_state = |own: &&Transition<'_>| is_state(&graph.nodes[own.arrow.to as usize]);
    for Transition { arrow, keys } in transitions.iter().filter(leads_to_state) {
        let codes = if keys.is_default {
            runs((0..=u8::MAX).filter(|&byte| default_bytes[&arrow.from][usize::from(byte)]))
        } else {
            keys.codes().collect()
        };
        let items: Vec<String> = codes.iter().map(|codes| item(codes, are_characters)).collect();
        drawing.add_arrow(arrow.from, &items, arrow.to, arrow.line);
    }
    add_notes(graph, &transitions, notes);
    Ok(drawing.0)
}

fn transitions<'a>(graph: &'a Graph, file: &str) -> Result<Vec<Transition<'a>>, InputError> {
    let mut transitions = Vec::new();
    for arrow in keyed_arrows(graph) {
        let at_line = |cause| InputError::new(file, Some(arrow.line), cause);
        transitions
            .push(Transition { arrow, keys: Keys::parse(arrow.look.label()).map_err(at_line)? });
    }
    let needs_bytes = |keys: &Keys| !keys.are_labels() || keys.is_default || keys.has_character;
    if transitions.iter().any(|own| needs_bytes(&own.keys))
        && let Some(wide) = transitions.iter().find(|own| !own.keys.are_bytes())
    {
        let reason = "ragel's keys are wider than a byte here, so none may be negative, a character \
                      (-p) or DEF; name the keys that each state takes";
        return Err(InputError::new(
            file,
            Some(wide.arrow.line),
            Cause::Unsupported(reason.into()),
        ));
    }
    Ok(transitions)
}

/// For each state with a default arrow, whether that takes each byte. It leaves those of errors too.
fn default_bytes(transitions: &[Transition<'_>]) -> HashMap<State, [bool; 256]> {
    let defaults = transitions.iter().filter(|own| own.keys.is_default);
    let mut by_state: HashMap<_, _> = defaults.map(|own| (own.arrow.from, [true; 256])).collect();
    for Transition { arrow, keys } in transitions {
        if let Some(is_default) = by_state.get_mut(&arrow.from) {
            keys.codes().flatten().for_each(|code| is_default[code as usize] = false);
        }
    }
    by_state
}

fn add_notes(graph: &Graph, transitions: &[Transition<'_>], notes: &mut Vec<Note>) {
    let count = |has: fn(&Keys) -> bool| transitions.iter().filter(|own| has(&own.keys)).count();
    let arrows = |count: usize| (count > 0).then(|| counted(count as u64, "arrow"));
    if let Some(arrows) = arrows(count(|keys| keys.is_default)) {
        notes.push(Note::new(format!("read DEF on {arrows} as all the other bytes")));
    }
    if let Some(arrows) = arrows(count(Keys::has_negative)) {
        notes.push(Note::new(format!(
            "read the negative codes on {arrows} as bytes from 128 to 255"
        )));
    }
    let at_the_end = graph.arrows.iter().filter(|arrow| arrow.look.label().starts_with(b"EOF /"));
    if let Some(arrows) = arrows(count(|keys| keys.has_actions) + at_the_end.count()) {
        notes.push(Note::new(format!("ignored the actions on {arrows}")));
    }
}
