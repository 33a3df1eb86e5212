//! What the writers need of an automaton.

use super::{Format, att};
use crate::{Alphabet, Letter, Nfa, Spelling, WheelerDfa};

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
/// Most formats have one source and no empty move, so the writers refuse other automata. They also
/// refuse one with open states.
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
    /// Spells characters by their codes, and symbols by their places from 1, which OpenFst reads without a symbol table.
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

    /// Whether the automaton has [open states](WheelerDfa::depth), which no text format can hold.
    pub fn has_open_states(&self) -> bool {
        matches!(self.automaton, Automaton::Wheeler(wheeler) if wheeler.depth().is_some())
    }

    /// The one source. Every writer asks for it first, so this refuses what no text format can hold.
    pub(super) fn source(&self) -> Result<u64, WriteError> {
        if self.has_open_states() {
            let reason = "the automaton has open states, which only a .wdfa file can hold";
            return Err(WriteError::Unrepresentable(reason.into()));
        }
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

    pub(super) fn has_numeric_labels(&self) -> bool {
        self.as_numbers
    }

    /// A letter as a number. That of a symbol leaves 0 to the empty move.
    pub(super) fn code(&self, letter: Letter) -> u64 {
        let alphabet = self.alphabet();
        u64::from(alphabet.labels()[letter as usize])
            + u64::from(alphabet.spelling() == Spelling::Symbols)
    }

    /// The text of each letter, as a field between white space. If a reader would not get a character back,
    /// all are numbers. Symbols would lose their meaning so, and are refused.
    pub(super) fn label_texts(&self, format: Format) -> Result<Vec<String>, WriteError> {
        let alphabet = self.alphabet();
        let is_symbols = alphabet.spelling() == Spelling::Symbols;
        match self.own_texts(format) {
            Ok(texts) if !self.as_numbers => Ok(texts),
            Err(letter) if is_symbols && !self.as_numbers => {
                Err(WriteError::Unrepresentable(format!(
                    "this format cannot hold the symbol '{}'; write DOT or .wdfa, or numbers for the labels",
                    alphabet.name(letter)
                )))
            }
            _ => Ok((0..alphabet.len() as Letter)
                .map(|letter| self.code(letter).to_string())
                .collect()),
        }
    }

    /// Each letter as itself, or else the first that cannot stand as a field.
    fn own_texts(&self, format: Format) -> Result<Vec<String>, Letter> {
        let alphabet = self.alphabet();
        let escape = |text: String| if format == Format::Foma { att::escape(text) } else { text };
        let is_unseen = |character: char| character.is_whitespace() || character.is_control();
        let fits = |text: &String| !text.contains(is_unseen) && text != "ε";
        let field = |letter: Letter| alphabet.text(letter).map(escape).filter(fits).ok_or(letter);
        (0..alphabet.len() as Letter).map(field).collect()
    }

    /// A sentence for the user, if writing the automaton in `format` changes how its labels are
    /// spelled.
    pub fn note_on_labels(&self, format: Format) -> Option<&'static str> {
        let alphabet = self.alphabet();
        let is_symbols = alphabet.spelling() == Spelling::Symbols;
        if self.as_numbers {
            return is_symbols.then_some(
                "wrote each symbol as its place from 1, in the order of the characters' codes",
            );
        }
        // The others hold any label, or refuse it.
        if !matches!(format, Format::Edges | Format::Att | Format::Foma) {
            return None;
        }
        let Ok(texts) = self.own_texts(format) else {
            return (!is_symbols).then_some(
                "wrote all labels as their codes, since this format cannot hold one of them",
            );
        };
        let has_escapes =
            (0..).zip(texts).any(|(letter, text)| alphabet.text(letter) != Some(text));
        has_escapes.then_some(
            "wrote a space as @_SPACE_@ or a tab as @_TAB_@, as HFST needs; foma takes those as symbols",
        )
    }
}
