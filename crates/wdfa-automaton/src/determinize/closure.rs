//! The set of states that empty moves have led to in one expansion.

use hashbrown::HashSet;

use crate::State;

/// Looking through this many states is quicker than hashing them.
const FEW_STATES: usize = 8;

/// A set of states that is usually tiny, and is cleared millions of times.
#[derive(Default)]
pub(super) struct Closure {
    first_few: Vec<State>,
    others: HashSet<State>,
}

impl Closure {
    pub(super) fn len(&self) -> usize {
        self.first_few.len() + self.others.len()
    }

    /// Adds `state`, and returns whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, state: State) -> bool {
        if self.first_few.contains(&state) {
            return false;
        }
        if self.first_few.len() < FEW_STATES {
            self.first_few.push(state);
            return true;
        }
        self.others.insert(state)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.first_few.clear();
        // Clearing costs the capacity, which one large closure would leave behind for good.
        if !self.others.is_empty() {
            self.others.shrink_to_fit();
            self.others.clear();
        }
    }
}
