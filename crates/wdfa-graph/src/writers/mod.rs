//! Storing a graph in a record.

mod pairing;
mod reference;
mod segments;

pub use reference::{Cut, ReferenceWriter};
pub use segments::{NodeClasses, PairedGraph, SegmentGraph};
