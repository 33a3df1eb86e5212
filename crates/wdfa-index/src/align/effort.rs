//! How long a search could take, if the reference were random.
//!
//! The work grows exponentially with the differences once the filter's factors get short. A *step*
//! is one base in the automaton or one cell of a walk, and takes some 20 to 50 ns.

use std::collections::HashMap;

use super::read::LEAST_JOINT_LIMIT;
use super::settings::{Limit, Settings};
use crate::error::Error;
use crate::seeds::filter::factor_start;

/// A read may be expected to take this many steps for each of its bases.
const MAX_STEPS_PER_BASE: f64 = 1e5;
/// However long a read is, it may not take more steps than this, which is some minutes.
const MAX_STEPS: f64 = 5e9;
/// No read is refused for fewer steps than this, however short it is.
const HARMLESS_STEPS: f64 = 1e7;
/// The steps to locate a state, before the walk that extends it.
const STEPS_PER_LOCATE: f64 = 30.0;
/// A read that has this many alignments by chance never needs a higher level.
const SURE_HITS: f64 = 10.0;
/// Strings longer than this are found by chance only if the read is hopeless anyway.
const MAX_DEPTH: u32 = 96;
/// A limit beyond a read's length only widens its loci. With a much larger one, a second locus would
/// be sought through whole contigs.
const MAX_LIMIT_BEYOND_LEN: u32 = 1000;
const STRANDS: f64 = 2.0;

/// Why a read is not searched for.
#[derive(Clone, Copy)]
pub(crate) struct Refusal {
    read_len: usize,
    /// The read's limit.
    pub(crate) differences: u32,
    /// The greatest limit that would be accepted.
    most: Option<u32>,
}

pub(super) struct Effort {
    limit: Limit,
    states: f64,
    automata: f64,
    /// The strings that one more difference at a base makes: three by substitution, and about as
    /// many again by gaps.
    strings_per_difference: f64,
    wants_all_loci: bool,
    /// By the length of a read.
    verdicts: HashMap<usize, Option<Refusal>>,
}

impl Refusal {
    /// The error for the read with this number.
    pub(crate) fn into_error(self, read: u64) -> Error {
        let Self { read_len, differences, most } = self;
        Error::TooManyDifferences { read, read_len, differences, most }
    }
}

impl Effort {
    pub(super) fn new(settings: &Settings<'_>) -> Self {
        let automata = settings.index.automata();
        Self {
            limit: settings.limit,
            states: automata.iter().map(|automaton| automaton.dfa().state_count() as f64).sum(),
            automata: automata.len() as f64,
            strings_per_difference: if settings.has_gaps { 6.0 } else { 3.0 },
            wants_all_loci: settings.wants_all_loci,
            verdicts: HashMap::new(),
        }
    }

    /// The refusal of a read of this length, if its search could take too long.
    pub(super) fn refusal(&mut self, read_len: usize) -> Option<Refusal> {
        if let Some(&verdict) = self.verdicts.get(&read_len) {
            return verdict;
        }
        let differences = self.limit.for_len(read_len);
        let verdict = (!self.allows(read_len, differences)).then(|| {
            let most = self.most_allowed(read_len, differences);
            Refusal { read_len, differences, most }
        });
        self.verdicts.insert(read_len, verdict);
        verdict
    }

    fn allows(&self, read_len: usize, differences: u32) -> bool {
        // Offsets have 32 bits.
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
            // Every seed is then a hit, and two are enough.
            if level == 0 {
                return true;
            }
        }
        self.steps(len, level)
            <= (MAX_STEPS_PER_BASE * f64::from(len)).clamp(HARMLESS_STEPS, MAX_STEPS)
    }

    /// The most differences below `refused` that are allowed.
    fn most_allowed(&self, read_len: usize, mut refused: u32) -> Option<u32> {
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

    /// The level at which any read of this length is found by chance, or else `last`.
    fn level_of_chance(&self, len: u32, last: u32) -> u32 {
        // In logarithms, since the numbers are huge for a long read.
        let ln_places = (STRANDS * self.states).ln();
        let ln_strings = f64::from(len) * 4f64.ln();
        let mut ln_hits = ln_places - ln_strings;
        for level in 0..last {
            if ln_hits >= SURE_HITS.ln() {
                return level;
            }
            // There are C(len, k) · 3^k strings at k substitutions. Leaving out gaps errs on the side
            // of too few.
            let growth = 3.0 * f64::from(len - level) / f64::from(level + 1);
            ln_hits += growth.ln();
        }
        last
    }

    /// The expected steps for a read of `len` bases at one level.
    fn steps(&self, len: u32, level: u32) -> f64 {
        let factors = f64::from(level) + 1.0;
        // A walk has about as many diagonals as differences, and a cell for each pair of the two.
        let walk = factors * factors;
        let filtering = factors * self.steps_from_one_factor(len, level);

        // The last factor has nothing after it, so each of its chance hits is located and extended.
        let last_factor_len = len.saturating_sub(factor_start(level, len, level).get());
        let chance_hits = self.states * 0.25f64.powf(last_factor_len.into());
        let wasted_walks = chance_hits * (STEPS_PER_LOCATE + walk);

        // Each piece of a read that does align leads to its locus once more, until they share their walks.
        let true_walks = factors.min(LEAST_JOINT_LIMIT.into()) * walk;
        STRANDS * (filtering + wasted_walks) + true_walks
    }

    /// The expected branches of one search of the filter, summed over its depths.
    fn steps_from_one_factor(&self, len: u32, level: u32) -> f64 {
        // For each number of differences, the share of all strings of this depth that have it.
        let mut shares: Vec<f64> = Vec::new();
        let mut steps = 0.0;
        for depth in 0..len.min(MAX_DEPTH) {
            let factor = shares.len() as u32;
            if factor <= level && depth == factor_start(factor, len, level).get() {
                shares.push(if factor == 0 { 1.0 } else { 0.0 });
            }
            for differences in (0..shares.len()).rev() {
                let with_one_less = differences.checked_sub(1).map_or(0.0, |less| shares[less]);
                let by_difference = self.strings_per_difference * with_one_less;
                shares[differences] = (shares[differences] + by_difference) / 4.0;
            }
            let strings = self.states.min(self.automata * 4f64.powf((depth + 1).into()));
            steps += strings * shares.iter().map(|share| share.min(1.0)).sum::<f64>();
        }
        steps
    }
}
