//! Checks on the sections that a reference and a GFA graph both have.

use wdfa_automaton::{Attachments, Tag};

use crate::damage::Damage;
use crate::graph::StoredGraph;
use crate::stored::sample_map::{self, RUNS, UNSORTED, ValueRun};
use crate::stored::table::Table;
use crate::stored::text;

impl StoredGraph {
    /// Checks the `sections` of a contig in which [`StoredGraph::of`] has found no graph.
    ///
    /// # Errors
    /// If they have the rest of a graph, whose head is lost.
    #[doc(hidden)]
    pub fn check_absent(sections: &Attachments) -> Result<(), Damage> {
        let fault = "is there without the REFH or GFAH that it belongs to";
        let is_absent = |tag| Damage::unless(sections.get(tag).is_none(), tag, fault);
        [text::WORDS, RUNS].into_iter().try_for_each(is_absent)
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

/// Checks that the stored sample map pairs the same values and positions as `expected`, which is sorted. A writer is
/// free to cut its runs anywhere, as long as each keeps to its block.
pub(super) fn check_sample_map(
    sections: &Attachments,
    expected: &[ValueRun],
) -> Result<(), Damage> {
    let stored: Table<ValueRun> = Table::read(sections, RUNS)?;
    if *stored == *expected {
        return Ok(());
    }
    Damage::unless(stored.is_sorted_by_key(|run| run.value), RUNS, UNSORTED)?;
    let keep_to_blocks = stored.iter().all(ValueRun::keeps_to_block);
    Damage::unless(keep_to_blocks, RUNS, "has a run that leaves its block")?;
    let are_same =
        sample_map::normalize(stored.to_vec()) == sample_map::normalize(expected.to_vec());
    Damage::unless(are_same, RUNS, "leads from the samples to other places than the input does")
}
