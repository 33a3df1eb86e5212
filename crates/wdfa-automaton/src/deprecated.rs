//! Items that stay only because they were released. Each is re-exported at its released path.
#![allow(deprecated)]

use wdfa_io::{Input, InputError};

use crate::Nfa;
use crate::formats::{TextOptions, dot};

/// The parts of `wdfa-io` that the readers here take and return.
#[deprecated(note = "use the same names from the `wdfa_io` crate")]
pub mod input {
    pub use wdfa_io::{Cause, Hint, Input, InputError, Note};
}

/// What a DOT file left unmarked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[deprecated(note = "use `formats::read_dot_with`, whose `Reading` has a note for every guess")]
pub struct Assumed {
    /// There was no start mark, so the nodes with no incoming edge are the sources. If there is none
    /// either, the node 0 or q0 is.
    pub sources: bool,
    /// There was no double circle, so every state accepts.
    pub accepting: bool,
}

/// Reads a Graphviz digraph as [`read_dot_with`](crate::formats::read_dot_with) does with no options.
///
/// # Errors
/// If it cannot be read, is not DOT, has an edge with no label, is a transducer, or has no source.
#[deprecated(note = "use `formats::read_dot_with`, whose `Reading` has a note for every guess")]
pub fn read_dot(input: Input) -> Result<(Nfa, Assumed), InputError> {
    let (reading, unmarked) = dot::read(input, &TextOptions::new())?;
    let assumed = Assumed { sources: unmarked.sources, accepting: unmarked.accepting };
    Ok((reading.automaton, assumed))
}
