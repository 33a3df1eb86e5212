//! Labels that usually spell the empty move, and when the rest of a file puts that in doubt.

use std::collections::BTreeMap;

use wdfa_io::{Hint, Note, quote};

use super::edge_list::counted;
use super::labels::{Labels, as_character};

/// A label such as `eps` could be a letter among others of its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// As `00` among `1` and `10`.
    Digits,
    /// As `ε` among `α` and `β`.
    NotAscii,
    /// As `eps` among `delta` and `+Pl`.
    Word,
}

impl Kind {
    fn of(label: &[u8]) -> Option<Self> {
        match label {
            _ if label.iter().all(u8::is_ascii_digit) => Some(Self::Digits),
            [_] => None,
            _ if as_character(label).is_some() => Some(Self::NotAscii),
            _ => Some(Self::Word),
        }
    }
}

#[derive(Default)]
pub(super) struct EmptyGuesses {
    edges_by_label: BTreeMap<Vec<u8>, u64>,
    /// A file that has `<eps>` needs no second way to write the empty move.
    has_certain_empty: bool,
}

impl EmptyGuesses {
    /// An edge is taken as an empty move, since its label usually is one.
    pub(super) fn add_guess(&mut self, label: &[u8]) {
        *self.edges_by_label.entry(label.to_vec()).or_default() += 1;
    }

    pub(super) fn add_certain_empty(&mut self) {
        self.has_certain_empty = true;
    }

    /// One for each label that might have been one of `letters`.
    pub(super) fn notes(&self, letters: &Labels) -> Vec<Note> {
        let has_kind = |kind: Kind| letters.texts().iter().any(|text| Kind::of(text) == Some(kind));
        let mut notes = Vec::new();
        for (label, &edges) in &self.edges_by_label {
            if self.has_certain_empty || Kind::of(label).is_some_and(has_kind) {
                notes.push(note_on_guess(label, edges, "the empty move"));
            }
        }
        notes
    }
}

/// Says how a label was read that may or may not be the empty move.
pub(super) fn note_on_guess(label: &[u8], edges: u64, meaning: &str) -> Note {
    let edges = counted(edges, "edge");
    let text = format!("read the label {} of {edges} as {meaning}", quote(label));
    Note::new(text).with_hint(Hint::ChooseEpsilon)
}
