//! Matching a read or a pattern along the graph.
//!
//! | file | job |
//! |---|---|
//! | [`query`] | a read, packed as the text is |
//! | [`walker`] | the fewest differences with which it can go on from a position |
//! | [`exact`] | the walks that spell a pattern |
//! | [`extender`] | from an anchor to the ends of an alignment, and from those to its columns |
//! | [`gap_placer`], [`gap_cells`] | which of the alignments at one distance is written |

mod exact;
mod extender;
mod gap_cells;
mod gap_placer;
mod query;
mod walker;

pub use exact::ExactMatcher;
pub use extender::{Anchor, Extender, Extension};
pub use walker::Allowance;
