#![doc = include_str!("../README.md")]

mod certificate;
mod checker;
mod components;
mod depth;
mod extremes;
mod order;
mod product;
mod roots;
mod verify;
mod visits;
mod witness;

pub use checker::{Checker, Turn};
pub use components::states_on_cycles;
pub use order::{Conflict, Sorting, sort, width};
pub use verify::{Classes, Flaw, verify, verify_index};
use wdfa_automaton::{LimitError, Limits, MinDfa};
pub use witness::Witness;

/// Decides whether the language of `dfa` is Wheeler. If it is, there is no witness.
///
/// A finite language is answered at once. Otherwise it takes O(m log n + m·p), where the *width* p
/// is the most states whose intervals of strings overlap, which is n at worst. The limit on states
/// bounds the pairs of states that are visited.
///
/// # Errors
/// If a limit is reached, or a cyclic DFA has 2^31 states or edges.
pub fn check(dfa: &MinDfa, limits: &Limits) -> Result<Option<Witness>, LimitError> {
    if dfa.is_acyclic() {
        return Ok(None);
    }
    match Checker::new(dfa, limits.clone())?.take_turn(u64::MAX)? {
        Turn::NotWheeler(witness) => Ok(Some(witness)),
        Turn::Wheeler | Turn::Paused => Ok(None),
    }
}
