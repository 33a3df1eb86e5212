//! What is wrong with a section of a file.

use wdfa_automaton::Tag;

/// A section of a `.wdfa` file that breaks a rule of the format, though its checksum is right.
///
/// It displays as a clause, such as "section EDIT has edits that are not sorted by start".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("section {} {fault}", section.escape_ascii())]
pub struct Damage {
    section: Tag,
    fault: &'static str,
}

impl Damage {
    /// `fault` says what is wrong with the section, and starts with a verb.
    pub fn new(section: Tag, fault: &'static str) -> Self {
        Self { section, fault }
    }

    /// Checks one rule of a section.
    ///
    /// # Errors
    /// The damage with this `fault`, unless the rule `holds`.
    pub fn unless(holds: bool, section: Tag, fault: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::new(section, fault)) }
    }

    /// The tag of the damaged section.
    pub fn section(&self) -> Tag {
        self.section
    }
}
