//! Edges with labels and state numbers as a text file gives them.

use hashbrown::HashMap;

use crate::input::{Cause, InputError, Lines, number, quote};
use crate::{Alphabet, EPSILON, Letter, MAX_STATES, Nfa, NfaBuilder, Spelling, State};

#[derive(Default)]
pub(super) struct EdgeList {
    /// Letters here count labels in order of appearance.
    pub(super) edges: Vec<(State, Letter, State)>,
    pub(super) sources: Vec<State>,
    pub(super) accepting: Vec<State>,
    letters: HashMap<Vec<u8>, Letter>,
    /// Each label with the line of its first use.
    labels: Vec<(Vec<u8>, u64)>,
}

/// A field that names a state.
pub(super) fn state(lines: &Lines, field: &[u8]) -> Result<State, InputError> {
    match number(field) {
        Some(state) if state < MAX_STATES => Ok(state as State),
        Some(_) => Err(lines.error(Cause::TooLarge(format!(
            "state {} is past the limit of {MAX_STATES} states",
            quote(field)
        )))),
        None => Err(lines.invalid(format!("expected a state's number, found {}", quote(field)))),
    }
}

fn as_number(label: &[u8]) -> Option<u32> {
    number(label)?.try_into().ok()
}

fn as_character(label: &[u8]) -> Option<u32> {
    if let &[byte] = label {
        return Some(byte.into());
    }
    let mut characters = std::str::from_utf8(label).ok()?.chars();
    characters.next().filter(|_| characters.next().is_none()).map(u32::from)
}

impl EdgeList {
    pub(super) fn letter(&mut self, label: &[u8], line: u64) -> Letter {
        *self.letters.entry_ref(label).or_insert_with(|| {
            self.labels.push((label.to_vec(), line));
            self.labels.len() as Letter - 1
        })
    }

    /// The automaton with `state_count` states, unless most of them are never mentioned.
    pub(super) fn finish(mut self, file: &str, state_count: u64) -> Result<Nfa, InputError> {
        let (alphabet, letters) = self.alphabet(file)?;
        let mentions = self.edges.len() * 2 + self.sources.len() + self.accepting.len();
        let mut builder = NfaBuilder::new();
        if state_count > mentions as u64 + 1024 {
            builder.add_states(self.close_gaps());
        } else {
            builder.add_states(state_count as usize);
        }
        for (from, letter, to) in self.edges {
            builder.add_edge(
                from,
                if letter == EPSILON { letter } else { letters[letter as usize] },
                to,
            );
        }
        (builder.sources, builder.accepting) = (self.sources, self.accepting);
        Ok(builder.finish(alphabet))
    }

    /// Renumbers the states in order, and keeps one to stand for all the unmentioned ones.
    fn close_gaps(&mut self) -> usize {
        let mut mentioned: Vec<State> = self.states_mut().map(|state| *state).collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        for state in self.states_mut() {
            *state = mentioned.partition_point(|other| other < state) as State;
        }
        mentioned.len() + 1
    }

    fn states_mut(&mut self) -> impl Iterator<Item = &mut State> {
        let ends = self.edges.iter_mut().flat_map(|(from, _, to)| [from, to]);
        ends.chain(&mut self.sources).chain(&mut self.accepting)
    }

    /// The sorted alphabet, and the letter in it of each label.
    fn alphabet(&self, file: &str) -> Result<(Alphabet, Vec<Letter>), InputError> {
        let all = |read: fn(&[u8]) -> Option<u32>| {
            self.labels
                .iter()
                .map(|label| read(&label.0).ok_or(label))
                .collect::<Result<Vec<_>, _>>()
        };
        let (spelling, values) = match (all(as_number), all(as_character)) {
            (Ok(numbers), _) => (Spelling::Numbers, numbers),
            (_, Ok(codes)) if codes.iter().all(|&code| code < 128) => (Spelling::Bytes, codes),
            (_, Ok(codes)) => (Spelling::Characters, codes),
            (Err(no_number), Err(no_character)) => {
                let (label, line) =
                    if no_number.1 > no_character.1 { no_number } else { no_character };
                let cause = Cause::Invalid(format!(
                    "the label {} does not fit: labels must all be numbers below 2^32, or all be \
                     single characters",
                    quote(label)
                ));
                return Err(InputError::new(file, Some(*line), cause));
            }
        };
        let mut sorted = values.clone();
        sorted.sort_unstable();
        sorted.dedup();
        let letter = |value: &u32| sorted.partition_point(|other| other < value) as Letter;
        let letters = values.iter().map(letter).collect();
        Ok((Alphabet::new(spelling, sorted).expect("the labels are distinct and spelled"), letters))
    }
}

/// Up to `N` fields of a line, and how many it has.
pub(super) fn fields<const N: usize>(line: &[u8]) -> ([&[u8]; N], usize) {
    let (mut fields, mut count) = ([&line[..0]; N], 0);
    for word in crate::input::words(line) {
        if let Some(field) = fields.get_mut(count) {
            *field = word;
        }
        count += 1;
    }
    (fields, count)
}
