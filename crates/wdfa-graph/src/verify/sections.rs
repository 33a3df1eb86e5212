//! Checks on the sections that a reference and a GFA graph both have.

use wdfa_automaton::{Attachments, Tag};

use crate::damage::Damage;
use crate::graph::StoredGraph;
use crate::stored::{sample_map, text};

impl StoredGraph {
    /// Checks the `sections` of a contig in which [`StoredGraph::of`] has found no graph.
    ///
    /// # Errors
    /// If they have the rest of a graph, whose head is lost.
    pub fn check_absent(sections: &Attachments) -> Result<(), Damage> {
        let is_absent =
            |tag| Damage::unless(sections.get(tag).is_none(), tag, "has no head section");
        [text::WORDS, sample_map::RUNS].into_iter().try_for_each(is_absent)
    }
}

/// Checks that the sections with these `tags` have the expected bytes. `fault` is what a difference means.
pub(super) fn check_same(
    stored: &Attachments,
    expected: &Attachments,
    tags: &[Tag],
    fault: &'static str,
) -> Result<(), Damage> {
    tags.iter()
        .try_for_each(|&tag| Damage::unless(stored.get(tag) == expected.get(tag), tag, fault))
}

/// Checks that two texts have the same bases and the same SNPs.
pub(super) fn check_text(stored: &Attachments, expected: &Attachments) -> Result<(), Damage> {
    check_same(
        stored,
        expected,
        &[text::SNP_POSITIONS, text::SNP_BASES],
        "has other SNPs than the input",
    )?;
    check_same(stored, expected, &[text::WORDS, text::UNKNOWN], "has other bases than the input")
}
