//! GFA 1.0 and 1.1 sequence graphs.
//!
//! | file | job |
//! |---|---|
//! | [`parser`], [`steps`], [`draft`], [`rules`] | from the lines of a file to a [`graph`] |
//! | [`ends`], [`walks`] | which of its walks are the language |
//! | [`guides`], [`unfolding`] | keeping fewer walks where they are too many |
//! | [`sequence_graph`] | all that, as `wdfa-build` uses it |
//! | [`kept`] | what pruning has kept and lost |
//! | [`writer`] | any automaton as GFA |

mod draft;
mod ends;
mod graph;
mod guides;
mod kept;
mod link;
mod parser;
mod rules;
mod selection;
mod sequence_graph;
mod steps;
mod unfolding;
mod walks;
mod writer;

pub use graph::{Route, Segment};
pub use kept::{GraphLoss, LostLink};
pub use link::Link;
pub use sequence_graph::SequenceGraph;
use wdfa_automaton::Nfa;
use wdfa_io::{Input, InputError};
pub use writer::write_gfa;

/// Which strings a graph stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GfaLanguage {
    /// Every walk from the start of a path to the end of a path, or between tips if there is none.
    #[default]
    Walks,
    /// Just what the paths spell.
    Paths,
}

/// Reads a graph whose links do not overlap. A segment walked backwards is reverse-complemented.
///
/// The automaton knows nothing of segments. To search and align on those, and to hear what was
/// mended or left out, give the file to `wdfa-build`.
///
/// # Errors
/// If the file cannot be read, breaks GFA 1, has overlaps or jumps, or has nowhere for walks to
/// start and end.
pub fn read_gfa(input: Input, language: GfaLanguage) -> Result<Nfa, InputError> {
    Ok(SequenceGraph::read(input, language, &mut Vec::new())?.to_nfa())
}
