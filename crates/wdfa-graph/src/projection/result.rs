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
    /// The bases of the read that are left out before the operations, and after them.
    pub clipped: [u32; 2],
    /// On a reference, the variants that the walk uses wholly or in part, from left to right.
    pub variants: Vec<Variant>,
    /// On a GFA graph, the sides that make up the target.
    pub sides: Vec<Side>,
}

/// A variant of the index, as a VCF record would give it. It displays as `POS:REF>ALT`.
///
/// What REF and ALT share has been stripped. If that empties one, both get the base before, or at
/// the start of the indexed region the base after.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Variant {
    /// POS, from 1.
    pub position: u64,
    /// REF.
    pub reference: String,
    /// ALT.
    pub alternative: String,
}

impl Projection {
    /// Turns the insertions at either end into clipped bases.
    pub(crate) fn clip_outer_insertions(&mut self) {
        let is_inserted = |operation: &&Operation| matches!(operation, Operation::Insertion(_));
        let at_start = self.operations.iter().take_while(is_inserted).count();
        self.operations.drain(..at_start);
        let at_end = self.operations.iter().rev().take_while(is_inserted).count();
        self.operations.truncate(self.operations.len() - at_end);
        self.clipped[0] += at_start as u32;
        self.clipped[1] += at_end as u32;
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}>{}", self.position, self.reference, self.alternative)
    }
}
