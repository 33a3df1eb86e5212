//! What a text file can leave open, and what its reader then has to say.

use wdfa_io::Note;

use crate::Nfa;

/// These mean the empty move in every file that has them.
const CERTAIN_EMPTY_LABELS: [&str; 4] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];

/// Settles what an edge list, AT&T or DOT file leaves open.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct TextOptions {
    epsilon: Epsilon,
    pub(super) start: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Epsilon {
    #[default]
    AsTheFormatHasIt,
    None,
    Label(String),
}

/// An automaton from a text file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// With the states that the file has, useful or not.
    pub automaton: Nfa,
    /// What was guessed, changed or left out.
    pub notes: Vec<Note>,
    /// What the file calls each state. It is empty if that is simply its number.
    pub state_names: Vec<String>,
}

impl TextOptions {
    /// Nothing is settled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes this label the empty move, or none. Labels that might be one, such as `0` and `ε`, are then
    /// letters. Those that are nothing else, `<eps>`, `<epsilon>`, `@0@` and `@_EPSILON_SYMBOL_@`, stay
    /// empty in AT&T and DOT.
    pub fn epsilon(self, label: Option<String>) -> Self {
        Self { epsilon: label.map_or(Epsilon::None, Epsilon::Label), ..self }
    }

    /// Makes the state with this number, or in DOT this name, the only source.
    pub fn start(self, state: impl Into<String>) -> Self {
        Self { start: Some(state.into()), ..self }
    }

    pub(super) fn settles_epsilon(&self) -> bool {
        self.epsilon != Epsilon::AsTheFormatHasIt
    }

    pub(super) fn empty_label(&self) -> Option<&[u8]> {
        match &self.epsilon {
            Epsilon::Label(label) => Some(label.as_bytes()),
            Epsilon::AsTheFormatHasIt | Epsilon::None => None,
        }
    }

    pub(super) fn names_as_empty(&self, label: &[u8]) -> bool {
        self.empty_label() == Some(label)
    }
}

/// Whether a label of AT&T or DOT is the empty move in any file.
pub(super) fn is_certain_empty_label(label: &[u8]) -> bool {
    CERTAIN_EMPTY_LABELS.iter().any(|empty| empty.as_bytes() == label)
}
