//! Hot spots that share sequence, cut out as a small pangenome on which trials are cheap.

use std::ops::Range;

use hashbrown::HashMap;

use crate::{HotSpot, Pangenome};

/// Spots that share this many bases in a row make each other's states.
const SHARED_BASES: usize = 20;
/// Context kept on both sides of a spot.
const FLANK: u32 = 32;
/// A larger model would cost nearly as much as the contig.
const MAX_MODEL_BASES: usize = 1 << 21;
/// Restoring is tried for at most this many groups of dropped variants.
const MAX_RESTORE_TRIALS: usize = 128;

pub(super) struct Family {
    /// The spots' windows, sorted and apart.
    windows: Vec<Range<u32>>,
    /// The variants that may be dropped, in the order that they would be.
    candidates: Vec<usize>,
    /// The extra states that the stopped run had in it.
    pub(super) observed: u64,
}

/// The variants to drop, most dispensable first, and the extra states that are left.
pub(super) struct Solution {
    pub(super) dropped: Vec<usize>,
    pub(super) extra_states: u64,
}

/// Rarest first, then those with no frequency. Ties go by position, and so to one copy of a repeat.
pub(super) fn sort_by_rarity(pangenome: &Pangenome, variants: &mut [usize]) {
    let frequency = |index: usize| pangenome.variants[index].frequency.min(f32::MAX);
    variants.sort_by(|&a, &b| frequency(a).total_cmp(&frequency(b)).then(a.cmp(&b)));
}

pub(super) fn families(pangenome: &Pangenome, spots: &[HotSpot]) -> Vec<Family> {
    let spots: Vec<&HotSpot> =
        spots.iter().filter(|spot| spot.bases.len() <= MAX_MODEL_BASES).collect();
    let window = |spot: &HotSpot| {
        spot.bases.start.saturating_sub(FLANK)
            ..(spot.bases.end + FLANK).min(pangenome.letters.len() as u32)
    };
    let mut labels: Vec<usize> = (0..spots.len()).collect();
    let mut owners: HashMap<&[u8], usize> = HashMap::new();
    for (index, spot) in spots.iter().enumerate() {
        let Range { start, end } = window(spot);
        for word in pangenome.letters[start as usize..end as usize].windows(SHARED_BASES) {
            let (kept, merged) = (labels[*owners.entry(word).or_insert(index)], labels[index]);
            if kept != merged {
                labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
            }
        }
    }
    let mut order: Vec<usize> = (0..spots.len()).collect();
    order.sort_by_key(|&index| (labels[index], spots[index].bases.start));
    let family = |members: &[usize]| {
        let members = members.iter().map(|&index| spots[index]);
        let mut windows: Vec<Range<u32>> = members.clone().map(window).collect();
        windows.dedup_by(|later, kept| {
            let overlaps = later.start <= kept.end;
            kept.end = if overlaps { later.end } else { kept.end };
            overlaps
        });
        let mut candidates: Vec<usize> =
            members.clone().flat_map(|spot| pangenome.suspects(spot)).collect();
        sort_by_rarity(pangenome, &mut candidates);
        candidates.dedup();
        Family { windows, candidates, observed: members.map(HotSpot::extra_states).sum() }
    };
    let all = order.chunk_by(|&a, &b| labels[a] == labels[b]).map(family);
    all.filter(|family| family.windows.iter().map(Range::len).sum::<usize>() <= MAX_MODEL_BASES)
        .collect()
}

impl Family {
    fn model(&self, pangenome: &Pangenome, dropped: &[usize]) -> Pangenome {
        let dropped: hashbrown::HashSet<usize> = dropped.iter().copied().collect();
        let len = self.windows.iter().map(|window| window.len() as u64).sum();
        let mut model = Pangenome::empty(pangenome.name(), 0..len, len);
        for window in &self.windows {
            for index in
                pangenome.variants_in(window.clone()).filter(|index| !dropped.contains(index))
            {
                let variant = &pangenome.variants[index];
                if variant.end <= window.end {
                    model.add_copy(
                        pangenome,
                        variant,
                        model.letters.len() as u32 + variant.start - window.start,
                    );
                }
            }
            model.letters.extend(&pangenome.letters[window.start as usize..window.end as usize]);
        }
        model
    }

    /// The shortest run of candidates whose loss brings the extra states within `budget`, less each
    /// one that can then come back.
    pub(super) fn solve(
        &self,
        pangenome: &Pangenome,
        budget: u64,
        measure: &mut impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> Option<Solution> {
        let mut trial = |dropped: &[usize]| measure(&self.model(pangenome, dropped), budget);
        if let Some(extra_states) = trial(&[]) {
            return Some(Solution { dropped: Vec::new(), extra_states });
        }
        let mut extra_states = trial(&self.candidates)?;
        let (mut too_few, mut enough) = (0, self.candidates.len());
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            match trial(&self.candidates[..middle]) {
                Some(extra) => (enough, extra_states) = (middle, extra),
                None => too_few = middle,
            }
        }
        let mut dropped = self.candidates[..enough].to_vec();
        for group in self.candidates[..too_few].rchunks(too_few.div_ceil(MAX_RESTORE_TRIALS).max(1))
        {
            let fewer: Vec<usize> =
                dropped.iter().copied().filter(|index| !group.contains(index)).collect();
            if let Some(extra) = trial(&fewer) {
                (dropped, extra_states) = (fewer, extra);
            }
        }
        Some(Solution { dropped, extra_states })
    }
}
