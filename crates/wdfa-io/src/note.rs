//! What a user should hear about an input that was read all the same.

use std::fmt;

use crate::Hint;

/// Something that a reader guessed, changed or left out. It displays as one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    hint: Option<Hint>,
}

impl Note {
    /// A note with no hint.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), hint: None }
    }

    /// The same note, with the choice that would settle it.
    #[must_use]
    pub fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// The choice that would settle it, if there is one. It is no part of the text.
    pub fn hint(&self) -> Option<Hint> {
        self.hint
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Spells a count for a message, with commas between the thousands. `noun` must have a regular
/// plural.
///
/// ```
/// assert_eq!(wdfa_io::counted(1, "base"), "1 base");
/// assert_eq!(wdfa_io::counted(12_500, "base"), "12,500 bases");
/// ```
pub fn counted(count: u64, noun: &str) -> String {
    let mut number = count.to_string();
    for comma in (1..=number.len().saturating_sub(3)).rev().step_by(3) {
        number.insert(comma, ',');
    }
    format!("{number} {noun}{}", if count == 1 { "" } else { "s" })
}
