//! Storing a graph in a record.

pub(crate) mod pairing;
mod reference;
mod segments;

pub use reference::{Cut, ReferenceWriter};
pub(crate) use segments::text_of;
pub use segments::{NodeClasses, PairedGraph, SegmentGraph};
