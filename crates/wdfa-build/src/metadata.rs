//! What a `.wdfa` record says of its own making, in JSON sections. `docs/formats.md` has the keys.

use std::ops::RangeInclusive;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wdfa_automaton::{MinDfa, Positions, Record, Tag};
use wdfa_min::Built;
use wdfa_pangenome::GraphLoss;

use crate::language::{Content, Language};

/// A value with a section of its own.
pub(crate) trait Section: Serialize + DeserializeOwned {
    const TAG: Tag;

    fn attach_to(&self, record: &mut Record) {
        record.attach(Self::TAG, serde_json::to_vec(self).expect("plain fields always serialise"));
    }

    fn read_from(record: &Record) -> Option<Self> {
        serde_json::from_slice(record.attachment(Self::TAG)?).ok()
    }
}

/// What one automaton was built from. It has only what the language decides, so that equal inputs
/// give equal files.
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
    /// A record's metadata. One that was only converted, or put together by hand, has none.
    pub fn of(record: &Record) -> Option<Self> {
        Self::read_from(record)
    }

    pub(crate) fn new(language: &Language, dfa: &MinDfa) -> Self {
        let mut metadata = Self {
            min_dfa_states: dfa.state_count(),
            min_dfa_edges: dfa.edge_count(),
            region: None,
            variants_used: None,
            variants_pruned: None,
            segments_pruned: None,
        };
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
            // The variants are still in the language, and the pruned ones still missing.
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

    /// Its edges.
    pub fn min_dfa_edges(&self) -> u64 {
        self.min_dfa_edges
    }

    /// The bases of the contig that it covers, from 1, if it was built from a reference.
    pub fn region(&self) -> Option<RangeInclusive<u64>> {
        self.region.map(|[first, last]| first..=last)
    }

    /// The edits in its language, if that comes from a reference.
    pub fn variants_used(&self) -> Option<u64> {
        self.variants_used
    }

    /// The edits that pruning dropped, if its language comes from a reference.
    pub fn variants_pruned(&self) -> Option<u64> {
        self.variants_pruned
    }

    /// The segments that pruning unfolded or left out, if its language is that of a pruned graph.
    pub fn segments_pruned(&self) -> Option<u64> {
        self.segments_pruned
    }
}

/// Where one automaton has more states than the minimum DFA, in at most 2,048 steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Growth(Vec<[u64; 2]>);

/// One step of a [`Growth`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrowthAt {
    /// A base from 0 if the [`Metadata`] has a region, and otherwise a state of the minimum DFA.
    pub place: u64,
    /// The extra states near it.
    pub extra_states: u64,
}

impl Section for Growth {
    const TAG: Tag = *b"GROW";
}

impl Growth {
    /// A record's growth. One that was only converted, or put together by hand, has none.
    pub fn of(record: &Record) -> Option<Self> {
        Self::read_from(record)
    }

    pub(crate) fn new(
        language: &Language,
        dfa: &MinDfa,
        positions: &Positions,
        built: &Built,
    ) -> Self {
        let (bin_width, states_by_bin) = built.states_by_bin();
        let mut steps = Vec::new();
        for (bin, &states) in (0..).zip(states_by_bin) {
            let first_class = bin * bin_width;
            let classes = bin_width.min(dfa.state_count() - first_class);
            if states > classes {
                let position = positions.get((first_class + classes / 2) as u32);
                let place = match language.pangenome() {
                    Some(pangenome) => pangenome.base_at(position, dfa.is_reversed()),
                    None => position.into(),
                };
                steps.push([place, states - classes]);
            }
        }
        Self(steps)
    }

    /// The places that have extra states.
    pub fn iter(&self) -> impl Iterator<Item = GrowthAt> {
        self.0.iter().map(|&[place, extra_states]| GrowthAt { place, extra_states })
    }
}

/// Sizes summed over automata. They serialise under the names of the fields.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The states of the minimum DFAs, unless an automaton has no [`Metadata`].
    pub min_dfa_states: Option<u64>,
    /// Their edges.
    pub min_dfa_edges: Option<u64>,
    /// The states of the Wheeler DFAs.
    pub states: u64,
    /// Their edges.
    pub edges: u64,
    /// How many more states they have than the minimum DFAs.
    pub increase_percent: Option<f64>,
    /// The edits in the languages.
    pub variants_used: u64,
    /// The edits that pruning dropped.
    pub variants_pruned: u64,
    /// The segments of a graph that it unfolded or left out.
    pub segments_pruned: u64,
    /// Whether it took anything.
    pub pruned: bool,
}

impl Totals {
    /// The totals of some records.
    pub fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let mut totals = Self {
            min_dfa_states: Some(0),
            min_dfa_edges: Some(0),
            states: 0,
            edges: 0,
            increase_percent: None,
            variants_used: 0,
            variants_pruned: 0,
            segments_pruned: 0,
            pruned: false,
        };
        records.into_iter().for_each(|record| totals.add(record));
        totals
    }

    pub(crate) fn add(&mut self, record: &Record) {
        let metadata = Metadata::of(record);
        let metadata = metadata.as_ref();
        // A file can claim any numbers.
        let sum = |total: Option<u64>, more: Option<u64>| Some(total?.saturating_add(more?));
        self.min_dfa_states = sum(self.min_dfa_states, metadata.map(Metadata::min_dfa_states));
        self.min_dfa_edges = sum(self.min_dfa_edges, metadata.map(Metadata::min_dfa_edges));
        self.states += record.automaton().state_count();
        self.edges += record.automaton().edge_count();
        let ratio = self.min_dfa_states.map(|least| self.states as f64 / least as f64);
        self.increase_percent = ratio.map(|ratio| (ratio - 1.0) * 100.0);
        let used = metadata.and_then(Metadata::variants_used).unwrap_or(0);
        let pruned = metadata.and_then(Metadata::variants_pruned).unwrap_or(0);
        self.variants_used = self.variants_used.saturating_add(used);
        self.variants_pruned = self.variants_pruned.saturating_add(pruned);
        let segments = metadata.and_then(Metadata::segments_pruned).unwrap_or(0);
        self.segments_pruned = self.segments_pruned.saturating_add(segments);
        self.pruned = self.variants_pruned > 0 || self.segments_pruned > 0;
    }
}
