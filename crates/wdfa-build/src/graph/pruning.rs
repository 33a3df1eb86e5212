//! Pruning a graph between two runs, by choosing segments to *unfold*. Only the walks of the paths
//! stay in an unfolded segment.
//!
//! Each failed run unfolds more segments. With all of them unfolded the language is just the paths,
//! which is finite and cannot explode. So pruning ends, and fails only if even that does not fit.

use wdfa_automaton::{Limits, MinDfa};
use wdfa_check::Witness;
use wdfa_pangenome::SequenceGraph;

use super::cycles::{
    segments_of_all_cycles, segments_of_same_word_cycles, segments_of_witness, segments_on_cycles,
};
use super::growth::{SegmentGrowth, growth_by_segment};
use super::twins::{CERTAIN_TWINS, states_on_twin_cycles};
use crate::evidence::Evidence;

/// If the caller has set no limit, the engine may make `BASE_STATES`, and `STATES_PER_STATE` more
/// for each state of the graph. Real graphs need less than one more for each.
const BASE_STATES: u64 = 1 << 24;
const STATES_PER_STATE: u64 = 8;
/// The subset construction has a lower limit of the same form, since a set costs far more than a
/// state.
const BASE_SETS: u64 = 1 << 20;
const SETS_PER_STATE: u64 = 4;
/// A segment is hot if its extra states per base are at least this share of the worst segment's.
const HOT_SHARE: f64 = 1.0 / 16.0;
/// Each witness costs a run and names only two cycles. So pruning unfolds just those two while its
/// effort is within `FOR_TWO_CYCLES`, then all cycles that spell the same word while it is within
/// `FOR_SAME_WORD_CYCLES`, and then all cycles.
const FOR_TWO_CYCLES: Effort = Effort { runs: 8, states: 1 << 21 };
const FOR_SAME_WORD_CYCLES: Effort = Effort { runs: 64, states: 1 << 22 };
/// Even the largest graph gets this many runs before all its cycles are unfolded.
const MIN_RUNS: u64 = 2;
/// Twin cycles that are tangled with others come to light a few at a time. After this many runs, the
/// witnesses take over.
const MAX_TWIN_RUNS: u64 = 4;

/// The runs that have ended with a witness, and the graph's states summed over those runs.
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

/// The state of one graph's pruning from run to run.
pub(crate) struct GraphPruning {
    /// Whether runs are held to the default limits above, because the caller has set none.
    uses_default_limits: bool,
    witness_effort: Effort,
    /// The runs that have ended at twin cycles.
    twin_runs: u64,
}

impl GraphPruning {
    pub(crate) fn new(has_explicit_limit: bool) -> Self {
        Self {
            uses_default_limits: !has_explicit_limit,
            witness_effort: Effort::default(),
            twin_runs: 0,
        }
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

    /// Unfolds the segments that made a run meet a limit. Returns whether another run could end
    /// differently.
    pub(crate) fn prune_after_limit(
        &mut self,
        graph: &mut SequenceGraph,
        evidence: &Evidence<'_>,
    ) -> bool {
        let growths = growth_by_segment(graph, evidence).unwrap_or_default();
        let growth_per_base = |growth: &SegmentGrowth| {
            growth.extra_states as f64 / graph.segment(growth.segment).bases.len() as f64
        };
        let most = growths.iter().map(growth_per_base).fold(0.0, f64::max);
        let hot = growths.iter().filter(|growth| growth_per_base(growth) >= HOT_SHARE * most);
        let hot: Vec<usize> = hot.map(|growth| growth.segment).collect();

        // The hot segments' neighbours are unfolded too, to close the bubbles at the edge. If all
        // of them are unfolded already, the cause lies further out, so the radius grows.
        for radius in std::iter::successors(Some(1u32), |radius| radius.checked_mul(4)) {
            if unfold_if_new(graph, &graph.around(&hot, radius)) {
                return true;
            }
        }
        let grown: Vec<usize> = growths.iter().map(|growth| growth.segment).collect();
        if unfold_if_new(graph, &grown) {
            return true;
        }
        // The remaining states are due to the size of the paths. Only a limit that the caller set
        // is a reason to lose more walks, so the default limits are lifted first.
        if std::mem::take(&mut self.uses_default_limits) {
            return true;
        }
        let all: Vec<usize> = (0..graph.segments().len()).collect();
        unfold_if_new(graph, &graph.segments_off_paths()) || unfold_if_new(graph, &all)
    }

    /// Unfolds the cycles that keep the language from being Wheeler so plainly that no run has to show it.
    /// Returns whether the graph has changed.
    pub(crate) fn prune_twin_cycles(&mut self, graph: &mut SequenceGraph, dfa: &MinDfa) -> bool {
        if dfa.is_acyclic() || self.twin_runs == MAX_TWIN_RUNS {
            return false;
        }
        let classes = states_on_twin_cycles(dfa, CERTAIN_TWINS);
        if classes.is_empty() {
            return false;
        }
        self.twin_runs += 1;
        unfold_if_new(graph, &segments_on_cycles(graph, dfa, classes))
    }

    /// Unfolds cycles that keep the language from being Wheeler. Returns whether the graph has
    /// changed.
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
        // Unfolded segments form chains, so every cycle has a segment that is not yet unfolded.
        unfold_if_new(graph, &segments)
    }
}

/// Unfolds `segments` unless all of them are unfolded already. Returns whether the graph has
/// changed.
fn unfold_if_new(graph: &mut SequenceGraph, segments: &[usize]) -> bool {
    let has_new = segments.iter().any(|&segment| !graph.is_unfolded(segment));
    has_new && graph.unfold(segments)
}
