//! Comparing a stored graph with the input that it should be of.
//!
//! Opening a graph checks only that its sections are safe to walk on. These checks tell whether they are true.
//!
//! | file | job |
//! |---|---|
//! | [`difference`] | what a check that fails has found |
//! | [`sections`] | what both kinds of graph share |
//! | [`mod@reference`] | a reference with its variants |
//! | [`segments`] | a GFA graph, with the names and lengths of its segments |
//! | [`routes`] | that graph's paths |
//! | [`walks`] | the bases and links of that graph's nodes, and the way from the samples to them |

mod difference;
mod reference;
mod routes;
mod sections;
mod segments;
mod walks;

pub use difference::Difference;
pub use segments::Compared;
