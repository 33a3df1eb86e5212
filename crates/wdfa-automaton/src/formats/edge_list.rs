//! Edges with labels and state numbers as a text file gives them.

use wdfa_io::{Cause, InputError, Lines, Note, number, quote};

use super::labels::Labels;
use super::{Reading, TextOptions};
use crate::{ClassSet, EPSILON, Letter, MAX_STATES, Nfa, NfaBuilder, State};
pub(super) use wdfa_io::counted;

#[derive(Default)]
pub(super) struct EdgeList {
    /// Letters here are the numbers that `labels` gives.
    pub(super) edges: Vec<(State, Letter, State)>,
    pub(super) sources: Vec<State>,
    pub(super) accepting: Vec<State>,
    pub(super) labels: Labels,
    /// Whether an edge has had the label that the caller names as the empty move.
    has_named_empty: bool,
}

/// A field that names a state.
pub(super) fn state(lines: &Lines, field: &[u8]) -> Result<State, InputError> {
    match number(field) {
        Some(state) if state < MAX_STATES => Ok(state as State),
        Some(_) => Err(lines.error(Cause::TooLarge(format!(
            "state {} is past the limit of {MAX_STATES} states",
            quote(field)
        )))),
        None => Err(lines.invalid(format!("expected a state's number, found {}", quote(field)))),
    }
}

pub(super) fn no_such_start(file: &str, start: &str) -> InputError {
    let message = format!("it has no state {} to start at", quote(start.as_bytes()));
    InputError::new(file, None, Cause::Invalid(message))
}

/// The source that `options` name, in a file that numbers its states.
pub(super) fn given_start(
    options: &TextOptions,
    file: &str,
    exists: impl Fn(State) -> bool,
) -> Result<Option<State>, InputError> {
    let Some(text) = &options.start else { return Ok(None) };
    let state = number(text.as_bytes()).and_then(|state| State::try_from(state).ok());
    state.filter(|&state| exists(state)).map(Some).ok_or_else(|| no_such_start(file, text))
}

impl EdgeList {
    /// Whether `options` name the label of the next edge as the empty move.
    pub(super) fn takes_as_empty(&mut self, label: &[u8], options: &TextOptions) -> bool {
        let is_named = options.names_as_empty(label);
        self.has_named_empty |= is_named;
        is_named
    }

    pub(super) fn mentions(&self, state: State) -> bool {
        self.states().any(|own| own == state)
    }

    /// The automaton with `state_count` states, unless most of them are never mentioned.
    pub(super) fn finish(
        mut self,
        mut state_count: u64,
        options: &TextOptions,
        mut notes: Vec<Note>,
    ) -> Reading {
        if let Some(label) = options.empty_label().filter(|_| !self.has_named_empty) {
            let text =
                format!("no edge has the label {} that is given as the empty move", quote(label));
            notes.push(Note::new(text));
        }
        let (alphabet, letters) = self.labels.to_alphabet(&mut notes);
        let mentions = self.edges.len() * 2 + self.sources.len() + self.accepting.len();
        let mut state_names: Vec<String> = Vec::new();
        if state_count > mentions as u64 + 1024 {
            state_names = self.close_gaps().iter().map(State::to_string).collect();
            state_count = state_names.len() as u64 + 1;
        }
        let mut is_mentioned = ClassSet::new(state_count);
        let mentioned = self.states().filter(|&state| is_mentioned.insert(state)).count() as u64;

        let mut builder = NfaBuilder::new();
        builder.add_states(state_count as usize);
        for (from, label, to) in self.edges {
            let letter = if label == EPSILON { label } else { letters[label as usize] };
            builder.add_edge(from, letter, to);
        }
        builder.sources = self.sources;
        builder.accepting = self.accepting;
        let automaton = builder.finish(alphabet);
        notes.extend(note_on_useless_states(&automaton, mentioned));
        Reading { automaton, notes, state_names }
    }

    /// Renumbers the states in order, and returns their old numbers. One more is to stand for all the
    /// unmentioned ones.
    fn close_gaps(&mut self) -> Vec<State> {
        let mut mentioned: Vec<State> = self.states().collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        let ends = self.edges.iter_mut().flat_map(|(from, _, to)| [from, to]);
        for state in ends.chain(&mut self.sources).chain(&mut self.accepting) {
            *state = mentioned.partition_point(|other| other < state) as State;
        }
        mentioned
    }

    fn states(&self) -> impl Iterator<Item = State> {
        let ends = self.edges.iter().flat_map(|&(from, _, to)| [from, to]);
        ends.chain(self.sources.iter().copied()).chain(self.accepting.iter().copied())
    }
}

fn note_on_useless_states(automaton: &Nfa, mentioned: u64) -> Option<Note> {
    let useful: u64 = automaton.useful_states().iter().map(|states| states.len() as u64).sum();
    if useful == mentioned {
        return None;
    }
    let reachable = automaton.reachable_state_count();
    let mut parts = Vec::new();
    if reachable < mentioned {
        parts.push(counted(mentioned - reachable, "unreachable state"));
    }
    if useful < reachable {
        let dead = counted(reachable - useful, "dead state");
        parts.push(format!("{dead}, from which no accepting state can be reached"));
    }
    Some(Note::new(format!("the input has {}", parts.join(" and "))))
}

/// Up to `N` fields of a line, and how many it has.
pub(super) fn fields<const N: usize>(line: &[u8]) -> ([&[u8]; N], usize) {
    let (mut fields, mut count) = ([&line[..0]; N], 0);
    for word in wdfa_io::words(line) {
        if let Some(field) = fields.get_mut(count) {
            *field = word;
        }
        count += 1;
    }
    (fields, count)
}
