//! The minimum DFA that the front end hands to the engine.

use wdfa_automaton::{MinDfa, Positions};
use wdfa_index::Cut;

use crate::report::InputSize;

/// A minimum DFA, with what is known of it.
pub(crate) struct Minimum {
    pub(crate) dfa: MinDfa,
    /// Along the reference, or else each state's own number.
    pub(crate) positions: Positions,
    /// Where each portion of a joined contig starts.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) input: InputSize,
}
