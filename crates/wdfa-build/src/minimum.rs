//! The minimum DFA that the front end hands to the engine.

use wdfa_automaton::{MinDfa, Positions};
use wdfa_graph::Cut;

use crate::report::InputSize;

/// A minimum DFA, with what the later steps need to know of its origin.
pub(crate) struct Minimum {
    pub(crate) dfa: MinDfa,
    /// Each state's position along the reference. Without a reference, a state's position is its
    /// number.
    pub(crate) positions: Positions,
    /// Where each portion of a joined contig starts.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) input: InputSize,
}
