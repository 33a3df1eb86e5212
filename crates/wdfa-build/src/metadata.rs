//! The `INFO` section of a record: what its automaton was built from.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Attachments, MinDfa, Record, Tag};
use wdfa_pangenome::{GraphLoss, Pangenome};

use crate::language::{Content, Language};
use crate::section::Section;

/// What one automaton was built from. The metadata depends only on the language, so that equal
/// inputs give equal files.
///
/// ```
/// use wdfa_build::{Builder, Metadata, Source};
///
/// let archive = Builder::new(Source::regex("cat|bat")).build()?.to_archive()?;
/// let metadata = Metadata::of(&archive.records()[0]).expect("a build records it");
/// assert_eq!((metadata.min_dfa_states(), metadata.region()), (4, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Metadata {
    min_dfa_states: u64,
    min_dfa_edges: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<[u64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variants_used: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variants_pruned: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    segments_pruned: Option<u64>,
}

impl Section for Metadata {
    const TAG: Tag = *b"INFO";
}

impl Metadata {
    /// Reads a record's metadata. A record that was only converted, or put together by hand, has
    /// none.
    pub fn of(record: &Record) -> Option<Self> {
        Self::read_from(record.attachments())
    }

    /// Reads the metadata among the sections of [one contig](Record::contigs). That of a joined contig has the
    /// sizes of its own minimum DFA.
    pub fn of_contig(sections: &Attachments) -> Option<Self> {
        Self::read_from(sections)
    }

    /// The metadata of joined contigs, whose union has the minimum DFA `dfa`.
    pub(crate) fn of_union(contigs: &[&Language], dfa: &MinDfa) -> Self {
        let pangenomes = || contigs.iter().filter_map(|contig| contig.pangenome());
        Self {
            variants_used: Some(pangenomes().map(Pangenome::variant_count).sum()),
            variants_pruned: Some(pangenomes().map(|contig| contig.dropped().len() as u64).sum()),
            ..Self::of_sizes(dfa)
        }
    }

    fn of_sizes(dfa: &MinDfa) -> Self {
        Self {
            min_dfa_states: dfa.state_count(),
            min_dfa_edges: dfa.edge_count(),
            region: None,
            variants_used: None,
            variants_pruned: None,
            segments_pruned: None,
        }
    }

    pub(crate) fn new(language: &Language, dfa: &MinDfa) -> Self {
        let mut metadata = Self::of_sizes(dfa);
        match &language.content {
            Content::Automaton(_) => {}
            Content::Contig(pangenome) => {
                metadata.region = Some([pangenome.region().start + 1, pangenome.region().end]);
                metadata.variants_used = Some(pangenome.variant_count());
                metadata.variants_pruned = Some(pangenome.dropped().len() as u64);
            }
            Content::Graph(graph) => {
                let count =
                    |loss: GraphLoss| loss.unfolded_segments.len() + loss.lost_segments.len();
                metadata.segments_pruned = graph.loss().map(|loss| count(loss) as u64);
            }
            // A rebuilt record has the same language, so it inherits the counts of used and pruned
            // variants.
            Content::Stored(record) => {
                let earlier = Self::of(record);
                metadata.variants_used = earlier.as_ref().and_then(Self::variants_used);
                metadata.variants_pruned = earlier.as_ref().and_then(Self::variants_pruned);
                metadata.segments_pruned = earlier.as_ref().and_then(Self::segments_pruned);
            }
        }
        metadata
    }

    /// The states of the language's minimum DFA.
    pub fn min_dfa_states(&self) -> u64 {
        self.min_dfa_states
    }

    /// The edges of the language's minimum DFA.
    pub fn min_dfa_edges(&self) -> u64 {
        self.min_dfa_edges
    }

    /// The bases of the contig that the automaton covers, counted from 1, if it was built from a
    /// reference.
    pub fn region(&self) -> Option<RangeInclusive<u64>> {
        self.region.map(|[first, last]| first..=last)
    }

    /// The edits in the language, if that comes from a reference.
    pub fn variants_used(&self) -> Option<u64> {
        self.variants_used
    }

    /// The edits that pruning dropped, if the language comes from a reference.
    pub fn variants_pruned(&self) -> Option<u64> {
        self.variants_pruned
    }

    /// The segments that pruning unfolded or left out, if the language is that of a pruned graph.
    pub fn segments_pruned(&self) -> Option<u64> {
        self.segments_pruned
    }
}
