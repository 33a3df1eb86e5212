//! Hot spots that share sequence, cut out as a small pangenome on which trials are cheap.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use wdfa_graph::Base;

use crate::bases::BasePacker;
use crate::{HotSpot, Pangenome};

/// Spots that share this many bases in a row make each other's states.
const SHARED_BASES: usize = 20;
/// Context kept on both sides of a spot.
const FLANK: u32 = 32;
/// A larger model would cost nearly as much as the contig.
const MAX_MODEL_BASES: usize = 1 << 21;

/// Spots that explode together, such as the copies of a repeat.
pub(super) struct Family {
    /// The spots' bases with their flanks, sorted and apart.
    windows: Vec<Range<u32>>,
    candidates: Vec<usize>,
    observed_states: u64,
}

/// Rarest first, then those with no frequency. Ties keep their order.
pub(super) fn sort_by_rarity(pangenome: &Pangenome, variants: &mut [usize]) {
    // An unknown frequency is NaN, which `min` replaces.
    let frequency = |index: usize| pangenome.variants[index].frequency.min(f32::MAX);
    variants.sort_by(|&a, &b| frequency(a).total_cmp(&frequency(b)));
}

/// The families of `spots` that are small enough to model.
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

fn window(pangenome: &Pangenome, spot: &HotSpot) -> Range<u32> {
    let end = (spot.bases.end + FLANK).min(pangenome.bases.len() as u32);
    spot.bases.start.saturating_sub(FLANK)..end
}

fn bases_in(pangenome: &Pangenome, window: &Range<u32>) -> Vec<Base> {
    pangenome.bases.unpack(window.start as usize..window.end as usize)
}

/// The bases as bytes, whose slices hash much faster than slices of [`Base`].
fn letters_in(pangenome: &Pangenome, window: &Range<u32>) -> Vec<u8> {
    pangenome.bases.letters().unpack(window.start as usize..window.end as usize)
}

/// A label for each spot. Two have the same if they share a word, directly or through others.
fn label_by_shared_sequence(pangenome: &Pangenome, spots: &[&HotSpot]) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..spots.len()).collect();
    let texts: Vec<Vec<u8>> =
        spots.iter().map(|spot| letters_in(pangenome, &window(pangenome, spot))).collect();
    let mut first_spot_with: HashMap<&[u8], usize> = HashMap::new();
    for (index, text) in texts.iter().enumerate() {
        for word in text.windows(SHARED_BASES) {
            let other = *first_spot_with.entry(word).or_insert(index);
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
        // Among equally rare variants, those of the hottest spot go first, and so one copy of a
        // repeat before the other.
        spots.sort_by_key(|spot| Reverse(spot.extra_states() / spot.bases.len() as u64));
        let mut listed = HashSet::new();
        let near = spots.iter().flat_map(|spot| pangenome.variants_near(spot));
        let mut candidates: Vec<usize> = near.filter(|&index| listed.insert(index)).collect();
        sort_by_rarity(pangenome, &mut candidates);
        let observed_states = spots.iter().map(|spot| spot.extra_states()).sum();
        Self { windows, candidates, observed_states }
    }

    /// The variants that may be dropped, in the order that they would be.
    pub(super) fn candidates(&self) -> &[usize] {
        &self.candidates
    }

    /// The extra states that the stopped run had in its spots.
    pub(super) fn observed_states(&self) -> u64 {
        self.observed_states
    }

    fn base_count(&self) -> usize {
        self.windows.iter().map(Range::len).sum()
    }

    /// The windows joined into one contig, with their variants but for the `dropped` ones.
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
