//! Choosing the candidates of two mates together.
//!
//! A way to place both reads has the product of their [weights](super::choice), and a factor for the
//! fragment: one by its size if the pair is proper, and otherwise a small constant.

use super::candidates::Candidates;
use super::choice::{Choice, ROUNDING, Scale, Weights, weight_of_phred};
use super::inserts::{InsertSizes, Mate};
use crate::align::Read;

/// What two reads lose for being no proper pair, as in bwa mem.
pub(super) const UNPAIRED_LOSS: u32 = 17;
/// A proper pair is so much less likely for each squared standard deviation of its size, up to the
/// limit. A normal distribution would give 2.2, but real sizes have longer tails.
const PHRED_PER_SQUARED_DEVIATION: f64 = 1.0;
const MAX_SIZE_PHRED: f64 = 15.0;
/// An unseen locus is so much less likely next to a known one, since that takes a tandem repeat.
const TANDEM_PHRED: f64 = 30.0;
/// So many candidates of each read are tried with each of its mate's, and also all that were rescued.
const MAX_PAIRED_CANDIDATES: usize = 48;
/// A mate is looked for near so many of a read's candidates.
const MAX_RESCUES: usize = 16;

/// The candidates that are chosen for two mates. A read that has none has no choice.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairChoice {
    pub(super) mates: [Option<Choice>; 2],
    pub(super) is_proper: bool,
}

/// The candidates of two mates that both have some.
struct Pairing<'a> {
    weights: [Weights<'a>; 2],
    proper_pairs: Vec<ProperPair>,
    /// The factor of two reads that are no proper pair.
    unpaired: f64,
}

/// Two candidates that are a proper pair.
struct ProperPair {
    /// The candidates' numbers among those of their reads.
    candidates: [usize; 2],
    /// The factor for the fragment's size.
    size_weight: f64,
}

/// A read, and its candidates.
pub(super) type ReadCandidates<'a> = (&'a Read, &'a Candidates<'a>);

/// The numbers of the candidates that are tried with the mate's.
fn pairable(weights: &Weights<'_>) -> impl Iterator<Item = usize> {
    let is_pairable =
        |&number: &usize| number < MAX_PAIRED_CANDIDATES || weights.candidates[number].is_rescued;
    (0..weights.candidates.len()).filter(is_pairable)
}

