use std::ops::Range;

use crate::State;

/// A number for each state of a DFA, stored as runs in which both go up by one.
///
/// For a pangenome it is how many reference bases lie behind the state. A lookup takes O(log runs).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Positions {
    /// The first state and position of each run.
    runs: Vec<(State, u32)>,
    state_count: State,
}

impl Positions {
    /// Each state's own number.
    pub fn identity(state_count: u64) -> Self {
        Self::from_runs(vec![(0, 0)], state_count)
    }

    /// From the first state and position of each run, in any order.
    ///
    /// # Panics
    /// If none starts at 0.
    pub fn from_runs(mut runs: Vec<(State, u32)>, state_count: u64) -> Self {
        runs.sort_unstable();
        runs.dedup_by_key(|&mut (state, position)| position.wrapping_sub(state));
        assert_eq!(runs.first().map(|run| run.0), Some(0), "state 0 needs a position");
        Self { runs, state_count: state_count as State }
    }

    /// Whether each state has its own number.
    #[doc(hidden)]
    pub fn is_identity(&self) -> bool {
        self.runs == [(0, 0)]
    }

    /// The position of `state`.
    pub fn get(&self, state: State) -> u32 {
        let (first, position) = self.runs[self.runs.partition_point(|run| run.0 <= state) - 1];
        position + (state - first)
    }

    /// The last state of each run that ends within `states`, in increasing order. The run that
    /// holds the very last state is left out.
    pub fn run_ends(&self, states: Range<State>) -> impl Iterator<Item = State> {
        let later = &self.runs[self.runs.partition_point(|run| run.0 <= states.start)..];
        later.iter().map(|run| run.0 - 1).take_while(move |&last| last < states.end)
    }

    /// Each run's states, and the position of the first.
    pub fn runs(&self) -> impl Iterator<Item = (Range<State>, u32)> {
        let ends = self.runs[1..].iter().map(|run| run.0).chain([self.state_count]);
        self.runs.iter().zip(ends).map(|(&(first, position), end)| (first..end, position))
    }
}
