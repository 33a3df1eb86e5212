use std::io::Write;

use wdfa_io::{Cause, Input, InputError, Lines, number, quote};

use super::edge_list::{EdgeList, fields, given_start, state};
use super::{Format, Listing, Reading, TextOptions, WriteError};
use crate::{EPSILON, MAX_STATES, Nfa, State};

const HEADER: &str = "`states edges source accepting_count`";

/// Reads an edge list: a line of counts, a line an edge, and a line an accepting state.
///
/// # Errors
/// If it cannot be read, breaks the format, or disagrees with its own counts.
pub fn read_edges(input: Input) -> Result<Nfa, InputError> {
    Ok(read_edges_with(input, &TextOptions::new())?.automaton)
}

/// Reads as [`read_edges`] does, and tells of states that are of no use. The format has an empty move only
/// if `options` name one.
///
/// # Errors
/// As [`read_edges`], and if the start of `options` is no state.
pub fn read_edges_with(input: Input, options: &TextOptions) -> Result<Reading, InputError> {
    let mut lines = input.into_lines();
    if !lines.advance()? {
        return Err(lines.invalid(format!("it is empty; expected a first line {HEADER}")));
    }
    let (header, width) = fields::<4>(lines.line());
    let ([Some(states), Some(edges), Some(_), Some(accepting)], 4) = (header.map(number), width)
    else {
        return Err(lines.invalid(format!("expected {HEADER}, found {}", quote(lines.line()))));
    };
    if states > MAX_STATES {
        let claim = format!("it claims {} states, and the limit is {MAX_STATES}", quote(header[0]));
        return Err(lines.error(Cause::TooLarge(claim)));
    }
    let known_state = |lines: &Lines, field: &[u8]| -> Result<State, InputError> {
        match state(lines, field)? {
            state if u64::from(state) < states => Ok(state),
            state => Err(lines.invalid(format!(
                "there is no state {state}: the first line says {states} states, numbered from 0"
            ))),
        }
    };
    let mut list = EdgeList::default();
    list.sources.push(known_state(&lines, header[2])?);
    let header_line = lines.line_number();
    while lines.advance()? {
        match fields::<3>(lines.line()) {
            ([from, label, to], 3) => {
                let letter = if list.takes_as_empty(label, options) {
                    EPSILON
                } else {
                    list.labels.number_of(label)
                };
                list.edges.push((known_state(&lines, from)?, letter, known_state(&lines, to)?));
            }
            ([state, ..], 1) => list.accepting.push(known_state(&lines, state)?),
            _ => {
                let found = quote(lines.line());
                return Err(
                    lines.invalid(format!("expected `from label to` or a state, found {found}"))
                );
            }
        }
    }
    let counts =
        [("edges", edges, list.edges.len()), ("accepting states", accepting, list.accepting.len())];
    if let Some((what, said, found)) = counts.iter().find(|count| count.1 != count.2 as u64) {
        let cause =
            Cause::Invalid(format!("the first line says {said} {what}, but there are {found}"));
        return Err(InputError::new(lines.name(), Some(header_line), cause));
    }
    if let Some(start) = given_start(options, lines.name(), |state| u64::from(state) < states)? {
        list.sources = vec![start];
    }
    Ok(list.finish(states, options, Vec::new()))
}

/// Writes an edge list.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources, or a symbol with white space.
pub fn write_edges(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let ((states, edges), source) = (automaton.sizes(), automaton.source()?);
    let labels = automaton.label_texts(Format::Edges)?;
    writeln!(output, "{states} {edges} {source} {}", automaton.accepting().count())?;
    for (from, letter, to) in automaton.edges() {
        writeln!(output, "{from} {} {to}", labels[letter as usize])?;
    }
    Ok(automaton.accepting().try_for_each(|state| writeln!(output, "{state}"))?)
}
