//! Labels that usually spell the empty move, and when the rest of a file puts that in doubt.

use std::collections::BTreeMap;

use super::edge_list::counted;
use super::labels::as_character;
use crate::input::{Hint, Note, quote};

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
    kinds_of_letters: Vec<Kind>,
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

    pub(super) fn add_letter(&mut self, label: &[u8]) {
        let new_kind = Kind::of(label).filter(|kind| !self.kinds_of_letters.contains(kind));
        self.kinds_of_letters.extend(new_kind);
    }

    /// One for each label that might have been a letter.
    pub(super) fn notes(&self) -> impl Iterator<Item = Note> {
        let is_in_doubt = |label: &[u8]| {
            let has_its_like =
                Kind::of(label).is_some_and(|kind| self.kinds_of_letters.contains(&kind));
            has_its_like || self.has_certain_empty
        };
        let in_doubt = self.edges_by_label.iter().filter(move |(label, _)| is_in_doubt(label));
        in_doubt.map(|(label, &count)| {
            let edges = counted(count, "edge");
            let text = format!("read the label {} of {edges} as the empty move", quote(label));
            Note::new(text).with_hint(Hint::ChooseEpsilon)
        })
    }
}
