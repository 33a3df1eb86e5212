//! One simulated copy of a contig.

use crate::sequences::{Contig, Variant};
use crate::simulate::Simulator;

/// A variant with no AF is in the haplotype this often.
pub const USUAL_FREQUENCY: f32 = 0.5;

/// The reference with some of its variants.
pub struct Haplotype {
    pub bases: Vec<u8>,
    /// Where each base is on the reference, from 0.
    pub coordinates: Vec<u32>,
}

impl Haplotype {
    /// It has each variant as often as its AF says, unless that overlaps an earlier one.
    pub fn draw(contig: &Contig, simulator: &mut Simulator) -> Self {
        Self::of(&contig.bases, &contig.variants, |variant| {
            simulator.happens(variant.frequency.unwrap_or(USUAL_FREQUENCY).into())
        })
    }

    /// It has each of the sorted `variants` that overlaps no earlier one, and that `is_taken`.
    pub fn of(
        reference: &[u8],
        variants: &[Variant],
        mut is_taken: impl FnMut(&Variant) -> bool,
    ) -> Self {
        let mut haplotype = Self { bases: Vec::new(), coordinates: Vec::new() };
        let mut copied = 0;
        for variant in variants {
            if variant.start < copied || !is_taken(variant) {
                continue;
            }
            let end = variant.start + variant.reference.len();
            haplotype.append(&reference[copied..variant.start], copied, variant.start);
            haplotype.append(&variant.alternative, variant.start, end);
            copied = end;
        }
        haplotype.append(&reference[copied..], copied, reference.len());
        haplotype
    }

    /// The number of the first base that stands at or after a coordinate.
    pub fn base_at(&self, coordinate: usize) -> usize {
        self.coordinates.partition_point(|&own| (own as usize) < coordinate)
    }

    /// Adds bases that stand for those from `start` to `end`.
    fn append(&mut self, bases: &[u8], start: usize, end: usize) {
        self.bases.extend(bases);
        self.coordinates.extend((start..start + bases.len()).map(|base| base.min(end) as u32));
    }
}
