//! Reading, where each tool's habits are told from the whole file.

use wdfa_io::{Cause, Hint, Input, InputError, Lines, Note, number, quote};

use super::ESCAPES;
use super::line::{Fields, weight};
use crate::formats::edge_list::{EdgeList, counted, given_start, state};
use crate::formats::empty_guesses::EmptyGuesses;
use crate::formats::options::is_certain_empty_label;
use crate::formats::{Reading, TextOptions};
use crate::{EPSILON, Nfa};

struct Reader<'a> {
    options: &'a TextOptions,
    /// Whether the file is known to be of foma or HFST.
    is_foma: bool,
    list: EdgeList,
    state_count: u64,
    /// The places in the list of the edges with the label 0.
    zero_edges: Vec<usize>,
    has_other_numbers: bool,
    /// A label that is no number, or a weight as only HFST writes it.
    zero_is_a_digit: bool,
    /// An edge that has its label only once.
    is_acceptor_style: bool,
    /// The first edge whose fourth field is a whole number: its weight, or else an output label.
    doubtful: Option<InputError>,
    empty_guesses: EmptyGuesses,
    has_escapes: bool,
    weights: u64,
    unended_edges: u64,
}

/// Reads an AT&T text acceptor. The first line's state is the source, and weights are ignored.
///
/// # Errors
/// If it cannot be read, breaks the format, or is a transducer.
pub fn read_att(input: Input) -> Result<Nfa, InputError> {
    Ok(read_att_with(input, &TextOptions::new())?.automaton)
}

/// Reads as [`read_att`] does, and tells what it had to guess.
///
/// # Errors
/// As [`read_att`], and if the start of `options` is no state.
pub fn read_att_with(input: Input, options: &TextOptions) -> Result<Reading, InputError> {
    read(input, options, false)
}

/// Reads AT&T text that is known to be of foma or HFST: the source is state 0, the label 0 is a digit,
/// and `@_SPACE_@` is a space.
///
/// # Errors
/// As [`read_att_with`].
pub fn read_foma(input: Input, options: &TextOptions) -> Result<Reading, InputError> {
    read(input, options, true)
}

fn read(input: Input, options: &TextOptions, is_foma: bool) -> Result<Reading, InputError> {
    let mut lines = input.into_lines();
    let mut reader = Reader {
        options,
        is_foma,
        list: EdgeList::default(),
        state_count: 1,
        zero_edges: Vec::new(),
        has_other_numbers: false,
        zero_is_a_digit: is_foma,
        is_acceptor_style: false,
        doubtful: None,
        empty_guesses: EmptyGuesses::default(),
        has_escapes: false,
        weights: 0,
        unended_edges: 0,
    };
    while lines.advance()? {
        reader.add_line(&lines)?;
    }
    reader.finish(lines.name())
}

fn transducer(lines: &Lines, input: &[u8], output: &[u8]) -> InputError {
    lines.error(Cause::Unsupported(format!(
        "this edge reads {} and writes {}: only acceptors are read, not transducers (fstproject makes \
         one; if every edge has a whole-number weight, one needs a decimal point)",
        quote(input),
        quote(output)
    )))
}

