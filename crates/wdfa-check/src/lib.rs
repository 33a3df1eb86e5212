#![doc = include_str!("../README.md")]

mod certificate;
mod components;
mod extremes;
mod product;
mod verify;
mod witness;

#[doc(hidden)]
pub use components::components;
use extremes::Extremes;
use product::Product;
pub use verify::{Flaw, verify};
use wdfa_automaton::{LimitError, Limits, MinDfa};
pub use witness::Witness;

/// The memory peaks while the two bounds of each state are ranked. Each bound has a node (24 bytes),
/// a place in the order (4), a letter (8), and at most a group (16) and its share of the bands (8).
const BYTES_PER_STATE: u64 = 120;
/// An edge is a link for each bound (8 bytes each), and later an edge between pairs (16 as it grows).
const BYTES_PER_EDGE: u64 = 32;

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
    if dfa.state_count().max(dfa.edge_count()) > extremes::MAX_SIZE {
        return Err(LimitError::States(extremes::MAX_SIZE));
    }
    let bytes =
        dfa.heap_bytes() + dfa.state_count() * BYTES_PER_STATE + dfa.edge_count() * BYTES_PER_EDGE;
    limits.check(0, bytes)?;
    let extremes = Extremes::new(dfa);
    let Some((states, cycle)) = Product::new(dfa, &extremes).find_cycle(limits, bytes)? else {
        return Ok(None);
    };
    Ok(Some(Witness::new(dfa, &extremes, states, cycle)))
}
