//! The sizes of several records, summed.

use serde::Serialize;
use wdfa_automaton::Record;

use crate::metadata::Metadata;

/// Sizes summed over automata, which serialise under the names of the fields.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The states of the minimum DFAs, or `None` if an automaton has no [`Metadata`].
    pub min_dfa_states: Option<u64>,
    /// The edges of the minimum DFAs, or `None` if an automaton has no [`Metadata`].
    pub min_dfa_edges: Option<u64>,
    /// The states of the Wheeler DFAs.
    pub states: u64,
    /// The edges of the Wheeler DFAs.
    pub edges: u64,
    /// How many more states the Wheeler DFAs have than the minimum DFAs, in percent.
    pub increase_percent: Option<f64>,
    /// The states that a [depth](crate::Builder::depth) has left without edges. If there are any, the
    /// automata are exact indexes, but not all are minimum Wheeler DFAs.
    pub open_states: u64,
    /// The least depth of an automaton that has open states.
    pub depth: Option<u32>,
    /// The edits in the languages.
    pub variants_used: u64,
    /// The edits that pruning dropped.
    pub variants_pruned: u64,
    /// The segments of a graph that pruning unfolded or left out.
    pub segments_pruned: u64,
    /// Whether pruning dropped any variant or changed any segment.
    pub pruned: bool,
}

impl Totals {
    /// Sums the sizes of `records`.
    pub fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let mut totals = Self {
            min_dfa_states: Some(0),
            min_dfa_edges: Some(0),
            states: 0,
            edges: 0,
            increase_percent: None,
            open_states: 0,
            depth: None,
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
        // The sums of metadata saturate, since a file can claim any numbers.
        let sum = |total: Option<u64>, more: Option<u64>| Some(total?.saturating_add(more?));
        self.min_dfa_states = sum(self.min_dfa_states, metadata.map(Metadata::min_dfa_states));
        self.min_dfa_edges = sum(self.min_dfa_edges, metadata.map(Metadata::min_dfa_edges));
        self.states += record.automaton().state_count();
        self.edges += record.automaton().edge_count();
        self.open_states += record.automaton().open_states().len() as u64;
        let depth = record.automaton().depth().map(u32::from);
        self.depth = self.depth.into_iter().chain(depth).min();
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
