//! Graphviz drawings of automata.
//!
//! | file | job |
//! |---|---|
//! | [`tokens`], [`parser`], [`look`] | the nodes and arrows, as Graphviz sees them |
//! | [`lexers`] | the plain drawing for one by ragel or re2c |
//! | [`tool`] | the program that drew it |
//! | [`states`] | which nodes are states, sources and accepting |
//! | [`label`], [`html`] | the letters that an arrow's label stands for |
//! | [`edges`] | which of those are empty moves |
//! | [`meaning`] | the automaton |
//! | [`writer`] | our own drawings |

mod edges;
mod html;
mod label;
mod lexers;
mod look;
mod meaning;
mod parser;
mod states;
mod tokens;
mod tool;
mod writer;

pub(crate) use meaning::read;
pub use meaning::read_dot_with;
pub use writer::write_dot;

/// A graph attribute. With it, a graph with no double circle is the empty language, and a label is an
/// empty move only beyond doubt.
const MARKED_ATTRIBUTE: &str = "accepting_states_are_marked";
/// In such a graph these are the empty move, unless they are in quotes.
const OWN_EMPTY_WORDS: [&str; 3] = ["ε", "eps", "epsilon"];
