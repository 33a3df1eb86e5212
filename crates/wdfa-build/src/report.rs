//! What a build learns of each contig besides its automaton.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Nfa, State};
use wdfa_pangenome::{Allele, GraphLoss, SequenceGraph};

/// The hot spots that a stopped contig reports, unless all were asked for.
pub(crate) const DEFAULT_SPOT_COUNT: usize = 5;
/// A spot lists at most this many variants or states.
pub(crate) const MAX_LIST_ITEMS: usize = 100;

/// One contig's input, hot spots, and what pruning took from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ContigReport {
    name: String,
    /// The length of the whole contig, if the language comes from a reference.
    pub(crate) contig_len: Option<u64>,
    pub(crate) input: InputSize,
    pub(crate) hot_spots: Vec<Spot>,
    pub(crate) dropped: Vec<Allele>,
    /// The GFA graph as pruning has left it, if the language comes from one.
    #[serde(skip)]
    pub(crate) graph: Option<SequenceGraph>,
    #[serde(skip)]
    pub(crate) was_resumed: bool,
}

/// The size of the automaton as it was read.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct InputSize {
    pub(crate) states: u64,
    pub(crate) edges: u64,
}

impl InputSize {
    pub(crate) fn of(nfa: &Nfa) -> Self {
        Self { states: nfa.state_count(), edges: nfa.edge_count() }
    }
}

/// A place whose states have copies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spot {
    pub(crate) extra_states: u64,
    pub(crate) place: SpotPlace,
}

/// Where a [`Spot`] is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SpotPlace {
    /// On the contig of a reference.
    #[non_exhaustive]
    Bases {
        /// The bases, counted from 0.
        bases: Range<u64>,
        /// How many variants are within the bases, or just before them in the direction of reading.
        variant_count: u64,
        /// The first 100 of those variants, as `POS:REF>ALT` between commas.
        variants: String,
    },
    /// In an automaton with no coordinates.
    #[non_exhaustive]
    States {
        /// The input's states there, as the input numbers them.
        input_states: Vec<State>,
        /// The state of the minimum DFA, if the build got that far.
        min_dfa_state: Option<State>,
    },
    /// In a GFA graph.
    #[non_exhaustive]
    Segment {
        /// The segment's name.
        name: String,
        /// The segment's state of the minimum DFA that has most copies, if the build got that far.
        min_dfa_state: Option<State>,
    },
}

impl ContigReport {
    /// A report with no findings yet.
    pub(crate) fn new(name: &str, contig_len: Option<u64>, graph: Option<SequenceGraph>) -> Self {
        Self {
            name: name.to_owned(),
            contig_len,
            input: InputSize::default(),
            hot_spots: Vec::new(),
            dropped: Vec::new(),
            graph,
            was_resumed: false,
        }
    }

    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the report is of a contig of a reference, whose variants can be pruned.
    pub fn has_coordinates(&self) -> bool {
        self.contig_len.is_some()
    }

    /// The states of the automaton as it was read, less any variants that were pruned. The count is
    /// 0 if a limit came before the minimum DFA was made.
    pub fn input_states(&self) -> u64 {
        self.input.states
    }

    /// The edges of the automaton that [`input_states`](Self::input_states) counts.
    pub fn input_edges(&self) -> u64 {
        self.input.edges
    }

    /// The hot spots, worst first. Without [`Builder::hot_spots`](crate::Builder::hot_spots), a
    /// finished contig has none and a stopped one its worst five.
    pub fn hot_spots(&self) -> &[Spot] {
        &self.hot_spots
    }

    /// The alleles that pruning dropped, by position.
    pub fn dropped(&self) -> &[Allele] {
        &self.dropped
    }

    /// What pruning took from a GFA graph, if it took anything.
    pub fn graph_loss(&self) -> Option<GraphLoss> {
        self.graph.as_ref()?.loss()
    }

    /// Whether the contig was taken from an earlier run, and not built again.
    pub fn was_resumed(&self) -> bool {
        self.was_resumed
    }
}

impl Spot {
    /// The spot's states beyond those of the minimum DFA. If a limit came before the engine made
    /// any, the count is of the states beyond the input's.
    pub fn extra_states(&self) -> u64 {
        self.extra_states
    }

    /// Where the spot is.
    pub fn place(&self) -> &SpotPlace {
        &self.place
    }
}

/// Shows bases as `FROM-TO`, counted from 1, and a segment or states in words.
impl fmt::Display for SpotPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bases { bases, .. } => write!(formatter, "{}-{}", bases.start + 1, bases.end),
            Self::Segment { name, .. } => write!(formatter, "segment {}", name.escape_debug()),
            Self::States { input_states, min_dfa_state } => {
                write!(formatter, "input state {}", list(input_states.iter()))?;
                match min_dfa_state {
                    Some(state) => write!(formatter, " (minimum-DFA state {state})"),
                    None => Ok(()),
                }
            }
        }
    }
}

/// Joins the first [`MAX_LIST_ITEMS`] items with commas. An empty list is a dot.
pub(crate) fn list(items: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let is_cut = items.len() > MAX_LIST_ITEMS;
    let mut shown: Vec<String> = items.take(MAX_LIST_ITEMS).map(|item| item.to_string()).collect();
    if is_cut {
        shown.push("...".into());
    }
    if shown.is_empty() { ".".into() } else { shown.join(",") }
}
