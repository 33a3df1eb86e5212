//! The numbers that states had in the input.

use wdfa_automaton::State;

/// Maps states back to their numbers in the input. Reversing an automaton numbers its states from
/// the other end, and this undoes that.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    last_state: State,
    is_mirrored: bool,
}

impl Numbering {
    pub(crate) fn new(state_count: u64, is_mirrored: bool) -> Self {
        Self { last_state: (state_count - 1) as State, is_mirrored }
    }

    pub(crate) fn as_read(self, state: State) -> State {
        if self.is_mirrored { self.last_state - state } else { state }
    }
}
