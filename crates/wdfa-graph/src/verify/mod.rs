//! Comparing a stored graph with the input that it should be of.
//!
//! Opening a graph checks only that its sections are safe to walk on. These checks tell whether they are true.
//!
//! | file | job |
//! |---|---|
//! | [`sections`] | what both kinds of graph share |
//! | [`mod@reference`] | a reference with its variants |
//! | [`segments`] | a GFA graph, with its names and paths |
//! | [`walks`] | the bases and links of that graph's nodes, and the way from the samples to them |

mod reference;
mod sections;
mod segments;
mod walks;

pub use segments::Compared;
