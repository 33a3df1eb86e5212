//! Groups hot spots that share sequence, and cuts each group out as a small pangenome on which
//! trials are cheap.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use wdfa_graph::Base;

use crate::bases::BasePacker;
use crate::{HotSpot, Pangenome};

/// Spots that share this many bases in a row cause extra states in each other.
const SHARED_BASES: usize = 20;
/// The bases of context that a model keeps on each side of a spot.
const FLANK: u32 = 32;
/// The most bases in a model. A larger one would cost nearly as much to build as the contig.
const MAX_MODEL_BASES: usize = 1 << 21;

/// Spots that explode together, such as the copies of a repeat.
pub(super) struct Family {
    /// The spots' bases with their flanks. The windows are sorted, and do not touch.
    windows: Vec<Range<u32>>,
    /// The indexes of the variants that may be dropped, in the order that they would be.
    candidates: Vec<usize>,
    /// The extra states that the stopped run had in the spots.
    observed_states: u64,
}

/// Sorts the indexes of `variants` rarest first, with those of unknown frequency last. Ties keep
/// their order.
pub(super) fn sort_by_rarity(pangenome: &Pangenome, variants: &mut [usize]) {
    // An unknown frequency is NaN, which `min` replaces.
    let frequency = |index: usize| pangenome.variants[index].frequency.min(f32::MAX);
    variants.sort_by(|&a, &b| frequency(a).total_cmp(&frequency(b)));
}

/// Groups `spots` into families, and leaves out each family that is too large to model.
pub(super) fn families(pangenome: &Pangenome, spots: &[HotSpot]) -> Vec<Family> {
    let spots: Vec<&HotSpot> =
        spots.iter().filter(|spot| spot.bases.len() <= MAX_MODEL_BASES).collect();
    let labels = label_by_shared_sequence(pangenome, &spots);
    let mut by_label = vec![Vec::new(); spots.len()];
    for (&spot, label) in spots.iter().zip(labels) {
        by_label[label].push(spot);
    }
    by_label.retain(|members| !members.is_empty());
    let all = by_label.into_iter().map(|members| Family::new(pangenome, members));
    all.filter(|family| family.base_count() <= MAX_MODEL_BASES).collect()
}

/// The bases of a spot with its flanks.
fn window(pangenome: &Pangenome, spot: &HotSpot) -> Range<u32> {
    let end = (spot.bases.end + FLANK).min(pangenome.bases.len() as u32);
    spot.bases.start.saturating_sub(FLANK)..end
}

fn bases_in(pangenome: &Pangenome, window: &Range<u32>) -> Vec<Base> {
    pangenome.bases.unpack(window.start as usize..window.end as usize)
}

/// The bases of a window as letters. Slices of bytes hash much faster than slices of [`Base`].
fn letters_in(pangenome: &Pangenome, window: &Range<u32>) -> Vec<u8> {
    pangenome.bases.letters().unpack(window.start as usize..window.end as usize)
}

/// A label for each spot. Two spots get the same label if their windows share [`SHARED_BASES`] in a
/// row, directly or through other spots.
fn label_by_shared_sequence(pangenome: &Pangenome, spots: &[&HotSpot]) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..spots.len()).collect();
    let texts: Vec<Vec<u8>> =
        spots.iter().map(|spot| letters_in(pangenome, &window(pangenome, spot))).collect();
    let mut first_spot_with: HashMap<&[u8], usize> = HashMap::new();
    for (index, text) in texts.iter().enumerate() {
        for kmer in text.windows(SHARED_BASES) {
            let other = *first_spot_with.entry(kmer).or_insert(index);
            let kept = labels[other];
            let merged = labels[index];
            if kept != merged {
                labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
            }
        }
    }
    labels
}

impl Family {
    fn new(pangenome: &Pangenome, mut spots: Vec<&HotSpot>) -> Self {
        spots.sort_by_key(|spot| spot.bases.start);
        let mut windows: Vec<Range<u32>> = Vec::new();
        for spot in &spots {
            let next = window(pangenome, spot);
            match windows.last_mut() {
                Some(last) if next.start <= last.end => last.end = next.end,
                _ => windows.push(next),
            }
        }
        // Among equally rare variants, those of the spot with the most extra states a base are
        // dropped first. So one copy of a repeat loses its variants before the other.
        spots.sort_by_key(|spot| Reverse(spot.extra_states() / spot.bases.len() as u64));
        let mut listed = HashSet::new();
        let near = spots.iter().flat_map(|spot| pangenome.variants_near(spot));
        let mut candidates: Vec<usize> = near.filter(|&index| listed.insert(index)).collect();
        sort_by_rarity(pangenome, &mut candidates);
        let observed_states = spots.iter().map(|spot| spot.extra_states()).sum();
        Self { windows, candidates, observed_states }
    }

    /// The indexes of the variants that may be dropped, in the order that they would be.
    pub(super) fn candidates(&self) -> &[usize] {
        &self.candidates
    }

    /// The extra states that the stopped run had in the family's spots.
    pub(super) fn observed_states(&self) -> u64 {
        self.observed_states
    }

    fn base_count(&self) -> usize {
        self.windows.iter().map(Range::len).sum()
    }

    /// Joins the windows into one contig, with all their variants but the `dropped` ones.
    pub(super) fn model(&self, pangenome: &Pangenome, dropped: &[usize]) -> Pangenome {
        let dropped: HashSet<usize> = dropped.iter().copied().collect();
        let len = self.base_count() as u64;
        let mut model = Pangenome::empty(pangenome.name(), 0..len, len);
        let mut packer = BasePacker::new();
        for window in &self.windows {
            let start_in_model = packer.base_count() as u32;
            for index in pangenome.variants_in(window.clone()) {
                let variant = &pangenome.variants[index];
                if variant.end <= window.end && !dropped.contains(&index) {
                    let offset = variant.start - window.start;
                    model.add_copy(pangenome, variant, start_in_model + offset);
                }
            }
            packer.extend(&bases_in(pangenome, window));
        }
        model.bases = packer.finish();
        model
    }
}
