use std::io::{Read, Write};

use wdfa_io::{Cause, Input, InputError};

use super::{LetterNodes, Listing, WriteError};
use crate::{Alphabet, EPSILON, MAX_STATES, Nfa, NfaBuilder, State};

const FINAL_LABEL: u8 = 0;
const USUAL_INITIAL_LABEL: u32 = b'Z' as u32;

/// Reads a GCSA automaton: what its paths spell between the initial and the final node.
///
/// # Errors
/// If it cannot be read, is cut short, or lacks one initial and one final node.
pub fn read_gcsa(mut input: Input) -> Result<Nfa, InputError> {
    parse(&mut input).map_err(|cause| input.error(cause))
}

/// Hands over `count` pairs of numbers, a chunk at a time, so that a false count allocates nothing.
fn read_pairs(
    input: &mut Input,
    (count, what): (u32, &str),
    mut visit: impl FnMut(&[[u32; 2]]) -> Result<(), Cause>,
) -> Result<(), Cause> {
    let mut chunk = vec![[0u32; 2]; (count as usize).min(1 << 15)];
    let mut left = count as usize;
    while left > 0 {
        let chunk = &mut chunk[..left.min(1 << 15)];
        input.read_exact(bytemuck::cast_slice_mut(chunk)).map_err(|error| match error.kind() {
            std::io::ErrorKind::UnexpectedEof => {
                Cause::Damaged(format!("it ends before the {count} {what} that it should have"))
            }
            _ => error.into(),
        })?;
        visit(chunk)?;
        left -= chunk.len();
    }
    Ok(())
}

fn only_node(labels: &[u8], label: u8, role: &str) -> Result<State, Cause> {
    let mut nodes = memchr::memchr_iter(label, labels);
    match (nodes.next(), nodes.count()) {
        (Some(node), 0) => Ok(node as State),
        (first, more) => Err(Cause::Invalid(format!(
            "expected one {role} node, with label {label}, and found {}",
            more + usize::from(first.is_some())
        ))),
    }
}

fn parse(input: &mut Input) -> Result<Nfa, Cause> {
    let [mut node_count, mut edge_count] = [0; 2];
    read_pairs(input, (1, "pair of counts"), |counts| {
        [node_count, edge_count] = counts[0];
        Ok(())
    })?;
    if !(2..=MAX_STATES).contains(&node_count.into()) {
        return Err(Cause::Invalid(format!(
            "it claims {node_count} nodes; 2 to {MAX_STATES} are possible"
        )));
    }
    let mut labels = Vec::new();
    read_pairs(input, (node_count, "nodes"), |nodes| {
        if let Some([label, _]) = nodes.iter().find(|node| node[0] > 255) {
            return Err(Cause::Invalid(format!(
                "a node has the label {label}, which is no character"
            )));
        }
        labels.extend(nodes.iter().map(|node| (node[0] as u8).to_ascii_uppercase()));
        Ok(())
    })?;
    let largest = labels.iter().copied().max().unwrap_or_default();
    let (initial, last) =
        (only_node(&labels, largest, "initial")?, only_node(&labels, FINAL_LABEL, "final")?);
    let alphabet =
        Alphabet::of_bytes(labels.iter().copied().filter(|&l| l != FINAL_LABEL && l != largest));
    let letters: [u32; 256] =
        std::array::from_fn(|label| alphabet.letter(label as u32).unwrap_or(0));

    // GCSA numbers nodes from the final one, so its chains are found by reading edges backwards.
    let backwards = last < initial;
    let (source, sink) = if backwards { (last, initial) } else { (initial, last) };
    let mut builder = NfaBuilder::new();
    builder.add_states(labels.len());
    builder.add_source(source);
    read_pairs(input, (edge_count, "edges"), |edges| {
        for &[from, to] in edges {
            if from.max(to) >= node_count || from == last || to == initial {
                return Err(Cause::Invalid(format!(
                    "the edge from {from} to {to} is impossible with {node_count} nodes, of which \
                     {initial} is initial and {last} final"
                )));
            }
            let (from, to) = if backwards { (to, from) } else { (from, to) };
            if to == sink {
                builder.add_accepting(from);
            } else {
                builder.add_edge(from, letters[usize::from(labels[to as usize])], to);
            }
        }
        Ok(())
    })?;
    if input.read(&mut [0])? > 0 {
        return Err(Cause::Invalid(format!("there is more data after its {edge_count} edges")));
    }
    if backwards {
        builder.turn_edges_around();
    }
    Ok(builder.finish(alphabet))
}

/// Writes a trimmed automaton for GCSA, state by state.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources, an unreachable state, 2^31 edges, or a label that the format cannot hold.
pub fn write_gcsa(automaton: Listing<'_>, output: impl Write) -> Result<(), WriteError> {
    write(automaton, false, output)
}

/// Writes the reverse of `automaton`. From a DFA this gives the reverse-deterministic file that
/// GCSA's `build_index` expects.
///
/// # Errors
/// As [`write_gcsa`].
pub fn write_gcsa_of_reverse(automaton: Listing<'_>, output: impl Write) -> Result<(), WriteError> {
    write(automaton, true, output)
}

fn write(automaton: Listing<'_>, reverse: bool, mut output: impl Write) -> Result<(), WriteError> {
    if automaton.alphabet().spelling() == crate::Spelling::Symbols {
        return Err(WriteError::Unrepresentable(
            "the gcsa format has bytes as labels, not symbols".into(),
        ));
    }
    let labels = automaton.alphabet().labels();
    let reserved = |label: u32| !(1..255).contains(&label) || (label as u8).is_ascii_lowercase();
    if let Some(letter) = labels.iter().position(|&label| reserved(label)) {
        return Err(WriteError::Unrepresentable(format!(
            "the gcsa format has no label '{}': it takes codes 1 to 254, without lower case",
            automaton.alphabet().name(letter as u32)
        )));
    }
    let above = labels.iter().max().map_or(0, |largest| largest + 1).max(USUAL_INITIAL_LABEL);
    let initial_label =
        if (above as u8).is_ascii_lowercase() { u32::from(b'z') + 1 } else { above };
    let (start_label, end_label) = if reverse { (0, initial_label) } else { (initial_label, 0) };

    let nodes = LetterNodes::new(automaton)?;
    let end = nodes.letters().len() as u32;
    let edges = || nodes.edges().chain(nodes.accepting().map(|node| (node, end)));
    let edge_count = u32::try_from(edges().count())
        .map_err(|_| WriteError::Unrepresentable("the gcsa format stops at 2^32 edges".into()))?;
    let mut put = |first: u32, second: u32| output.write_all(bytemuck::bytes_of(&[first, second]));
    put(end + 1, edge_count)?;
    let label =
        |&letter: &u32| if letter == EPSILON { start_label } else { labels[letter as usize] };
    for (node, label) in (0..).zip(nodes.letters().iter().map(label).chain([end_label])) {
        put(label, if reverse { end - node } else { node })?;
    }
    Ok(edges().try_for_each(|(from, to)| if reverse { put(to, from) } else { put(from, to) })?)
}
