//! Builds an automaton state by state, and learns why its language has no Wheeler DFA.

use wdfa_build::{Alphabet, Builder, Error, NfaBuilder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // An even number of the one letter, whose index in the alphabet is 0.
    let mut states = NfaBuilder::new();
    let even = states.add_states(1);
    let odd = states.add_states(1);
    states.add_source(even);
    states.add_accepting(even);
    states.add_edge(even, 0, odd);
    states.add_edge(odd, 0, even);
    let nfa = states.try_finish(Alphabet::of_bytes(*b"a"))?;

    match Builder::new(nfa).build() {
        Ok(built) => println!("{} states", built.totals().states),
        Err(Error::NotWheeler(proof)) => {
            for (word, state) in proof.witness().strings().take(4) {
                println!("'{}' leads to state {state}", proof.dfa().alphabet().spell(&word));
            }
        }
        Err(other) => return Err(other.into()),
    }
    Ok(())
}
