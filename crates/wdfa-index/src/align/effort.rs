//! How long a search could take, if the reference were random.
//!
//! The work grows exponentially with the differences once the filter's factors get short. A *step*
//! is one base in the automaton or one cell of a walk, and takes some 20 to 50 ns.

use super::Aligner;
use super::filter::factor_start;

/// A read may be expected to take this many steps for each of its bases, but no read is refused
/// for less than the second figure.
const MAX_STEPS_PER_BASE: f64 = 1e5;
const HARMLESS_STEPS: f64 = 1e7;
/// To locate a state, before the walk that confirms it.
const STEPS_PER_LOCATE: f64 = 30.0;
/// A read that has this many alignments by chance never needs a higher level.
const SURE_HITS: f64 = 10.0;
/// Strings longer than this are found by chance only if the read is hopeless anyway.
const MAX_DEPTH: u32 = 96;
/// A limit beyond a read's length only widens its loci. With a much larger one, a second locus would
/// be sought through whole contigs.
const MAX_LIMIT_BEYOND_LEN: u32 = 1000;

pub(super) struct Effort {
    states: f64,
    contigs: f64,
    /// The strings that one more difference at a base makes: three by substitution, and about as
    /// many again by gaps.
    ways: f64,
    wants_all_loci: bool,
}

impl Effort {
    pub(super) fn new(aligner: &Aligner<'_>) -> Self {
        let contigs = aligner.index.contigs();
        Self {
            states: contigs.iter().map(|contig| contig.automaton().state_count() as f64).sum(),
            contigs: contigs.len() as f64,
            ways: if aligner.has_gaps { 6.0 } else { 3.0 },
            wants_all_loci: aligner.wants_all_loci,
        }
    }

    pub(super) fn allows(&self, read_len: usize, differences: u32) -> bool {
        // Rows have 32 bits.
        let Some(len) = u32::try_from(read_len).ok().filter(|&len| len <= u32::MAX / 2) else {
            return false;
        };
        if len == 0 {
            return true;
        }
        if differences > len + MAX_LIMIT_BEYOND_LEN {
            return false;
        }
        let mut level = differences.min(len);
        if !self.wants_all_loci {
            level = self.level_of_chance(len, level);
            // Every place that is proposed is then a hit, and two are enough.
            if level == 0 {
                return true;
            }
        }
        self.steps(len, level) <= HARMLESS_STEPS.max(MAX_STEPS_PER_BASE * f64::from(len))
    }

    /// The most differences below `refused` that are allowed.
    pub(super) fn most_allowed(&self, read_len: usize, mut refused: u32) -> Option<u32> {
        if !self.allows(read_len, 0) {
            return None;
        }
        let mut allowed = 0;
        while allowed + 1 < refused {
            let middle = allowed.midpoint(refused);
            if self.allows(read_len, middle) { allowed = middle } else { refused = middle }
        }
        Some(allowed)
    }

    /// The level at which any read of this length is found, or else `last`.
    fn level_of_chance(&self, len: u32, last: u32) -> u32 {
        // In logarithms, since the numbers are huge for a long read.
        let mut hits = (2.0 * self.states).ln() - f64::from(len) * 4f64.ln();
        for level in 0..last {
            if hits >= SURE_HITS.ln() {
                return level;
            }
            // Counting substitutions alone errs on the side of too few.
            hits += (3.0 * f64::from(len - level) / f64::from(level + 1)).ln();
        }
        last
    }

    fn steps(&self, len: u32, level: u32) -> f64 {
        let starts = f64::from(level) + 1.0;
        let walk = starts * starts;
        let last_factor = len.saturating_sub(factor_start(level, len, level));
        let chance_hits = self.states * 0.25f64.powf(last_factor.into());
        let filtering = starts * self.steps_from_one_factor(len, level);
        // Each piece of a read that does align leads to its locus once more.
        2.0 * (filtering + chance_hits * (STEPS_PER_LOCATE + walk)) + starts * walk
    }

    fn steps_from_one_factor(&self, len: u32, level: u32) -> f64 {
        // For each number of differences, the share of all strings of this depth that have it.
        let mut shares: Vec<f64> = Vec::new();
        let mut steps = 0.0;
        for depth in 0..len.min(MAX_DEPTH) {
            let factor = shares.len() as u32;
            if factor <= level && depth == factor_start(factor, len, level) {
                shares.push(if factor == 0 { 1.0 } else { 0.0 });
            }
            for differences in (0..shares.len()).rev() {
                let with_one_less = differences.checked_sub(1).map_or(0.0, |less| shares[less]);
                shares[differences] = (shares[differences] + self.ways * with_one_less) / 4.0;
            }
            let strings = self.states.min(self.contigs * 4f64.powf((depth + 1).into()));
            steps += strings * shares.iter().map(|share| share.min(1.0)).sum::<f64>();
        }
        steps
    }
}
