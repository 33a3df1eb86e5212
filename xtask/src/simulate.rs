//! Seeded, simulated sequences and variants.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::sequences::{Contig, Variant};

/// The paper's Chr 20 has 0.27M nodes beyond its 63.0M bases, of which 59.5M are not N.
pub const PAPER_SPACING: usize = 220;

const BASES: [u8; 4] = *b"ACGT";

pub struct Simulator(ChaCha8Rng);

impl Simulator {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub fn happens(&mut self, chance: f64) -> bool {
        self.0.random::<f64>() < chance
    }

    /// A draw from a normal distribution, nearly: the sum of twelve uniform draws has a variance of 1.
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        let sum: f64 = (0..12).map(|_| self.0.random::<f64>()).sum();
        mean + deviation * (sum - 6.0)
    }

    pub fn random_bases(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| BASES[self.below(4)]).collect()
    }

    /// Random bases, a third of them copies of earlier stretches with 2 to 20% of bases changed.
    pub fn repetitive_bases(&mut self, len: usize) -> Vec<u8> {
        let mut bases = self.random_bases(10_000);
        while bases.len() < len {
            bases.extend(self.random_bases(1200));
            let (copy_len, per_change) = (200 + self.below(800), 5 + self.below(45));
            let from = self.below(bases.len() - copy_len);
            for at in from..from + copy_len {
                bases.push(if self.below(per_change) == 0 {
                    self.other_base(bases[at])
                } else {
                    bases[at]
                });
            }
        }
        bases.truncate(len);
        bases
    }

    /// Copies of `unit` end to end, each with about one base in `per_change` changed.
    pub fn satellite(&mut self, unit: &[u8], len: usize, per_change: usize) -> Vec<u8> {
        let copy =
            |&base: &u8| if self.below(per_change) == 0 { self.other_base(base) } else { base };
        unit.iter().cycle().take(len).map(copy).collect()
    }

    pub fn substitution(&mut self, bases: &[u8], start: usize) -> Variant {
        Variant::new(start, &[bases[start]], &[self.other_base(bases[start])])
    }

    /// The gain of `len` random bases after the one at `start`.
    pub fn insertion(&mut self, bases: &[u8], start: usize, len: usize) -> Variant {
        let anchor = &bases[start..=start];
        Variant::new(start, anchor, &[anchor, &self.random_bases(len)].concat())
    }

    /// A contig with a variant every `spacing` bases on average, off the Ns: nine in ten are SNPs,
    /// and the rest indels of up to 8 bases.
    pub fn with_variants(&mut self, name: &str, bases: Vec<u8>, spacing: usize) -> Contig {
        let (mut variants, mut start) = (Vec::new(), 0);
        while let Some(span) = bases.get(start..start + 2 + self.below(8).min(self.below(8))) {
            if !span.contains(&b'N') {
                let anchor = &span[..1];
                variants.push(match self.below(20) {
                    0 => Variant::new(start, span, anchor),
                    1 => {
                        let alternative = [anchor, &self.random_bases(span.len() - 1)].concat();
                        Variant::new(start, anchor, &alternative)
                    }
                    _ => self.substitution(&bases, start),
                });
            }
            start += 1 + self.below(2 * spacing - 1);
        }
        Contig { name: name.into(), bases, variants }
    }

    pub fn other_base(&mut self, base: u8) -> u8 {
        let index = BASES.iter().position(|&own| own == base).unwrap_or(0);
        BASES[(index + 1 + self.below(3)) % 4]
    }
}
