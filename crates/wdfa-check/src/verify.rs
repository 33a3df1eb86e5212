use std::sync::atomic::{AtomicU16, AtomicU32};

use wdfa_automaton::{Alphabet, Letter, MinDfa, Spelling, State, WheelerDfa};

use crate::certificate::{ClassCell, Walk};

/// The property by which an automaton fails to be the minimum Wheeler DFA of a language, or an exact
/// index of it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// These two labels are in the other order in the input.
    #[error("order: it puts '{0}' before '{1}', and the input's alphabet does not")]
    LabelOrder(String, String),
    /// The state accepts and its strings are not in the language, or the other way round.
    #[error("language: state {state} {}", if *.accepts { "accepts, and should not" } else { "should accept" })]
    Acceptance {
        /// The state.
        state: u64,
        /// Whether it accepts.
        accepts: bool,
    },
    /// No word goes on from the state's strings with this label.
    #[error("language: state {state} has an edge '{label}' that leads to no word")]
    ExtraEdge {
        /// The state.
        state: u64,
        /// The edge's label.
        label: String,
    },
    /// Some word goes on from the state's strings with this label.
    #[error("language: state {state} lacks an edge '{label}'")]
    MissingEdge {
        /// The state.
        state: u64,
        /// The edge's label.
        label: String,
    },
    /// Strings that the language tells apart lead to this state.
    #[error("language: state {0} is reached by strings that have different continuations")]
    MixedClasses(u64),
    /// No string leads to this state.
    #[error("minimality: state {0} is unreachable")]
    Unreachable(u64),
    /// This state and the next have the same incoming letter and the same continuations.
    #[error("minimality: states {0} and {next} could be merged", next = .0 + 1)]
    Mergeable(u64),
    /// It has this many open states, and the minimum Wheeler DFA has none.
    #[error("minimality: {0} of its states are open")]
    Open(u64),
    /// An open state's words go on from a state that has other continuations.
    #[error(
        "language: the open state {state} has other continuations than its stand-in {stand_in}"
    )]
    #[non_exhaustive]
    StandIn {
        /// The open state.
        state: u64,
        /// Its stand-in.
        stand_in: u64,
    },
    /// All the states of some class are nearer to an open state than the depth allows, so a search
    /// could miss a pattern.
    #[error("depth: it states a depth of {stated}, and has only {actual}")]
    #[non_exhaustive]
    Depth {
        /// The automaton's [`WheelerDfa::depth`].
        stated: u32,
        /// The greatest depth that would be true.
        actual: u32,
    },
}

/// Checks that `candidate` is the minimum Wheeler DFA of the language of `dfa`.
///
/// A [`WheelerDfa`] obeys the Wheeler axioms by construction. It is the minimum one exactly when it
/// maps onto `dfa` edge for edge, all its states are reachable, and no two neighbours with one
/// incoming letter map to the same class (Alanko et al., SODA 2020). That takes linear time, and 4
/// bytes a state, or 2 if there are few classes. It looks at the automaton alone, not at whether
/// that is recorded as reversed.
///
/// # Errors
/// With the first property that fails.
pub fn verify(dfa: &MinDfa, candidate: &WheelerDfa) -> Result<(), Flaw> {
    match candidate.open_states().len() {
        0 => verify_index(dfa, candidate),
        open => Err(Flaw::Open(open as u64)),
    }
}

/// Checks that a search in `candidate` finds exactly what the language of `dfa` has.
///
/// Without open states this is [`verify`]. An open state must have no edge, and a stand-in of its
/// class, and each class must have a state that is at least the [depth](WheelerDfa::depth) from every
/// open one. That takes linear time too, and some 60 more bytes for each state near an open one.
///
/// # Errors
/// With the first property that fails.
pub fn verify_index(dfa: &MinDfa, candidate: &WheelerDfa) -> Result<(), Flaw> {
    Classes::of(dfa, candidate).map(drop)
}

/// The *class* of each state of a verified automaton: the state of the minimum DFA that its strings lead to.
///
/// The classes are what the certificate finds on its way. They let a caller go on to check whatever else is
/// stored by state, such as locate samples.
#[derive(Debug)]
pub struct Classes(Cells);

#[derive(Debug)]
enum Cells {
    Narrow(Vec<AtomicU16>),
    Wide(Vec<AtomicU32>),
}

impl Classes {
    /// Checks `candidate` as [`verify_index`] does, and keeps the classes.
    ///
    /// # Errors
    /// With the first property that fails.
    pub fn of(dfa: &MinDfa, candidate: &WheelerDfa) -> Result<Self, Flaw> {
        let letters = match_letters(candidate.alphabet(), dfa.alphabet())?;
        Ok(Self(if dfa.state_count() < u16::MAX.into() {
            Cells::Narrow(certify(dfa, candidate, &letters)?)
        } else {
            Cells::Wide(certify(dfa, candidate, &letters)?)
        }))
    }

    /// The class of one of the candidate's states.
    ///
    /// # Panics
    /// If there is no such state.
    #[inline]
    pub fn get(&self, state: u64) -> State {
        let class = match &self.0 {
            Cells::Narrow(cells) => cells[state as usize].get(),
            Cells::Wide(cells) => cells[state as usize].get(),
        };
        class.expect("the certificate has reached every state")
    }
}

fn certify<C: ClassCell>(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    letters: &[Option<Letter>],
) -> Result<Vec<C>, Flaw> {
    match Walk::new(dfa, candidate, letters).classes_if_flawless() {
        Some(classes) => Ok(classes),
        None => Walk::new(dfa, candidate, letters).name_flaw(),
    }
}

/// The input's letter for each of the candidate's. Text files may spell a character by its code.
fn match_letters(own: &Alphabet, input: &Alphabet) -> Result<Vec<Option<Letter>>, Flaw> {
    let by_name = |letter| match input.parse_labels(own.name(letter).as_bytes()).ok()?[..] {
        [label] => input.letter(label),
        _ => None,
    };
    let by_code = own.labels().iter().map(|&label| input.letter(label));
    let named = (0..own.len() as Letter).map(by_name).collect::<Option<Vec<_>>>();
    let by_symbol = |letter| input.letter_of_symbol(&own.text(letter)?);
    let letters: Vec<Option<Letter>> = match named {
        // The label of a symbol means nothing outside its own alphabet.
        _ if input.spelling() == Spelling::Symbols => {
            (0..own.len() as Letter).map(by_symbol).collect()
        }
        _ if own.spelling() == Spelling::Symbols => (0..own.len() as Letter).map(by_name).collect(),
        Some(named) if own.spelling() != input.spelling() => named.into_iter().map(Some).collect(),
        _ => by_code.collect(),
    };
    let known: Vec<Letter> = letters.iter().flatten().copied().collect();
    match known.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => Err(Flaw::LabelOrder(input.name(pair[0]), input.name(pair[1]))),
        None => Ok(letters),
    }
}
