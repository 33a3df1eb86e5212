//! GFA 1.0 and 1.1 sequence graphs.
//!
//! | file | job |
//! |---|---|
//! | [`reader`] | shares the blocks of a file between threads |
//! | [`parser`], [`steps`], [`decimal`], [`irregularities`] | parse the lines of a block |
//! | [`mention`], [`unresolved`], [`rules`], [`paths`] | resolve the names in those lines, and check the paths |
//! | [`graph`], [`segments`], [`link`] | hold the segments, links and paths |
//! | [`columns`] | makes those of a multiple alignment instead |
//! | [`terminals`], [`walks`] | decide which walks are in the language |
//! | [`overlaps`] | checks the links that overlap, and has the walks read shared bases once |
//! | [`automaton`] | makes the automaton of those walks |
//! | [`sequence_graph`] | is the public type, with the graph and its walks |
//! | [`storing`] | shows that type to the writer of an index |
//! | [`selection`], [`guides`], [`unfolding`] | keep fewer walks where there are too many |
//! | [`loss`] | reports what pruning has lost |
//! | [`export`] | writes a graph, or what pruning has kept of it |
//! | [`writer`] | writes any automaton of DNA as GFA |

mod automaton;
mod columns;
mod decimal;
mod export;
mod graph;
mod guides;
mod irregularities;
mod link;
mod loss;
mod mention;
mod overlaps;
mod parser;
mod paths;
mod reader;
mod rules;
mod segments;
mod selection;
mod sequence_graph;
mod steps;
mod storing;
mod terminals;
mod unfolding;
mod unresolved;
mod walks;
mod writer;

pub use columns::DEFAULT_CONTEXT;
pub use graph::Route;
use link::Link;
pub use loss::{GraphLoss, LostLink};
pub use segments::Segment;
pub use sequence_graph::SequenceGraph;
use wdfa_automaton::Nfa;
use wdfa_io::{Input, InputError};
pub use writer::write_gfa;

/// Which strings a graph stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GfaLanguage {
    /// Every walk from the start of a path to the end of a path, or between tips if there is none.
    /// A circle that no path opens has walks of its own.
    #[default]
    Walks,
    /// Only the strings that the paths spell.
    Paths,
}

/// Reads a graph. A segment walked backwards is reverse-complemented.
///
/// The automaton does not record the segments. [`SequenceGraph`] keeps them, and tells what was
/// corrected or left out. To search and align on segments, give the file to `wdfa-build`.
///
/// ```
/// use wdfa_automaton::Limits;
/// use wdfa_io::Input;
/// use wdfa_pangenome::{GfaLanguage, read_gfa};
///
/// // The path reads the second segment backwards, and so spells GATTACA.
/// let text = "S\t1\tGAT\nS\t2\tTGTA\nL\t1\t+\t2\t-\t0M\nP\tref\t1+,2-\t*\n";
/// let nfa = read_gfa(Input::from_reader("graph.gfa", text.as_bytes())?, GfaLanguage::Walks)?;
/// assert_eq!(nfa.determinize(&Limits::new())?.minimize().edge_count(), 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, breaks GFA 1, or has jumps or overlaps that are not exact.
pub fn read_gfa(input: Input, language: GfaLanguage) -> Result<Nfa, InputError> {
    Ok(SequenceGraph::read(input, language, &mut Vec::new())?.to_nfa())
}
