//! Comparing a stored reference with the input's.
//!
//! The format leaves no choice in how bases and edits are stored, so their sections are compared as bytes.

use wdfa_automaton::Attachments;

use super::sections::{check_same, check_sample_map, check_text};
use crate::damage::Damage;
use crate::graph::{REFERENCE_HEAD, StoredGraph};
use crate::stored::edits::EDITS;
use crate::stored::sample_map;
use crate::stored::table::Table;

impl StoredGraph {
    /// Checks that the graph is the reference for which a [`ReferenceWriter`](crate::ReferenceWriter) has made the
    /// `expected` sections.
    ///
    /// # Errors
    /// With the first section that tells otherwise.
    #[doc(hidden)]
    pub fn check_reference(&self, expected: &Attachments) -> Result<(), Damage> {
        let stored = self.sections();
        // An indel more or less would show in the length of the text too, so the edits come first.
        check_same(stored, expected, &[EDITS], "has other indels than the input")?;
        check_same(
            stored,
            expected,
            &[REFERENCE_HEAD],
            "gives another region or contig length than the input",
        )?;
        check_text(stored, expected)?;
        check_sample_map(stored, &Table::read(expected, sample_map::RUNS)?)
    }
}
