//! Choosing among the candidates of a read, and how sure that is.
//!
//! Each way to place a read has a *weight*, which falls by a constant factor with each point of loss.
//! The MAPQ is from the share of the weight that has the read elsewhere. Loci that have not been seen
//! take part as one more candidate, with the loss that they are taken to have.

use super::candidates::{Candidate, Candidates};
use crate::align::Read;

const MAX_MAPQ: u8 = 60;
/// For a read with no difference, one mismatch makes a locus 20 times less likely. Sequencing errors
/// alone would give far more, but copies of a repeat often differ just where the sample has a variant.
/// `docs/performance.md` has the measured rates.
const PHRED_PER_POINT: f64 = 2.6;
/// A read with this share of differences has a point count half as much. The more it differs from its
/// best locus, the less it says that it differs from another by one more.
const HALVING_DIVERGENCE: f64 = 0.04;
/// An unseen locus is only possible, where a candidate is certain. So its weight is lower by a
/// constant, and falls faster with its loss.
const PHRED_PER_UNSEEN_POINT: f64 = 3.4;
const UNSEEN_PHRED: f64 = 13.0;
/// Unseen loci with no more of the weight than this leave a read settled, whatever else is known.
const NEGLIGIBLE_SHARE: f64 = 1e-5;
/// Unseen loci leave a read settled too if they have no more than this part of the weight that other candidates have.
const NEGLIGIBLE_PART_OF_KNOWN: f64 = 0.2;
/// Weights that differ by a smaller part than this are equal.
pub(super) const ROUNDING: f64 = 1e-9;

/// The candidate that is chosen for a read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The candidate's number among the read's candidates.
    pub(super) candidate: usize,
    /// The weights of having the read there, at another candidate, and at an unseen locus.
    chosen: f64,
    others: f64,
    unseen: f64,
}

/// What a point of loss is worth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    phred_per_point: f64,
}

/// The candidates of a read that has some, with their weights. The best has the weight 1.
#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    pub(super) read: &'a Read,
    pub(super) candidates: &'a [Candidate<'a>],
    /// The weight of the unseen loci.
    pub(super) unseen: f64,
    scale: Scale,
}

pub(super) fn weight_of_phred(phred: f64) -> f64 {
    if phred == 0.0 { 1.0 } else { (-phred * std::f64::consts::LOG2_10 / 10.0).exp2() }
}

impl Scale {
    /// The scale for a read, or for both reads of a pair, from the best candidates.
    pub(super) fn of(best: &[&Candidate<'_>]) -> Self {
        let differences: u32 = best.iter().map(|best| best.alignment.mismatches_and_gaps()).sum();
        let bases: usize = best.iter().map(|best| best.alignment.aligned().len()).sum();
        let divergence = f64::from(differences) / bases as f64;
        Self { phred_per_point: PHRED_PER_POINT / (1.0 + divergence / HALVING_DIVERGENCE) }
    }

    pub(super) fn weight(self, loss: u32) -> f64 {
        weight_of_phred(self.phred_per_point * f64::from(loss))
    }
}

impl Choice {
    /// The choice for a read alone, if it has a candidate.
    pub(super) fn of_read(read: &Read, candidates: &Candidates<'_>) -> Option<Self> {
        let weights = Weights::new(read, candidates, Scale::of(&[candidates.best()?]));
        Some(weights.choice(weights.pick_best(), |_| 1.0, 1.0))
    }

    pub(super) fn mapq(&self) -> u8 {
        let has_doubt = self.unseen > NEGLIGIBLE_SHARE * self.chosen;
        let wrong = self.others + if has_doubt { self.unseen } else { 0.0 };
        // With an equal rival the odds are even, and 0 is what callers take that for.
        if wrong >= self.chosen * (1.0 - ROUNDING) {
            return 0;
        }
        let phred = 10.0 * (1.0 + self.chosen / wrong).log10();
        phred.min(MAX_MAPQ.into()) as u8
    }

    /// Whether unseen loci alone keep the MAPQ below 30.
    pub(super) fn is_doubtful(&self) -> bool {
        1000.0 * self.unseen > self.chosen
    }

    /// Whether the known candidates alone keep the MAPQ below 10.
    pub(super) fn is_ambiguous(&self) -> bool {
        9.0 * self.others > self.chosen
    }

    /// Whether unseen loci could hardly change the MAPQ.
    pub(super) fn is_settled(&self) -> bool {
        self.is_negligible(self.unseen)
    }

    /// Whether a further place with this weight could hardly change the MAPQ.
    pub(super) fn is_negligible(&self, weight: f64) -> bool {
        weight <= NEGLIGIBLE_SHARE * self.chosen + NEGLIGIBLE_PART_OF_KNOWN * self.others
    }
}

impl<'a> Weights<'a> {
    /// There must be a candidate.
    pub(super) fn new(read: &'a Read, candidates: &'a Candidates<'a>, scale: Scale) -> Self {
        let margin = candidates.unseen_margin() as f64;
        let unseen = weight_of_phred(UNSEEN_PHRED + PHRED_PER_UNSEEN_POINT * margin);
        Self { read, candidates: candidates.all(), unseen, scale }
    }

    /// The weight of the candidate with this number.
    pub(super) fn of(&self, number: usize) -> f64 {
        self.scale.weight(self.candidates[number].loss() - self.candidates[0].loss())
    }

    /// The number of one of the best candidates. The read's own bases choose.
    pub(super) fn pick_best(&self) -> usize {
        let best = self.candidates[0].grade();
        self.read.pick_among(self.candidates.partition_point(|known| known.grade() == best))
    }

    /// The choice of the candidate with the number `chosen`. The weight of each candidate is multiplied
    /// by that of the mate's loci that go with it, which `mate_weight` gives by its number.
    pub(super) fn choice(
        &self,
        chosen: usize,
        mate_weight: impl Fn(usize) -> f64,
        mate_weight_if_unseen: f64,
    ) -> Choice {
        let weight = |number: usize| self.of(number) * mate_weight(number);
        let competes = |&other: &usize| {
            let rival = &self.candidates[other];
            other != chosen && rival.competes_with(&self.candidates[chosen])
        };
        Choice {
            candidate: chosen,
            chosen: weight(chosen),
            others: (0..self.candidates.len()).filter(competes).map(weight).sum(),
            unseen: self.unseen * mate_weight_if_unseen,
        }
    }
}