impl<'a> Pairing<'a> {
    fn new(mates: [ReadCandidates<'a>; 2], inserts: &InsertSizes) -> Option<Self> {
        let scale = Scale::of(&[mates[0].1.best()?, mates[1].1.best()?]);
        let weights = mates.map(|(read, candidates)| Weights::new(read, candidates, scale));
        let [first, second] = &weights;
        let mut proper_pairs = Vec::new();
        for one in pairable(first) {
            for other in pairable(second) {
                let candidates = [&first.candidates[one], &second.candidates[other]];
                if let Some(deviations) = inserts.deviations_of(candidates) {
                    let phred = PHRED_PER_SQUARED_DEVIATION * deviations.powi(2);
                    let size_weight = weight_of_phred(phred.min(MAX_SIZE_PHRED));
                    proper_pairs.push(ProperPair { candidates: [one, other], size_weight });
                }
            }
        }
        Some(Self { weights, proper_pairs, unpaired: scale.weight(UNPAIRED_LOSS) })
    }

    /// The proper pairs of one candidate of a read.
    fn pairs_of(&self, mate: Mate, number: usize) -> impl Iterator<Item = &ProperPair> {
        self.proper_pairs.iter().filter(move |pair| pair.candidates[mate] == number)
    }

    /// The factor for an unseen locus of the other read near one candidate of a read.
    fn room_near(&self, mate: Mate, number: usize) -> f64 {
        if self.weights[mate].candidates[number].has_sought_mate {
            0.0
        } else if self.pairs_of(mate, number).next().is_some() {
            weight_of_phred(TANDEM_PHRED)
        } else {
            1.0
        }
    }

    /// One of the heaviest proper pairs, unless the best candidates weigh more as no pair.
    fn best_pair(&self) -> Option<&ProperPair> {
        let [first, second] = &self.weights;
        let weight = |&ProperPair { candidates: [one, other], size_weight }: &ProperPair| {
            first.of(one) * second.of(other) * size_weight
        };
        let heaviest = self.proper_pairs.iter().map(weight).fold(self.unpaired, f64::max);
        let is_heaviest = |pair: &&ProperPair| weight(pair) >= heaviest * (1.0 - ROUNDING);
        let mut equals = self.proper_pairs.iter().filter(is_heaviest);
        equals.nth(first.read.pick_among(equals.clone().count().max(1)))
    }

    /// The choice for one read, given the best pair.
    ///
    /// Each locus of the read is weighed by the sum over the mate's loci. For a candidate, those are its
    /// proper partners, an unseen locus near it, and any locus as no proper pair. For an unseen locus, they
    /// are an unseen partner, each candidate that has room for it, and again any locus as no proper pair.
    fn choice(&self, mate: Mate, best_pair: Option<&ProperPair>) -> Choice {
        let other_mate = mate.other();
        let (own, other) = (&self.weights[mate], &self.weights[other_mate]);
        let other_numbers = 0..other.candidates.len();
        let other_seen: f64 = other_numbers.clone().map(|number| other.of(number)).sum();
        let elsewhere = (other_seen + other.unseen) * self.unpaired;

        let mate_weight = |number: usize| {
            let partner =
                |pair: &ProperPair| other.of(pair.candidates[other_mate]) * pair.size_weight;
            let partners: f64 = self.pairs_of(mate, number).map(partner).sum();
            partners + other.unseen * self.room_near(mate, number) + elsewhere
        };
        let with_room = |number: usize| other.of(number) * self.room_near(other_mate, number);
        let partners_of_unseen = other.unseen + other_numbers.map(with_room).sum::<f64>();
        let chosen = best_pair.map_or_else(|| own.pick_best(), |pair| pair.candidates[mate]);
        own.choice(chosen, mate_weight, partners_of_unseen + elsewhere)
    }
}

impl PairChoice {
    pub(super) fn new(mates: [ReadCandidates<'_>; 2], inserts: &InsertSizes) -> Self {
        let Some(pairing) = Pairing::new(mates, inserts) else {
            let mates = mates.map(|(read, candidates)| Choice::of_read(read, candidates));
            return Self { mates, is_proper: false };
        };
        let best_pair = pairing.best_pair();
        let mates = Mate::BOTH.map(|mate| Some(pairing.choice(mate, best_pair)));
        Self { mates, is_proper: best_pair.is_some() }
    }

    /// Whether both reads have a place that unseen loci could hardly change.
    pub(super) fn is_settled(&self) -> bool {
        self.mates.iter().all(|choice| choice.is_some_and(|choice| choice.is_settled()))
    }
}

/// The numbers of the candidates of `mate` near which to look for the other
/// read. They are those where an unseen locus of that read would matter.
pub(super) fn rescue_origins(
    mates: [ReadCandidates<'_>; 2],
    mate: Mate,
    inserts: &InsertSizes,
) -> Vec<usize> {
    let candidates = mates[mate].1.all();
    let numbers = 0..candidates.len().min(MAX_RESCUES);
    let unsought = numbers.filter(|&number| !candidates[number].has_sought_mate);
    let Some(pairing) = Pairing::new(mates, inserts) else { return unsought.collect() };
    let choice = pairing.choice(mate.other(), pairing.best_pair());
    let would_matter = |&number: &usize| {
        let unseen = pairing.weights[mate.other()].unseen * pairing.room_near(mate, number);
        !choice.is_negligible(pairing.weights[mate].of(number) * unseen)
    };
    unsought.filter(would_matter).collect()
}
