use std::cmp::Reverse;
use std::ops::Range;

use wdfa_automaton::MinDfa;

use crate::{Allele, Pangenome};

/// Bases with no extra state that a hot spot may still span.
const MAX_GAP: u32 = 4;
/// After an indel in a repeat, the paths take some bases to join, and only then are states copied.
const LEAD_IN: u32 = 16;

/// A stretch of the reference whose states have copies in the Wheeler DFA.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HotSpot {
    /// From the region's start.
    pub(crate) bases: Range<u32>,
    offset: u64,
    reversed: bool,
    extra_states: u64,
}

impl HotSpot {
    /// The bases, counted from 0 along the contig, as BED has them.
    pub fn bases(&self) -> Range<u64> {
        self.offset + u64::from(self.bases.start)..self.offset + u64::from(self.bases.end)
    }

    /// Its states beyond those of the minimum DFA.
    pub fn extra_states(&self) -> u64 {
        self.extra_states
    }
}

impl Pangenome {
    /// The hot spots, worst first, given how many states each class of `dfa` has.
    ///
    /// Where variants are so dense that most bases have extra states, only bases with four times
    /// the median count.
    pub fn hot_spots(&self, dfa: &MinDfa, copies: &[u32]) -> Vec<HotSpot> {
        if copies.is_empty() || self.letters.is_empty() {
            return Vec::new();
        }
        let offset = self.region().start;
        let mut extras: Vec<(u32, u64)> = Vec::new();
        for (states, first) in self.positions(dfa).runs() {
            let counts = (first..).zip(&copies[states.start as usize..states.end as usize]);
            extras.extend(counts.filter(|count| *count.1 > 1).map(|(position, &count)| {
                ((self.base_at(position, dfa.is_reversed()) - offset) as u32, u64::from(count) - 1)
            }));
        }
        extras.sort_by_key(|extra| extra.0);
        extras.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        let background = extras.len().checked_sub(self.letters.len() / 2 + 1).map_or(0, |rank| {
            let mut counts: Vec<u64> = extras.iter().map(|extra| extra.1).collect();
            *counts.select_nth_unstable(rank).1
        });
        // A region that is hot all over has no background to stand out from.
        if extras.iter().any(|extra| extra.1 > 4 * background) {
            extras.retain(|extra| extra.1 > 4 * background);
        }

        let spot = |run: &[(u32, u64)]| HotSpot {
            bases: run[0].0..run[run.len() - 1].0 + 1,
            offset,
            reversed: dfa.is_reversed(),
            extra_states: run.iter().map(|extra| extra.1).sum(),
        };
        let mut spots: Vec<HotSpot> =
            extras.chunk_by(|a, b| b.0 - a.0 <= MAX_GAP + 1).map(spot).collect();
        spots.sort_by_key(|spot| Reverse(spot.extra_states));
        spots
    }

    /// The alleles within a hot spot, or up to 16 bases before it in the direction of reading.
    pub fn alleles_in(&self, spot: &HotSpot) -> impl ExactSizeIterator<Item = Allele> {
        self.variants[self.suspects(spot)].iter().map(|variant| self.allele(variant))
    }

    /// The indexes of the variants that may have caused a hot spot.
    pub(crate) fn suspects(&self, spot: &HotSpot) -> Range<usize> {
        let Range { start, end } = spot.bases;
        let bases =
            if spot.reversed { start..end + LEAD_IN } else { start.saturating_sub(LEAD_IN)..end };
        let within = self.variants_in(bases.clone());
        let earlier = self.variants[..within.start].iter().rev();
        within.start - earlier.take_while(|variant| variant.end >= bases.start).count()..within.end
    }
}
