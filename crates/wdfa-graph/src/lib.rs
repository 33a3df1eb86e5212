#![doc = include_str!("../README.md")]

mod base;
mod side;
mod strand;

pub use base::{Base, reverse_complement};
pub use side::Side;
pub use strand::Strand;
