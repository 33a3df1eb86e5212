//! Exact search for patterns in all the contigs.

mod patterns;
mod places;

pub use patterns::{Hit, Search};
