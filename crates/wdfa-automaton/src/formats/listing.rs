//! What the writers need of an automaton.

use crate::{Alphabet, Letter, Nfa, WheelerDfa};

/// Why an automaton was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The format cannot hold this automaton. Nothing has been written.
    #[error("{0}")]
    Unrepresentable(String),
}

/// An automaton to write out, borrowed from an [`Nfa`] or a [`WheelerDfa`].
///
/// Most formats have one source and no empty move, so the writers refuse other automata.
#[derive(Clone, Copy, Debug)]
pub struct Listing<'a> {
    automaton: Automaton<'a>,
    as_numbers: bool,
}

#[derive(Clone, Copy, Debug)]
enum Automaton<'a> {
    Plain(&'a Nfa),
    Wheeler(&'a WheelerDfa),
}

impl<'a> From<&'a Nfa> for Listing<'a> {
    fn from(nfa: &'a Nfa) -> Self {
        Self { automaton: Automaton::Plain(nfa), as_numbers: false }
    }
}

impl<'a> From<&'a WheelerDfa> for Listing<'a> {
    fn from(wheeler: &'a WheelerDfa) -> Self {
        Self { automaton: Automaton::Wheeler(wheeler), as_numbers: false }
    }
}

impl<'a> Listing<'a> {
    /// Spells characters by their codes, which OpenFst reads without a symbol table.
    #[must_use]
    pub fn with_numeric_labels(self, as_numbers: bool) -> Self {
        Self { as_numbers, ..self }
    }

    /// The labels of the letters.
    pub fn alphabet(&self) -> &'a Alphabet {
        match self.automaton {
            Automaton::Plain(nfa) => nfa.alphabet(),
            Automaton::Wheeler(wheeler) => wheeler.alphabet(),
        }
    }

    pub(super) fn wheeler(&self) -> Option<&'a WheelerDfa> {
        match self.automaton {
            Automaton::Plain(_) => None,
            Automaton::Wheeler(wheeler) => Some(wheeler),
        }
    }

    /// The numbers of states and edges.
    pub(super) fn sizes(&self) -> (u64, u64) {
        match self.automaton {
            Automaton::Plain(nfa) => (nfa.state_count(), nfa.edge_count()),
            Automaton::Wheeler(wheeler) => (wheeler.state_count(), wheeler.edge_count()),
        }
    }

    pub(super) fn source(&self) -> Result<u64, WriteError> {
        let Automaton::Plain(nfa) = self.automaton else { return Ok(0) };
        match nfa.sources() {
            &[source] if !nfa.has_empty_moves() => Ok(source.into()),
            _ => Err(WriteError::Unrepresentable(
                "the automaton has empty moves or several sources; determinise it first".into(),
            )),
        }
    }

    pub(super) fn accepting(&self) -> Box<dyn Iterator<Item = u64> + 'a> {
        match self.automaton {
            Automaton::Plain(nfa) => Box::new(nfa.accepting_states().map(u64::from)),
            Automaton::Wheeler(wheeler) => Box::new(wheeler.accepting_states()),
        }
    }

    /// Every edge as (origin, letter, target), by origin.
    pub(super) fn edges(&self) -> Box<dyn Iterator<Item = (u64, Letter, u64)> + 'a> {
        match self.automaton {
            Automaton::Plain(nfa) => Box::new((0..nfa.state_count()).flat_map(move |from| {
                nfa.edges(from as u32).map(move |edge| (from, edge.letter, edge.target.into()))
            })),
            Automaton::Wheeler(wheeler) => Box::new(
                (0..).zip(wheeler.each(wheeler.everything())).flat_map(move |(from, span)| {
                    let edges = wheeler.outgoing(span);
                    edges.map(move |(letter, to)| (from, letter, wheeler.states(to).start))
                }),
            ),
        }
    }

    /// The text of each letter: all characters if a reader would get them back, else all numbers.
    pub(super) fn label_texts(&self) -> Vec<String> {
        let alphabet = self.alphabet();
        let character =
            |letter| alphabet.character(letter).filter(|&c| !self.as_numbers && c != 'ε');
        let characters: Option<Vec<String>> = (0..alphabet.len() as Letter)
            .map(|letter| character(letter).map(String::from))
            .collect();
        characters.unwrap_or_else(|| alphabet.labels().iter().map(u32::to_string).collect())
    }
}
