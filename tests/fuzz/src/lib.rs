//! What the fuzz targets do with whatever a parser accepts.

use std::num::NonZeroU32;

use wdfa_automaton::{Limits, Nfa};
use wdfa_io::{Input, InputError};
use wdfa_min::MinWheeler;

pub fn input(bytes: &[u8]) -> Result<Input, InputError> {
    Input::from_reader("fuzz", std::io::Cursor::new(bytes.to_vec()))
}

/// Takes an automaton all the way, and checks that the engine, the checker and the verifier agree.
pub fn exercise(parsed: Result<Nfa, InputError>) {
    let limits = Limits::new().with_max_states(2000).with_max_memory(1 << 26);
    let Some(nfa) = parsed.ok().filter(|nfa| nfa.edge_count() < 2000) else { return };
    let Ok(dfa) = nfa.determinize(&limits).map(|dfa| dfa.minimize()) else { return };
    let verdict = wdfa_check::check(&dfa, &limits);
    let depth = NonZeroU32::new(3).unwrap();
    if let Ok(built) = MinWheeler::new(&dfa).depth(depth).limits(limits.clone()).run() {
        assert_eq!(wdfa_check::verify_index(&dfa, built.automaton()), Ok(()));
    }
    if let Ok(built) = MinWheeler::new(&dfa).limits(limits).run() {
        assert!(!matches!(verdict, Ok(Some(_))));
        assert_eq!(wdfa_check::verify(&dfa, built.automaton()), Ok(()));
    }
}
