//! What a `.wdfa` record says about its own making, as JSON sections.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wdfa_automaton::{Record, Tag};

/// A value with a section of its own.
pub trait Attached: Serialize + DeserializeOwned {
    const TAG: Tag;

    fn attach(&self, record: &mut Record) {
        record.attach(Self::TAG, serde_json::to_vec(self).expect("plain fields always serialise"));
    }

    fn of(record: &Record) -> Option<Self> {
        serde_json::from_slice(record.attachment(Self::TAG)?).ok()
    }
}

/// Only what the language decides, so that equal inputs give equal files.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    pub min_dfa_states: u64,
    pub min_dfa_edges: u64,
    #[serde(flatten)]
    pub contig: Option<ContigOrigin>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ContigOrigin {
    /// From 1, with both ends.
    pub region: [u64; 2],
    pub variants_used: u64,
    pub variants_pruned: u64,
}

impl Attached for Origin {
    const TAG: Tag = *b"INFO";
}

/// Extra states, coarsely, by base from 0 or by minimum-DFA state. Places with none are left out.
#[derive(Serialize, Deserialize)]
pub struct Growth(pub Vec<(u64, u64)>);

impl Attached for Growth {
    const TAG: Tag = *b"GROW";
}

/// Sizes summed over records.
#[derive(Default, Serialize)]
pub struct Totals {
    /// Unknown for an automaton that was only converted.
    pub min_dfa_states: Option<u64>,
    pub min_dfa_edges: Option<u64>,
    pub states: u64,
    pub edges: u64,
    pub increase_percent: Option<f64>,
    pub variants_used: u64,
    pub variants_pruned: u64,
    pub pruned: bool,
}

impl Totals {
    pub fn of(records: &[Record]) -> Self {
        let origins: Vec<Option<Origin>> = records.iter().map(Origin::of).collect();
        // A file can claim any numbers.
        let sum = |field: fn(&Origin) -> u64| {
            origins
                .iter()
                .try_fold(0u64, |total, origin| Some(total.saturating_add(field(origin.as_ref()?))))
        };
        let contigs = || origins.iter().flatten().filter_map(|origin| origin.contig.as_ref());
        let states: u64 = records.iter().map(|record| record.automaton().state_count()).sum();
        let min_dfa_states = sum(|origin| origin.min_dfa_states);
        let variants_pruned =
            contigs().map(|contig| contig.variants_pruned).fold(0, u64::saturating_add);
        Self {
            min_dfa_states,
            min_dfa_edges: sum(|origin| origin.min_dfa_edges),
            states,
            edges: records.iter().map(|record| record.automaton().edge_count()).sum(),
            increase_percent: min_dfa_states
                .map(|least| (states as f64 / least as f64 - 1.0) * 100.0),
            variants_used: contigs()
                .map(|contig| contig.variants_used)
                .fold(0, u64::saturating_add),
            variants_pruned,
            pruned: variants_pruned > 0,
        }
    }

    /// The labelled lines that `min` and `stats` both show.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let mut lines = Vec::new();
        if let (Some(states), Some(edges)) = (self.min_dfa_states, self.min_dfa_edges) {
            lines.push(("minimum DFA", crate::console::sizes(states, edges)));
        }
        let increase = self.increase_percent.map(|percent| format!(" (+{percent:.2}% states)"));
        lines.push((
            "Wheeler DFA",
            crate::console::sizes(self.states, self.edges) + &increase.unwrap_or_default(),
        ));
        lines
    }
}

/// Labelled lines, aligned.
pub fn table(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, value)| format!("{label:<13}{value}")).collect::<Vec<_>>().join("\n")
}
