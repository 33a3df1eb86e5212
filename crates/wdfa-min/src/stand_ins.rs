//! Choosing a stand-in for each open state, as the states go by in order.

use hashbrown::HashMap;
use wdfa_automaton::{OpenState, State};

/// The states so far of the classes that have an open state.
#[derive(Default)]
pub(crate) struct StandIns {
    /// Each open state with its class.
    open: Vec<(u64, State)>,
    /// For each class, its first state that has its edges.
    first_complete: HashMap<State, u64>,
}

impl StandIns {
    pub(crate) fn add(&mut self, state: u64, class: State, is_open: bool) {
        if is_open {
            self.open.push((state, class));
        } else {
            self.first_complete.entry(class).or_insert(state);
        }
    }

    /// The open states in order. Each class has a complete state, since its state in the spanning
    /// tree gets its edges in the first round.
    pub(crate) fn finish(self) -> Vec<OpenState> {
        let with_stand_in = |(state, class)| OpenState::new(state, self.first_complete[&class]);
        self.open.iter().copied().map(with_stand_in).collect()
    }
}