impl Reader<'_> {
    fn add_line(&mut self, lines: &Lines) -> Result<(), InputError> {
        let mut fields = Fields::of(lines.untrimmed_line());
        if fields.ends_before_label && self.options.names_as_empty(b"") {
            fields.count = 3;
        }
        let [from, second, label, ..] = fields.texts;
        let from = state(lines, from)?;
        if self.list.sources.is_empty() {
            self.list.sources.push(from);
        }
        self.state_count = self.state_count.max(u64::from(from) + 1);
        if let Some(field) = self.weight_field(&fields, lines)? {
            let not_a_weight =
                || lines.invalid(format!("expected a weight, found {}", quote(field)));
            let value = weight(field).ok_or_else(not_a_weight)?;
            // An infinite weight is how OpenFst says "absent".
            if value == f64::INFINITY {
                return Ok(());
            }
            self.weights += u64::from(value != 0.0);
            // HFST writes even an accepting state's weight of zero, which OpenFst leaves out.
            self.zero_is_a_digit |= fields.count == 2 && field == b"0.000000";
        }
        if fields.count <= 2 {
            self.unended_edges += u64::from(fields.ends_before_label);
            self.list.accepting.push(from);
            return Ok(());
        }
        let to = state(lines, second)?;
        self.state_count = self.state_count.max(u64::from(to) + 1);
        let letter = self.letter(label);
        self.list.edges.push((from, letter, to));
        Ok(())
    }

    fn weight_field<'b>(
        &mut self,
        fields: &Fields<'b>,
        lines: &Lines,
    ) -> Result<Option<&'b [u8]>, InputError> {
        let [_, second, label, fourth, fifth] = fields.texts;
        match fields.count {
            1 => Ok(None),
            2 => Ok(Some(second)),
            3 => {
                self.is_acceptor_style = true;
                Ok(None)
            }
            4 if fourth == label => Ok(None),
            4 if weight(fourth).is_some() => {
                if number(label).is_none() || number(fourth).is_none() {
                    self.is_acceptor_style = true;
                } else if fourth != b"0" && self.doubtful.is_none() {
                    self.doubtful = Some(transducer(lines, label, fourth));
                }
                Ok(Some(fourth))
            }
            5 if fourth == label => Ok(Some(fifth)),
            4 | 5 => Err(transducer(lines, label, fourth)),
            count => Err(lines.invalid(format!("expected at most 5 fields, found {count}"))),
        }
    }

    fn letter(&mut self, label: &[u8]) -> u32 {
        let is_open = !self.options.settles_epsilon() && !self.is_foma;
        let is_named = self.list.takes_as_empty(label, self.options);
        if is_named || is_certain_empty_label(label) {
            self.empty_guesses.add_certain_empty();
            self.zero_is_a_digit = true;
            return EPSILON;
        }
        if is_open && label == "ε".as_bytes() {
            self.empty_guesses.add_guess(label);
            self.zero_is_a_digit = true;
            return EPSILON;
        }
        if is_open && label == b"0" {
            self.zero_edges.push(self.list.edges.len());
            return EPSILON;
        }
        self.has_other_numbers |= number(label).is_some();
        self.zero_is_a_digit |= number(label).is_none();
        self.has_escapes |= ESCAPES.iter().any(|(_, escape)| escape.as_bytes() == label);
        if !self.is_foma || !label.contains(&b'@') {
            return self.list.labels.number_of(label);
        }
        let escaped = String::from_utf8_lossy(label).into_owned();
        let text =
            ESCAPES.iter().fold(escaped, |text, (plain, escape)| text.replace(escape, plain));
        self.list.labels.number_of(text.as_bytes())
    }

    fn finish(mut self, file: &str) -> Result<Reading, InputError> {
        if let Some(error) = self.doubtful.take().filter(|_| !self.is_acceptor_style) {
            return Err(error);
        }
        let mut notes = Vec::new();
        notes.extend(self.settle_zero());
        notes.extend(self.empty_guesses.notes(&self.list.labels));
        if self.has_escapes && !self.is_foma {
            let text = "read @_SPACE_@ or @_TAB_@ as a symbol of its own, and not as white space";
            notes.push(Note::new(text).with_hint(Hint::IsFoma));
        }
        if self.weights > 0 {
            notes.push(Note::new(format!("ignored {}", counted(self.weights, "weight"))));
        }
        if self.unended_edges > 0 && !self.options.settles_epsilon() {
            let text = format!(
                "read {} of two numbers and a tab as an accepting state with a weight, not as an edge \
                 whose label is empty",
                counted(self.unended_edges, "line")
            );
            notes.push(Note::new(text).with_hint(Hint::ChooseEpsilon));
        }

        let first_state = self.list.sources.first().copied();
        // OpenFst and foma write the empty language so, but a failed export looks the same.
        if first_state.is_none() {
            notes.push(Note::new("the file is empty, so its language has no word"));
        }
        if let Some(start) = given_start(self.options, file, |state| self.list.mentions(state))? {
            self.list.sources = vec![start];
        } else if self.is_foma {
            self.list.sources = vec![0];
        } else if let Some(source @ 1..) = first_state.filter(|_| self.list.mentions(0)) {
            let text = format!(
                "took state {source} of the first line as the source, as OpenFst does; foma and HFST start \
                 at state 0"
            );
            notes.push(Note::new(text).with_hint(Hint::ChooseStart));
        }
        Ok(self.list.finish(self.state_count, self.options, notes))
    }

    /// Among numbers, OpenFst has 0 as the empty move, while foma and HFST have it as a digit.
    fn settle_zero(&mut self) -> Option<Note> {
        let first = self.list.edges[*self.zero_edges.first()?];
        // Nobody writes several edges, or a loop, for the empty word alone. But foma repeats each label.
        let is_only_label = !self.has_other_numbers
            && !self.is_acceptor_style
            && (self.zero_edges.len() > 1 || first.0 == first.2);
        if self.zero_is_a_digit || is_only_label {
            let letter = self.list.labels.number_of(b"0");
            self.zero_edges.iter().for_each(|&edge| self.list.edges[edge].1 = letter);
        }
        let edges = counted(self.zero_edges.len() as u64, "edge");
        if self.zero_is_a_digit {
            None
        } else if is_only_label {
            let text = format!("read the label 0 of {edges} as a digit, since there is no other");
            Some(Note::new(text).with_hint(Hint::ChooseEpsilon))
        } else {
            let text = format!(
                "read the label 0 of {edges} as the empty move, as OpenFst does; in foma it is a digit"
            );
            Some(Note::new(text).with_hint(Hint::ChooseEpsilonOrFoma))
        }
    }
}
