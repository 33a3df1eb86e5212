//! Why an automaton has no Wheeler order, in words and as JSON.

use serde_json::{Value, json};
use wdfa_build::{AutomatonAnswer, Conflict};

pub struct Description {
    pub words: String,
    pub json: Value,
}

/// A state as the input calls it.
struct Name(String);

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}", self.0.escape_debug())
    }
}

/// It is a number where it can be.
impl serde::Serialize for Name {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.parse::<u64>() {
            Ok(number) if number.to_string() == self.0 => serializer.serialize_u64(number),
            _ => serializer.serialize_str(&self.0),
        }
    }
}

pub fn describe(answer: &AutomatonAnswer) -> Option<Description> {
    let as_read = |state: u32| Name(answer.name_of(state));
    Some(match answer.conflict()? {
        Conflict::Interleaved { states, .. } => {
            let [one, other] = states.map(as_read);
            Description {
                words: format!(
                    "states {one} and {other} conflict, since each is reached by a string that comes \
                     before one that reaches the other"
                ),
                json: json!({"kind": "interleaved", "states": [one, other]}),
            }
        }
        Conflict::MixedLetters { state, origins, letters, .. } => {
            let state = as_read(state);
            let [one, other] = origins.map(as_read);
            let [first, second] = letters.map(|letter| answer.dfa.alphabet().name(letter));
            Description {
                words: format!(
                    "state {state} is entered by {first} from state {one} and by {second} from state \
                     {other}, and may have only one such letter"
                ),
                json: json!({"kind": "letters", "states": [state], "origins": [one, other], "labels": [first, second]}),
            }
        }
        Conflict::EnteredSource { origin, .. } => {
            let source = as_read(answer.dfa.source());
            let origin = as_read(origin);
            Description {
                words: format!(
                    "the source, state {source}, is entered from state {origin}, and may have no incoming edge"
                ),
                json: json!({"kind": "source", "states": [source], "origins": [origin]}),
            }
        }
        other => Description { words: format!("{other:?}"), json: json!({"kind": "other"}) },
    })
}
