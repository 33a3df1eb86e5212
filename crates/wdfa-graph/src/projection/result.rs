//! An alignment in the terms of a record.

use std::fmt;

use super::operations::Operation;
use crate::side::Side;
use crate::strand::Strand;

/// An alignment against a linear *target*: the reference, or what some segments spell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Projection {
    /// Where the operations start on the target, from 1.
    pub start: u64,
    /// The strand of the read that the operations describe. Segments are turned to suit the read, so
    /// on a GFA graph this is always forward.
    pub strand: Strand,
    /// From left to right.
    pub operations: Vec<Operation>,
    /// On a reference, the variants that the walk uses wholly or in part, from left to right.
    pub variants: Vec<Variant>,
    /// On a GFA graph, the sides that make up the target.
    pub sides: Vec<Side>,
}

/// A variant of the index, as a VCF record would give it. It displays as `POS:REF>ALT`.
///
/// What REF and ALT share has been stripped. If that empties one, both get the base before, or at
/// the start of the indexed region the base after.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// POS, from 1.
    pub position: u64,
    /// REF.
    pub reference: String,
    /// ALT.
    pub alternative: String,
}

impl fmt::Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}>{}", self.position, self.reference, self.alternative)
    }
}
