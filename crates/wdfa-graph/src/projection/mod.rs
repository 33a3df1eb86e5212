//! From a walk on the stored graph to what a record says: a place, and the differences from what is
//! written there.

mod gaps;
mod operations;
mod reference;
mod result;
mod segments;

pub use operations::Operation;
pub(crate) use reference::onto_reference;
pub use result::{Projection, Variant};
pub(crate) use segments::onto_segments;
