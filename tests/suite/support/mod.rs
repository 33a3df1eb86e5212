pub mod base_graph;
pub mod depth;
pub mod folder;
pub mod graphs;
pub mod oracle;
pub mod random;
pub mod scores;
pub mod tiny;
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

/// Names the case if a check panics.
pub struct Context(pub String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

/// The items in groups that chains of neighbours join.
pub fn families<T>(
    items: impl IntoIterator<Item = T>,
    are_neighbours: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<T>> {
    let mut families: Vec<Vec<T>> = Vec::new();
    for item in items {
        let touches =
            |family: &mut Vec<T>| family.iter().any(|member| are_neighbours(member, &item));
        let mut joined: Vec<T> = families.extract_if(.., touches).flatten().collect();
        joined.push(item);
        families.push(joined);
    }
    families
}
