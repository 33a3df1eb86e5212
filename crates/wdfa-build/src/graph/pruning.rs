//! Between two runs on a graph: chooses the segments in which only the walks of the paths stay.
//!
//! Each answer unfolds more segments. With all of them unfolded the language is just the paths, which
//! is finite and cannot explode. So pruning ends, and fails only if even that does not fit.

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_pangenome::SequenceGraph;

use super::cycles::{segments_of_all_cycles, segments_of_like_cycles, segments_of_witness};
use super::load::{Load, loads};
use crate::evidence::Evidence;

/// If the caller has set no limit, a run may make this many states, and so many more for each of the
/// graph's own. Real graphs need less than one more.
const FREE_STATES: u64 = 1 << 24;
const STATES_PER_STATE: u64 = 8;
/// The same for the sets of the subset construction, which cost far more.
const FREE_SETS: u64 = 1 << 20;
const SETS_PER_STATE: u64 = 4;
/// A segment is hot if a base of it has at least this share of what one of the hottest has.
const HOT_SHARE: f64 = 1.0 / 16.0;
/// A witness names two cycles, and costs a run. So only at first are just those unfolded, then all that
/// spell the same, and at last all cycles.
const FOR_TWO_CYCLES: Effort = Effort { runs: 8, states: 1 << 21 };
const FOR_LIKE_CYCLES: Effort = Effort { runs: 64, states: 1 << 24 };
/// Even the largest graph gets this many runs before all its cycles go.
const LEAST_RUNS: u64 = 3;

/// Runs that have ended with a witness, and the states of the graph that they have had in all.
#[derive(Clone, Copy, Default)]
struct Effort {
    runs: u64,
    states: u64,
}

impl Effort {
    fn is_within(self, most: Self) -> bool {
        self.runs <= most.runs && self.states <= most.states
    }
}

pub(crate) struct GraphPruning {
    /// Whether it holds runs to limits of its own.
    sets_limits: bool,
    refuted: Effort,
}

impl GraphPruning {
    pub(crate) fn new(has_explicit_limit: bool) -> Self {
        Self { sets_limits: !has_explicit_limit, refuted: Effort::default() }
    }

    pub(crate) fn limits_for_subsets(&self, graph: &SequenceGraph, limits: &Limits) -> Limits {
        self.held_to(FREE_SETS + SETS_PER_STATE * graph.state_count(), limits)
    }

    pub(crate) fn limits_for_engine(&self, graph: &SequenceGraph, limits: &Limits) -> Limits {
        self.held_to(FREE_STATES + STATES_PER_STATE * graph.state_count(), limits)
    }

    fn held_to(&self, states: u64, limits: &Limits) -> Limits {
        if self.sets_limits { limits.clone().with_max_states(states) } else { limits.clone() }
    }

    /// Prepares the next run after a limit, and tells whether there is hope for it.
    pub(crate) fn answer_limit(
        &mut self,
        graph: &mut SequenceGraph,
        evidence: &Evidence<'_>,
    ) -> bool {
        let loads = loads(graph, evidence).unwrap_or_default();
        let heat = |load: &Load| {
            load.extra_states as f64 / graph.segments()[load.segment].bases.len() as f64
        };
        let most = loads.iter().map(heat).fold(0.0, f64::max);
        let hot = loads.iter().filter(|load| heat(load) >= HOT_SHARE * most);
        let hot: Vec<usize> = hot.map(|load| load.segment).collect();

        // The neighbours close the bubbles at the edge. If all that is unfolded already, the cause
        // lies further out.
        for radius in std::iter::successors(Some(1u32), |radius| radius.checked_mul(4)) {
            if unfold_if_new(graph, &graph.around(&hot, radius)) {
                return true;
            }
        }
        let loaded: Vec<usize> = loads.iter().map(|load| load.segment).collect();
        if unfold_if_new(graph, &loaded) {
            return true;
        }
        // What is left is the size of the paths, for which only a real limit is a reason to lose more.
        if std::mem::take(&mut self.sets_limits) {
            return true;
        }
        let all: Vec<usize> = (0..graph.segments().len()).collect();
        unfold_if_new(graph, &graph.segments_off_paths()) || unfold_if_new(graph, &all)
    }

    /// The same, after proof that the language is not Wheeler.
    pub(crate) fn answer_witness(
        &mut self,
        graph: &mut SequenceGraph,
        dfa: &MinDfa,
        witness: &Witness,
    ) -> bool {
        self.refuted.runs += 1;
        self.refuted.states += graph.state_count();
        let segments = if self.refuted.is_within(FOR_TWO_CYCLES) {
            segments_of_witness(graph, dfa, witness)
        } else if self.refuted.is_within(FOR_LIKE_CYCLES) || self.refuted.runs <= LEAST_RUNS {
            segments_of_like_cycles(graph, dfa, witness)
        } else {
            segments_of_all_cycles(graph, dfa)
        };
        // Unfolded segments form chains, so every cycle has another.
        unfold_if_new(graph, &segments)
    }
}

/// Tells whether the graph has changed.
fn unfold_if_new(graph: &mut SequenceGraph, segments: &[usize]) -> bool {
    let has_new = segments.iter().any(|&segment| !graph.is_unfolded(segment));
    has_new && graph.unfold(segments)
}
