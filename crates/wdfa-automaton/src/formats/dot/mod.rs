mod meaning;
mod parser;
mod tokens;
mod writer;

pub use meaning::{Assumed, read_dot};
pub use writer::write_dot;

/// A graph attribute. With it, a graph with no double circle is the empty language.
const MARKED_ATTRIBUTE: &str = "accepting_states_are_marked";
