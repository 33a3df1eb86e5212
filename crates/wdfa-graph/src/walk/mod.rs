//! Matching a read or a pattern along the graph.
//!
//! | file | job |
//! |---|---|
//! | [`query`] | a read, packed as the text is |
//! | [`cursor`] | a place in both, which slides over matches |
//! | [`walker`] | the fewest differences with which it can go on from a position |
//! | [`exact`] | the walks that spell a pattern |
//! | [`site`] | the walks that fit a pattern with ambiguity codes and mismatches |
//! | [`extender`] | from an anchor to the ends of an alignment, and from those to its columns |
//! | [`gap_placer`], [`gap_cells`] | which of the alignments at one distance is written |
//! | [`wavefront`], [`history`] | the best score with which a read can go on from a position |
//! | [`local`] | from one pair to a local alignment |
//! | [`nearby`] | short matches near a place, for a read that has no seed |

mod cursor;
mod exact;
mod extender;
mod gap_cells;
mod gap_placer;
mod history;
mod local;
mod nearby;
mod query;
mod site;
mod walker;
mod wavefront;
mod whole_word;

pub use exact::{ExactMatcher, WalkEnd};
pub use extender::{Anchor, Extender, Extension};
pub use local::LocalAligner;
pub use site::{SiteColumn, SiteMatcher, SiteWalk};
pub use walker::Allowance;
