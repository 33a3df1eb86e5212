pub mod folder;
pub mod graphs;
pub mod oracle;
pub mod random;
pub mod words;

use wdfa_automaton::{Limits, MinDfa, Nfa, WheelerDfa};
use wdfa_io::Input;
use wdfa_min::MinWheeler;

pub fn input(bytes: impl Into<Vec<u8>>) -> Input {
    Input::from_reader("test", std::io::Cursor::new(bytes.into())).unwrap()
}

pub fn minimum(nfa: Nfa) -> MinDfa {
    nfa.determinize(&Limits::new()).unwrap().minimize()
}

pub fn wheeler(dfa: &MinDfa) -> WheelerDfa {
    MinWheeler::new(dfa).run().unwrap().into_automaton()
}

/// The rows of a table in `tests/cases`, without its header.
pub fn cases(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}
