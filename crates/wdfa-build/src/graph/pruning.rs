//! Between two runs on a graph: chooses the segments in which only the walks of the paths stay.
//!
//! Each answer unfolds more segments. With all of them unfolded the language is just the paths, which
//! is finite and cannot explode. So pruning ends, and fails only if even that does not fit.

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_pangenome::SequenceGraph;

use super::cycles::{segments_of_all_cycles, segments_of_same_word_cycles, segments_of_witness};
use super::growth::{SegmentGrowth, growth_by_segment};
use crate::evidence::Evidence;

/// If the caller has set no limit, a run may make this many states, and so many more for each of the
/// graph's own. Real graphs need less than one more.
const BASE_STATES: u64 = 1 << 24;
const STATES_PER_STATE: u64 = 8;
/// The same for the sets of the subset construction, which cost far more.
const BASE_SETS: u64 = 1 << 20;
const SETS_PER_STATE: u64 = 4;
/// A segment is hot if a base of it has at least this share of what one of the hottest has.
const HOT_SHARE: f64 = 1.0 / 16.0;
/// A witness names two cycles, and costs a run. So only at first are just those unfolded, then all that
/// spell the same, and at last all cycles.
const FOR_TWO_CYCLES: Effort = Effort { runs: 8, states: 1 << 21 };
const FOR_SAME_WORD_CYCLES: Effort = Effort { runs: 64, states: 1 << 24 };
/// Even the largest graph gets this many runs before all its cycles go.
const MIN_RUNS: u64 = 3;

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
    uses_default_limits: bool,
    witness_effort: Effort,
}

impl GraphPruning {
    pub(crate) fn new(has_explicit_limit: bool) -> Self {
        Self { uses_default_limits: !has_explicit_limit, witness_effort: Effort::default() }
    }

    pub(crate) fn limits_for_subsets(&self, graph: &SequenceGraph, limits: &Limits) -> Limits {
        self.with_default_limit(BASE_SETS + SETS_PER_STATE * graph.state_count(), limits)
    }

    pub(crate) fn limits_for_engine(&self, graph: &SequenceGraph, limits: &Limits) -> Limits {
        self.with_default_limit(BASE_STATES + STATES_PER_STATE * graph.state_count(), limits)
    }

    fn with_default_limit(&self, states: u64, limits: &Limits) -> Limits {
        if self.uses_default_limits {
            limits.clone().with_max_states(states)
        } else {
            limits.clone()
        }
    }

    /// Prepares the next run after a limit, and tells whether there is hope for it.
    pub(crate) fn prune_after_limit(
        &mut self,
        graph: &mut SequenceGraph,
        evidence: &Evidence<'_>,
    ) -> bool {
        let growths = growth_by_segment(graph, evidence).unwrap_or_default();
        let growth_per_base = |growth: &SegmentGrowth| {
            growth.extra_states as f64 / graph.segments()[growth.segment].letters.len() as f64
        };
        let most = growths.iter().map(growth_per_base).fold(0.0, f64::max);
        let hot = growths.iter().filter(|growth| growth_per_base(growth) >= HOT_SHARE * most);
        let hot: Vec<usize> = hot.map(|growth| growth.segment).collect();

        // The neighbours close the bubbles at the edge. If all that is unfolded already, the cause
        // lies further out.
        for radius in std::iter::successors(Some(1u32), |radius| radius.checked_mul(4)) {
            if unfold_if_new(graph, &graph.around(&hot, radius)) {
                return true;
            }
        }
        let grown: Vec<usize> = growths.iter().map(|growth| growth.segment).collect();
        if unfold_if_new(graph, &grown) {
            return true;
        }
        // What is left is the size of the paths, for which only a real limit is a reason to lose more.
        if std::mem::take(&mut self.uses_default_limits) {
            return true;
        }
        let all: Vec<usize> = (0..graph.segments().len()).collect();
        unfold_if_new(graph, &graph.segments_off_paths()) || unfold_if_new(graph, &all)
    }

    /// The same, after proof that the language is not Wheeler.
    pub(crate) fn prune_after_witness(
        &mut self,
        graph: &mut SequenceGraph,
        dfa: &MinDfa,
        witness: &Witness,
    ) -> bool {
        self.witness_effort.runs += 1;
        self.witness_effort.states += graph.state_count();
        let segments = if self.witness_effort.is_within(FOR_TWO_CYCLES) {
            segments_of_witness(graph, dfa, witness)
        } else if self.witness_effort.is_within(FOR_SAME_WORD_CYCLES)
            || self.witness_effort.runs <= MIN_RUNS
        {
            segments_of_same_word_cycles(graph, dfa, witness)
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
