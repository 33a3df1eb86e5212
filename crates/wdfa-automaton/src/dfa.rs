use std::ops::Deref;

use crate::{Letter, Nfa, State};

/// A trimmed, partial DFA, made by [`Nfa::determinize`]. It reads like any [`Nfa`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa(pub(crate) Nfa);

/// The minimum DFA of a language, made by [`Dfa::minimize`]. Its states are the Myhill-Nerode
/// *classes*. The source is state 0, and without cycles every edge leads to a larger state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MinDfa {
    pub(crate) dfa: Dfa,
    pub(crate) acyclic: bool,
}

impl Dfa {
    /// The initial state.
    pub fn source(&self) -> State {
        self.0.sources[0]
    }

    /// Where `letter` leads from `state`, in time logarithmic in the state's edges.
    ///
    /// # Panics
    /// If there is no such state.
    #[inline]
    pub fn next(&self, state: State, letter: Letter) -> Option<State> {
        if let Some(only) = self.chain_letter(state) {
            return (only == letter).then_some(state + 1);
        }
        let edges = self.block_edges(self.block_of(state));
        edges.binary_search_by_key(&letter, |edge| edge.letter).ok().map(|at| edges[at].target)
    }

    /// Where `word` leads from `state`.
    pub fn run(&self, state: State, word: &[Letter]) -> Option<State> {
        word.iter().try_fold(state, |state, &letter| self.next(state, letter))
    }
}

impl MinDfa {
    /// Whether the language is finite.
    pub fn is_acyclic(&self) -> bool {
        self.acyclic
    }
}

impl Deref for Dfa {
    type Target = Nfa;

    #[inline]
    fn deref(&self) -> &Nfa {
        &self.0
    }
}

impl Deref for MinDfa {
    type Target = Dfa;

    #[inline]
    fn deref(&self) -> &Dfa {
        &self.dfa
    }
}

impl From<Dfa> for Nfa {
    fn from(dfa: Dfa) -> Self {
        dfa.0
    }
}

impl From<MinDfa> for Nfa {
    fn from(minimum: MinDfa) -> Self {
        minimum.dfa.0
    }
}
