//! Exact search in all the contigs.
//!
//! | file | job |
//! |---|---|
//! | [`patterns`] | counting and locating patterns |
//! | [`places`] | from the states of a pattern to its starts |
//! | [`words`] | whether patterns are words, or start some |
//! | [`maximal`] | the longest stretches of reads that occur |

mod maximal;
mod patterns;
mod places;
mod words;

pub use maximal::MaximalMatch;
pub use patterns::{Hit, Search};
