//! The sections that hold a graph, and how a walk reads them.
//!
//! The graph is a text in *parts*: the reference and then the allele of each edit, or chains of the
//! nodes of a GFA graph. Within a part each position leads to the next, and a SNP is merely a second
//! base of a position. Everything else is a *jump*.
//!
//! | file | job |
//! |---|---|
//! | [`table`] | sections as arrays |
//! | [`text`] | the bases of each position |
//! | [`sample_map`] | from a locate sample to positions |
//! | [`edits`] | the parts and jumps of a reference |
//! | [`nodes`], [`segments`], [`routes`] | those of a GFA graph, with its names and paths |
//! | [`exits`], [`view`] | the graph as it is read in one direction |

pub(crate) mod edits;
pub(crate) mod exits;
pub(crate) mod nodes;
pub(crate) mod routes;
pub(crate) mod sample_map;
pub(crate) mod segments;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod view;
