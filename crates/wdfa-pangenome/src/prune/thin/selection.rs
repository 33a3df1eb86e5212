//! Ways to choose some of a contig's variants, each from a single number.

use std::cmp::Reverse;

use super::windows::Windows;
use crate::variant::Variant;

/// An allele with at least this frequency is *common*. So is one whose frequency is unknown, as for
/// `--min-af`.
const COMMON_FREQUENCY: f32 = 0.01;
/// Budgets vary from one stretch of this many bases to the next.
const STRETCH_BASES: u32 = 64;

/// The size of a budget of paths for each window, as its logarithm to base 2. Level 0 admits no
/// variant, and level 1 those that are alone in their windows.
pub(super) type Level = f64;

/// For each of a contig's variants, whether it is kept.
pub(super) type Selection = Vec<bool>;

/// How a variant is treated by [`Candidates::within_budget`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Treatment {
    Keep,
    Drop,
    /// It is kept if its windows stay within the budget.
    Budget,
}

/// What a selection is worth. Common alleles count before any number of others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Worth {
    pub(super) common: usize,
    pub(super) all: usize,
}

/// All the variants that a contig had before any was dropped.
#[derive(Clone, Debug)]
pub(super) struct Candidates {
    pub(super) variants: Vec<Variant>,
    /// The indexes of the variants, from the one that is kept most gladly.
    by_priority: Vec<usize>,
}

pub(super) fn is_common(variant: &Variant) -> bool {
    variant.frequency >= COMMON_FREQUENCY || variant.frequency.is_nan()
}

/// A key that rises with the frequency. An unknown frequency ranks highest, as it does in the trials
/// and for `--min-af`.
fn frequency_rank(variant: &Variant) -> u32 {
    match variant.frequency {
        frequency if frequency.is_nan() => u32::MAX,
        // Positive floats sort as their bits.
        frequency if frequency > 0.0 => frequency.to_bits(),
        _ => 0,
    }
}

/// The paths that a window may have around `base`.
///
/// Each SNP doubles the paths, so one budget for all would make the states jump twofold at each whole
/// level. Instead each stretch is ahead by its own fraction of a level, and they step up one by one.
fn budget_at(base: u32, level: Level) -> f64 {
    /// The multiples of the golden ratio spread evenly, modulo 1.
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let lead = (f64::from(base / STRETCH_BASES) * GOLDEN_RATIO).fract();
    (level + lead).exp2()
}

impl Candidates {
    pub(super) fn new(variants: Vec<Variant>) -> Self {
        let mut by_priority: Vec<usize> = (0..variants.len()).collect();
        // With its bits reversed, a start sorts far from its neighbours, so equals are spread evenly.
        // Those of one start stay together, since they add to each other's paths and do not multiply them.
        by_priority.sort_by_cached_key(|&index| {
            let variant = &variants[index];
            (Reverse(frequency_rank(variant)), variant.start.reverse_bits())
        });
        Self { variants, by_priority }
    }

    pub(super) fn windows<'a>(&'a self, selection: &'a [bool]) -> Windows<'a> {
        Windows { variants: &self.variants, is_kept: selection }
    }

    pub(super) fn worth(&self, selection: &[bool]) -> Worth {
        let kept = || self.variants.iter().zip(selection).filter(|(_, is_kept)| **is_kept);
        Worth {
            common: kept().filter(|(variant, _)| is_common(variant)).count(),
            all: kept().count(),
        }
    }

    /// Takes the variants by priority, and keeps each if its windows stay within the budget of `level`.
    /// `treatments` can settle some beforehand.
    pub(super) fn within_budget(&self, level: Level, treatments: &[Treatment]) -> Selection {
        let mut selection: Selection =
            treatments.iter().map(|&treatment| treatment == Treatment::Keep).collect();
        for &index in &self.by_priority {
            if treatments[index] == Treatment::Budget {
                let budget = budget_at(self.variants[index].start, level);
                selection[index] = true;
                selection[index] = !self.windows(&selection).exceed_around(index, budget);
            }
        }
        selection
    }

    /// Keeps the `count` commonest variants. Of those that tie at the last frequency, it keeps some at
    /// even steps along the contig.
    pub(super) fn plain_cut(&self, count: usize) -> Selection {
        let rank = |index: usize| frequency_rank(&self.variants[index]);
        let last_rank = rank(self.by_priority[count - 1]);
        let indexes = 0..self.variants.len();
        let mut selection: Selection =
            indexes.clone().map(|index| rank(index) > last_rank).collect();
        let wanted_ties = count - self.worth(&selection).all;
        let ties: Vec<usize> = indexes.filter(|&index| rank(index) == last_rank).collect();
        for step in 0..wanted_ties {
            selection[ties[step * ties.len() / wanted_ties]] = true;
        }
        selection
    }
}
