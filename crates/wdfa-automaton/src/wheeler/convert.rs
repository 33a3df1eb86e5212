//! Between a Wheeler DFA and a plain automaton with the same numbering.

use super::{WheelerBuilder, WheelerDfa};
use crate::{EPSILON, Letter, LimitError, MAX_STATES, Nfa, NfaBuilder, State};

/// Why an automaton's numbering is not a Wheeler order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotWheeler {
    /// State 0 is not the one source, or has an incoming edge.
    #[error("state 0 must be the only source, and have no incoming edge")]
    Source,
    /// This state has an empty move, or two edges with one letter.
    #[error("state {0} is not deterministic")]
    Nondeterministic(u64),
    /// This state has no incoming edge.
    #[error("state {0} has no incoming edge")]
    Unreachable(u64),
    /// This state's incoming letters differ, or are smaller than the previous state's (axiom W1).
    #[error("the letters into state {0} differ, or precede those into the state before it")]
    LetterOrder(u64),
    /// An edge of this state crosses an earlier state's edge with the same letter (axiom W2).
    #[error("an edge of state {0} crosses an earlier state's edge with the same letter")]
    Crossing(u64),
}

impl TryFrom<&Nfa> for WheelerDfa {
    type Error = NotWheeler;

    /// Encodes an automaton whose states are already numbered in Wheeler order.
    fn try_from(nfa: &Nfa) -> Result<Self, NotWheeler> {
        let states = 0..nfa.state_count() as State;
        let mut incoming: Vec<(Letter, u32)> = vec![(0, 0); states.len()];
        let mut latest_targets = vec![0; nfa.alphabet().len()];
        for state in states.clone() {
            let mut previous = None;
            for edge in nfa.edges(state) {
                if edge.letter == EPSILON || previous.replace(edge.letter) == Some(edge.letter) {
                    return Err(NotWheeler::Nondeterministic(state.into()));
                }
                let (letter, degree) = &mut incoming[edge.target as usize];
                if *degree > 0 && *letter != edge.letter {
                    return Err(NotWheeler::LetterOrder(edge.target.into()));
                }
                (*letter, *degree) = (edge.letter, *degree + 1);
                if std::mem::replace(&mut latest_targets[edge.letter as usize], edge.target)
                    > edge.target
                {
                    return Err(NotWheeler::Crossing(state.into()));
                }
            }
        }
        if nfa.sources() != [0] || incoming[0].1 > 0 {
            return Err(NotWheeler::Source);
        }
        let mut builder =
            WheelerBuilder::new(nfa.alphabet().clone(), nfa.is_reversed(), nfa.edge_count());
        for (state, &(letter, degree)) in states.zip(&incoming) {
            if state > 0 && degree == 0 {
                return Err(NotWheeler::Unreachable(state.into()));
            }
            if state > 0 && letter < incoming[state as usize - 1].0 {
                return Err(NotWheeler::LetterOrder(state.into()));
            }
            builder.push_state(degree.into(), nfa.edges(state).map(|edge| edge.letter));
        }
        nfa.accepting_states().for_each(|state| builder.accept(state.into()));
        Ok(builder.finish(nfa.state_count(), nfa.edge_count()).expect("the axioms hold"))
    }
}

impl WheelerDfa {
    /// The same automaton at some 25 bytes a state, unless it has more than [`MAX_STATES`]. Each
    /// open state gets the edges of its stand-in, so the result has the whole language.
    ///
    /// # Errors
    /// If it has more.
    pub fn to_nfa(&self) -> Result<Nfa, LimitError> {
        if self.states > MAX_STATES {
            return Err(LimitError::States(MAX_STATES));
        }
        let mut builder = NfaBuilder { reversed: self.reversed, ..NfaBuilder::new() };
        let source = builder.add_states(self.states as usize);
        builder.add_source(source);
        for (state, span) in (0..).zip(self.each(self.everything())) {
            for (letter, target) in self.outgoing(self.or_stand_in(span)) {
                builder.add_edge(state, letter, self.states(target).start as State);
            }
        }
        self.accepting_states().for_each(|state| builder.add_accepting(state as State));
        Ok(builder.finish(self.alphabet.clone()))
    }
}
