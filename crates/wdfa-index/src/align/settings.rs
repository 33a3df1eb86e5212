//! What an aligner is asked for.

use wdfa_graph::Allowance;

use crate::index::Index;

const MILLION: u64 = 1_000_000;

/// The most differences that a read may have.
#[derive(Clone, Copy, Debug)]
pub(super) enum Limit {
    Count(u32),
    /// So many for a million bases. An integer, so that 6% of 25 bases is exactly one and a half.
    PerMillion(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings<'a> {
    pub(super) index: &'a Index,
    pub(super) limit: Limit,
    pub(super) has_gaps: bool,
    pub(super) wants_all_loci: bool,
}

impl Limit {
    pub(super) fn of_rate(rate: f64) -> Self {
        Self::PerMillion((rate * MILLION as f64).round() as u32)
    }

    /// The limit for a read of this length. A rate is rounded to the nearest, and a half goes up.
    pub(super) fn for_len(self, read_len: usize) -> u32 {
        match self {
            Self::Count(count) => count,
            Self::PerMillion(rate) => {
                let millionths = (read_len as u64).saturating_mul(rate.into());
                let rounded = millionths.saturating_add(MILLION / 2) / MILLION;
                rounded.try_into().unwrap_or(u32::MAX)
            }
        }
    }
}

impl Settings<'_> {
    /// This many differences, of the kinds that are asked for.
    pub(super) fn allowance(&self, differences: u32) -> Allowance {
        if self.has_gaps {
            Allowance::edits(differences)
        } else {
            Allowance::mismatches(differences)
        }
    }
}
