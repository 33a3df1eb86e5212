//! Comparing a stored reference with the input's.
//!
//! The format leaves no choice in how bases and edits are stored, so their sections are compared as bytes.

use wdfa_automaton::Attachments;

use super::difference::Difference;
use super::sections::{check_same, check_sample_map, check_text};
use crate::damage::Damage;
use crate::graph::{REFERENCE_HEAD, StoredGraph, read_reference_head};
use crate::stored::edits::{EDITS, Extent, StoredEdit};
use crate::stored::sample_map;
use crate::stored::table::Table;

impl StoredGraph {
    /// Checks that the graph is the reference for which a [`ReferenceWriter`](crate::ReferenceWriter) has made the
    /// `expected` sections.
    ///
    /// # Errors
    /// With the first section that tells otherwise.
    #[doc(hidden)]
    pub fn check_reference(&self, expected: &Attachments) -> Result<(), Difference> {
        let stored = self.sections();
        let (extent, _) = read_reference_head(stored)?;
        let (expected_extent, _) = read_reference_head(expected)?;
        check_extent(extent, expected_extent)?;
        // An indel more or less would show in the length of the text too, so the edits come before that.
        check_edits(&Table::read(stored, EDITS)?, &Table::read(expected, EDITS)?, extent)?;
        check_same(
            stored,
            expected,
            &[REFERENCE_HEAD],
            "gives a text of another length than the input",
        )?;
        check_text(stored, expected)?;
        Ok(check_sample_map(stored, &Table::read(expected, sample_map::RUNS)?)?)
    }
}

fn check_extent(stored: Extent, expected: Extent) -> Result<(), Difference> {
    if stored == expected {
        return Ok(());
    }
    let describe = |Extent { first_base, bases, contig_len }| {
        format!("bases {} to {} of {contig_len}", first_base + 1, first_base + u64::from(bases))
    };
    let fault = "gives another region or contig length than the input";
    let example =
        format!("the index has {}, and the input {}", describe(stored), describe(expected));
    Err(Difference::new(Damage::new(REFERENCE_HEAD, fault), example))
}

/// Compares the edits of two references that both have this `extent`.
fn check_edits(
    stored: &[StoredEdit],
    expected: &[StoredEdit],
    extent: Extent,
) -> Result<(), Difference> {
    let equal_edits =
        stored.iter().zip(expected).take_while(|(stored, expected)| stored == expected).count();
    let differing_edits = [stored.get(equal_edits), expected.get(equal_edits)];
    let Some(start) = differing_edits.into_iter().flatten().map(|edit| edit.start).min() else {
        return Ok(());
    };
    let base = extent.on_contig(start);
    let damage = Damage::new(EDITS, "has other indels than the input");
    Err(Difference::new(damage, format!("they first differ at about base {base}")))
}
