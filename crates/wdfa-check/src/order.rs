//! What the intervals say of a DFA itself, and not of its language.

use wdfa_automaton::{Dfa, Letter, LimitError, Limits, State};

use crate::extremes::{Bound, Extremes};

/// Whether a DFA is itself a Wheeler DFA, however its states are numbered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sorting {
    /// It is, and these are its states in their one Wheeler order.
    Sorted(Vec<State>),
    /// It is not.
    Impossible(Conflict),
}

/// Why no order of a DFA's states is a Wheeler order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflict {
    /// Each of two states is reached by a string that comes before one that reaches the other.
    #[non_exhaustive]
    Interleaved {
        /// The two states.
        states: [State; 2],
    },
    /// Edges with different letters lead to one state.
    #[non_exhaustive]
    MixedLetters {
        /// That state.
        state: State,
        /// Where two of the edges come from.
        origins: [State; 2],
        /// Their letters.
        letters: [Letter; 2],
    },
    /// An edge leads to the source, which must come before every state that an edge leads to.
    #[non_exhaustive]
    EnteredSource {
        /// Where it comes from.
        origin: State,
    },
}

/// The co-lexicographic width of a DFA: the most states that their strings cannot put in order. It takes
/// O(m log n).
///
/// # Errors
/// If the limit on memory is reached, or the DFA has 2^31 states or edges.
pub fn width(dfa: &Dfa, limits: &Limits) -> Result<u64, LimitError> {
    Ok(Extremes::within(dfa, limits)?.width())
}

/// Sorts the states of a DFA in Wheeler order, if they have one. It takes O(m log n).
///
/// # Errors
/// As [`width`].
pub fn sort(dfa: &Dfa, limits: &Limits) -> Result<Sorting, LimitError> {
    let extremes = Extremes::within(dfa, limits)?;
    let interval =
        |&state: &State| [Bound::Infimum, Bound::Supremum].map(|bound| extremes.rank(state, bound));
    let mut order: Vec<State> = (0..dfa.state_count() as State).collect();
    order.sort_unstable_by_key(interval);
    let overlap = |pair: &&[State]| {
        extremes.rank(pair[0], Bound::Supremum) > extremes.rank(pair[1], Bound::Infimum)
    };
    let interleaved = order
        .windows(2)
        .find(overlap)
        .map(|pair| Conflict::Interleaved { states: [pair[0], pair[1]] });
    Ok(match interleaved.or_else(|| conflict_of_letters(dfa)) {
        Some(conflict) => Sorting::Impossible(conflict),
        None => Sorting::Sorted(order),
    })
}

fn conflict_of_letters(dfa: &Dfa) -> Option<Conflict> {
    #[derive(Clone, Copy)]
    struct Entrance {
        origin: State,
        letter: Letter,
    }
    let mut entrances: Vec<Option<Entrance>> = vec![None; dfa.state_count() as usize];
    for origin in 0..dfa.state_count() as State {
        for edge in dfa.edges(origin) {
            if edge.target == dfa.source() {
                return Some(Conflict::EnteredSource { origin });
            }
            let first = *entrances[edge.target as usize]
                .get_or_insert(Entrance { origin, letter: edge.letter });
            if first.letter != edge.letter {
                let origins = [first.origin, origin];
                return Some(Conflict::MixedLetters {
                    state: edge.target,
                    origins,
                    letters: [first.letter, edge.letter],
                });
            }
        }
    }
    None
}
