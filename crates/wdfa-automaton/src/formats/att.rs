use std::io::Write;

use super::edge_list::{EdgeList, fields, state};
use super::{Listing, WriteError};
use crate::input::{Cause, Input, InputError, number, quote};
use crate::{EPSILON, Nfa};

const EMPTY_LABELS: [&[u8]; 5] =
    [b"<eps>", b"<epsilon>", b"@0@", b"@_EPSILON_SYMBOL_@", "ε".as_bytes()];

fn weight(field: &[u8]) -> Option<f64> {
    std::str::from_utf8(field).ok()?.parse().ok()
}

/// Reads an AT&T text acceptor. The first line's state is the source, and weights are ignored.
///
/// # Errors
/// If it cannot be read, breaks the format, or is a transducer.
pub fn read_att(input: Input) -> Result<Nfa, InputError> {
    let mut lines = input.into_lines();
    let (mut list, mut state_count) = (EdgeList::default(), 1);
    // Among numbers 0 is the empty label, and among characters it is a digit.
    let (mut zero_edges, mut all_numbers) = (Vec::new(), true);
    while lines.advance()? {
        let ([from, second, label, fourth, fifth], width) = fields::<5>(lines.line());
        let from = state(&lines, from)?;
        if list.sources.is_empty() {
            list.sources.push(from);
        }
        state_count = state_count.max(u64::from(from) + 1);
        // A bare count after a numeric label could be an output label as well as a weight.
        let fourth_is_weight = width == 4
            && weight(fourth).is_some()
            && (fourth == b"0" || number(fourth).is_none() || number(label).is_none());
        let weight_field = match width {
            1 | 3 => None,
            2 => Some(second),
            4 if fourth == label => None,
            4 if fourth_is_weight => Some(fourth),
            5 if fourth == label => Some(fifth),
            4 | 5 => {
                return Err(lines.error(Cause::Unsupported(format!(
                    "this edge reads {} and writes {}: only acceptors are read, not transducers \
                     (fstproject makes one; a whole-number weight needs a decimal point)",
                    quote(label),
                    quote(fourth)
                ))));
            }
            _ => return Err(lines.invalid(format!("expected at most 5 fields, found {width}"))),
        };
        let not_a_weight =
            |field| lines.invalid(format!("expected a weight, found {}", quote(field)));
        let weight = weight_field.map(|field| weight(field).ok_or_else(|| not_a_weight(field)));
        // An infinite weight is how OpenFst says "absent".
        if weight.transpose()? == Some(f64::INFINITY) {
            continue;
        }
        if width <= 2 {
            list.accepting.push(from);
            continue;
        }
        let to = state(&lines, second)?;
        state_count = state_count.max(u64::from(to) + 1);
        let mut letter = EPSILON;
        if label == b"0" {
            zero_edges.push(list.edges.len());
        } else if EMPTY_LABELS.contains(&label) {
            all_numbers = false;
        } else {
            all_numbers &= number(label).is_some();
            letter = list.letter(label, lines.line_number());
        }
        list.edges.push((from, letter, to));
    }
    for edge in zero_edges.into_iter().filter(|_| !all_numbers) {
        list.edges[edge].1 = list.letter(b"0", 1);
    }
    list.finish(lines.name(), state_count)
}

/// Writes an AT&T text acceptor, as `fstcompile --acceptor` reads it.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources, or a label would be read back as an empty move.
pub fn write_att(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let source = automaton.source()?;
    let labels = automaton.label_texts();
    if labels.iter().all(|label| number(label.as_bytes()).is_some()) && labels.contains(&"0".into())
    {
        return Err(WriteError::Unrepresentable(
            "the att format reads the label 0 as an empty move; use another format, or write \
             the character 0 by its code"
                .into(),
        ));
    }
    let up_to_source = automaton.edges().take_while(|edge| edge.0 <= source);
    let mut from_source = up_to_source.filter(|edge| edge.0 == source).peekable();
    if from_source.peek().is_none() {
        let accepts = automaton.accepting().any(|state| state == source);
        return Ok(writeln!(output, "{source}{}", if accepts { "" } else { "\tInfinity" })?);
    }
    for (from, letter, to) in from_source.chain(automaton.edges().filter(|edge| edge.0 != source)) {
        writeln!(output, "{from}\t{to}\t{}", labels[letter as usize])?;
    }
    Ok(automaton.accepting().try_for_each(|state| writeln!(output, "{state}"))?)
}
