//! Writing, for OpenFst or for foma and HFST.

use std::io::Write;

use wdfa_io::number;

use crate::Spelling;
use crate::formats::options::is_certain_empty_label;
use crate::formats::{Format, Listing, WriteError};

fn is_number(label: &String) -> bool {
    number(label.as_bytes()).is_some()
}

fn refuse_empty_labels(labels: &[String]) -> Result<(), WriteError> {
    match labels.iter().find(|label| is_certain_empty_label(label.as_bytes())) {
        Some(label) => Err(WriteError::Unrepresentable(format!(
            "AT&T text has the label {label} as the empty move; use another format"
        ))),
        None => Ok(()),
    }
}

/// Writes an AT&T text acceptor, as `fstcompile --acceptor` reads it.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources, or a label would not be read back as it is.
pub fn write_att(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let source = automaton.source()?;
    let labels = automaton.label_texts(Format::Att)?;
    refuse_empty_labels(&labels)?;
    if labels.iter().all(is_number) && labels.contains(&"0".into()) {
        let reason =
            "the att format reads the label 0 as an empty move; use another format, such as foma";
        let has_other_code = automaton.alphabet().spelling() != Spelling::Numbers;
        let other_remedy =
            if has_other_code { ", or write the character 0 by its code" } else { "" };
        return Err(WriteError::Unrepresentable(format!("{reason}{other_remedy}")));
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

/// Writes AT&T text as foma and HFST read it: each label twice, and the source as state 0.
///
/// A space is `@_SPACE_@`, since HFST reads nothing else. foma takes that as a symbol of its own.
///
/// # Errors
/// As [`write_att`].
pub fn write_foma(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let source = automaton.source()?;
    let labels = automaton.label_texts(Format::Foma)?;
    refuse_empty_labels(&labels)?;
    // With HFST's weights, no reader can take the digit 0 for OpenFst's empty move.
    let is_doubtful = labels.iter().all(is_number) && labels.contains(&"0".into());
    let weight = if is_doubtful { "\t0.000000" } else { "" };
    let renumbered = |state: u64| match state {
        0 => source,
        _ if state == source => 0,
        _ => state,
    };
    let from_source =
        automaton.edges().take_while(|edge| edge.0 <= source).filter(|edge| edge.0 == source);
    let mut from_source = from_source.peekable();
    // Without an edge from the source no other state matters, and no line may come before the source's.
    let has_edges = from_source.peek().is_some();
    let others = automaton.edges().filter(|edge| has_edges && edge.0 != source);
    for (from, letter, to) in from_source.chain(others) {
        let label = &labels[letter as usize];
        writeln!(output, "{}\t{}\t{label}\t{label}{weight}", renumbered(from), renumbered(to))?;
    }
    for state in automaton.accepting().filter(|&state| has_edges || state == source) {
        writeln!(output, "{}{weight}", renumbered(state))?;
    }
    Ok(())
}
