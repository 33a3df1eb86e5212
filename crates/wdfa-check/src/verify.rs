//! The certificate: a walk that gives each state its class, and a look at each pair of neighbours.

use multiversion::multiversion;
use wdfa_automaton::{Alphabet, Letter, MinDfa, Span, State, WheelerDfa};

/// The property by which an automaton fails to be the minimum Wheeler DFA of a language.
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
}

/// Checks that `candidate` is the minimum Wheeler DFA of the language of `dfa`.
///
/// A [`WheelerDfa`] obeys the Wheeler axioms by construction. It is the minimum one exactly when it
/// maps onto `dfa` edge for edge, all its states are reachable, and no two neighbours with one
/// incoming letter map to the same class (Alanko et al., SODA 2020). That takes linear time, and 4
/// bytes a state, or 2 if there are few classes.
pub fn verify(dfa: &MinDfa, candidate: &WheelerDfa) -> Result<(), Flaw> {
    let letters = match_letters(candidate.alphabet(), dfa.alphabet())?;
    if dfa.state_count() < u16::MAX.into() {
        certify::<u16>(dfa, candidate, &letters)
    } else {
        certify::<u32>(dfa, candidate, &letters)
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
    let letters: Vec<Option<Letter>> = match named {
        Some(named) if own.spelling() != input.spelling() => named.into_iter().map(Some).collect(),
        _ => by_code.collect(),
    };
    let known: Vec<Letter> = letters.iter().flatten().copied().collect();
    match known.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => Err(Flaw::LabelOrder(input.name(pair[0]), input.name(pair[1]))),
        None => Ok(letters),
    }
}

/// A class plus one, so that untouched memory means "not reached".
trait Stored: Copy + Default + Eq + TryFrom<State> {}
impl Stored for u16 {}
impl Stored for u32 {}

#[multiversion(targets("x86_64+popcnt"))]
fn certify<C: Stored>(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    letters: &[Option<Letter>],
) -> Result<(), Flaw> {
    let stored = |class: State| C::try_from(class + 1).unwrap_or_default();
    let mut classes = vec![C::default(); candidate.state_count() as usize];
    classes[0] = stored(dfa.source());
    let mut level: Vec<(Span, State)> = vec![(candidate.span(0), dfa.source())];
    let mut next_level = Vec::new();
    while !level.is_empty() {
        for &(span, class) in &level {
            let state = candidate.states(span).start;
            let accepts = candidate.is_accepting(state);
            if accepts != dfa.is_accepting(class) {
                return Err(Flaw::Acceptance { state, accepts });
            }
            let mut expected = dfa.edges(class);
            for (own, target) in candidate.outgoing(span) {
                let edge = match (expected.next(), letters[own as usize]) {
                    (Some(edge), Some(letter)) if edge.letter == letter => edge,
                    (Some(edge), Some(letter)) if edge.letter < letter => {
                        return Err(Flaw::MissingEdge {
                            state,
                            label: dfa.alphabet().name(edge.letter),
                        });
                    }
                    _ => {
                        return Err(Flaw::ExtraEdge {
                            state,
                            label: candidate.alphabet().name(own),
                        });
                    }
                };
                let reached = candidate.states(target).start;
                let known = std::mem::replace(&mut classes[reached as usize], stored(edge.target));
                if known == C::default() {
                    next_level.push((target, edge.target));
                } else if known != stored(edge.target) {
                    return Err(Flaw::MixedClasses(reached));
                }
            }
            if let Some(edge) = expected.next() {
                return Err(Flaw::MissingEdge { state, label: dfa.alphabet().name(edge.letter) });
            }
        }
        level.clear();
        std::mem::swap(&mut level, &mut next_level);
    }
    if let Some(state) = classes.iter().position(|&class| class == C::default()) {
        return Err(Flaw::Unreachable(state as u64));
    }
    for letter in 0..letters.len() as Letter {
        let (first, end) = (candidate.first_state_of(letter), candidate.first_state_of(letter + 1));
        let mut neighbours = classes[first as usize..end as usize].windows(2);
        if let Some(offset) = neighbours.position(|pair| pair[0] == pair[1]) {
            return Err(Flaw::Mergeable(first + offset as u64));
        }
    }
    Ok(())
}
