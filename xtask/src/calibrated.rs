//! Simulated variants that fall where real ones do: `cargo xtask simulate`.
//!
//! A SNP has the rate that the real calls show for its three-base context. A short tandem repeat
//! gains or loses units at the rate that they show for its unit and length. Allele frequencies are
//! drawn from the real ones.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::data::{self, Set};
use crate::sequences::{Contig, Variant, first_contig, read_variants, write_vcf};

/// Multiples of the real calls' rate. The second is near that of all of 1000 Genomes phase 3.
pub const TYPICAL: f64 = 1.0;
pub const DENSE: f64 = 3.4;
pub const SEED: u64 = 20;

const BASES: [u8; 4] = *b"ACGT";
const CONTEXTS: usize = 64;
const MAX_UNIT_BASES: usize = 4;
/// A repeat has at least this many bases and units.
const MIN_REPEAT_BASES: usize = 5;
const MIN_REPEAT_UNITS: usize = 3;
const MAX_UNITS_CHANGED: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// The VCF file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Times the rate of the real calls: 1 is the typical set, and 3.4 the dense one
    #[arg(long, default_value_t = TYPICAL)]
    rate: f64,

    /// The same seed gives the same file
    #[arg(long, default_value_t = SEED)]
    seed: u64,

    /// Use the 200 kb sample instead of chromosome 20
    #[arg(long)]
    quick: bool,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!((0.0..=100.0).contains(&args.rate), "--rate must be from 0 to 100");
    let set = if args.quick { data::sample() } else { data::chr20(&data::default_folder())? };
    let contig = simulate(&set, args.rate, args.seed)?;
    write_vcf(std::slice::from_ref(&contig), &args.output)
        .with_context(|| args.output.display().to_string())?;
    eprintln!("wrote {} simulated variants to {}", contig.variants.len(), args.output.display());
    Ok(())
}

/// The set's reference, with variants all along it at `rate` times that of its real calls.
pub fn simulate(set: &Set, rate: f64, seed: u64) -> Result<Contig> {
    let Contig { name, bases, .. } = first_contig(&set.reference)?;
    let model = Model::fit(&bases, &read_variants(&set.variants)?)?;
    let variants = model.draw(&bases, rate, &mut ChaCha8Rng::seed_from_u64(seed));
    Ok(Contig { name, bases, variants })
}

/// How often a kind of place occurs among the real calls, and how often it has a variant.
#[derive(Clone, Copy, Default)]
struct Tally {
    places: u32,
    variants: u32,
}

impl Tally {
    fn chance(self) -> f64 {
        f64::from(self.variants) / f64::from(self.places.max(1))
    }
}

/// A short tandem repeat, which follows the base that anchors its indels.
#[derive(Clone, Copy)]
struct Repeat {
    unit_len: usize,
    len: usize,
}

impl Repeat {
    fn after(bases: &[u8], anchor: usize) -> Option<Self> {
        let rest = &bases[anchor + 1..];
        (1..=MAX_UNIT_BASES).find_map(|unit_len| {
            let unit = rest.get(..unit_len)?;
            // Otherwise the repeat starts earlier.
            if bases[anchor] == unit[unit_len - 1] {
                return None;
            }
            let pairs = rest.iter().zip(&rest[unit_len..]);
            let len = unit_len + pairs.take_while(|(base, later)| base == later).count();
            let is_long = len >= MIN_REPEAT_BASES.max(MIN_REPEAT_UNITS * unit_len);
            (is_long && unit.iter().all(|base| BASES.contains(base)))
                .then_some(Self { unit_len, len })
        })
    }

    /// Repeats with one unit length, and lengths within a factor of two, share a rate.
    fn kind(self) -> (usize, u32) {
        (self.unit_len, self.len.ilog2())
    }
}

fn code(base: u8) -> Option<usize> {
    BASES.iter().position(|&known| known == base)
}

/// A number for the base at `position` and its two neighbours, unless one is not A, C, G or T.
fn context(bases: &[u8], position: usize) -> Option<usize> {
    let three = bases.get(position.checked_sub(1)?..position + 2)?;
    three.iter().try_fold(0, |number, &base| Some(4 * number + code(base)?))
}

struct Model {
    /// By context, and then by the new base.
    snps: [[Tally; 4]; CONTEXTS],
    indels: HashMap<(usize, u32), Tally>,
    frequencies: Vec<f32>,
}

impl Model {
    /// The calls are taken to cover the bases from the first of them to the last.
    fn fit(bases: &[u8], calls: &[Variant]) -> Result<Self> {
        let (first, last) = calls.first().zip(calls.last()).context("there are no real calls")?;
        let mut model = Self {
            snps: [[Tally::default(); 4]; CONTEXTS],
            indels: HashMap::new(),
            frequencies: calls.iter().filter_map(|call| call.frequency).collect(),
        };
        for position in first.start..=last.start {
            if let Some(context) = context(bases, position) {
                model.snps[context].iter_mut().for_each(|tally| tally.places += 1);
            }
            if let Some(repeat) = Repeat::after(bases, position) {
                model.indels.entry(repeat.kind()).or_default().places += 1;
            }
        }
        for call in calls {
            if let ([_], &[new]) = (&call.reference[..], &call.alternative[..]) {
                if let Some((context, new)) = context(bases, call.start).zip(code(new)) {
                    model.snps[context][new].variants += 1;
                }
            } else if let Some(repeat) = Repeat::after(bases, call.start) {
                model.indels.entry(repeat.kind()).or_default().variants += 1;
            }
        }
        Ok(model)
    }

    fn draw(&self, bases: &[u8], rate: f64, rng: &mut ChaCha8Rng) -> Vec<Variant> {
        let snp_chances = self.snps.map(|tallies| tallies.map(|tally| rate * tally.chance()));
        let mut variants = Vec::new();
        for position in 0..bases.len() {
            let Some(context) = context(bases, position) else { continue };
            let first_new = variants.len();
            for (new, chance) in BASES.into_iter().zip(snp_chances[context]) {
                if rng.random::<f64>() < chance {
                    variants.push(Variant::new(position, &bases[position..=position], &[new]));
                }
            }
            if let Some(repeat) = Repeat::after(bases, position) {
                let tally = self.indels.get(&repeat.kind()).copied().unwrap_or_default();
                variants.extend(draw_indels(bases, position, repeat, rate * tally.chance(), rng));
            }
            for variant in &mut variants[first_new..] {
                variant.frequency = self.frequencies.choose(rng).copied();
            }
        }
        variants
    }
}

/// Gains and losses of units, `expected` of them on average. Each further unit is half as likely.
fn draw_indels(
    bases: &[u8],
    anchor: usize,
    repeat: Repeat,
    expected: f64,
    rng: &mut ChaCha8Rng,
) -> Vec<Variant> {
    let weight = |units: usize| 0.5f64.powi(units as i32);
    let total_weight: f64 = (1..=MAX_UNITS_CHANGED).map(|units| 2.0 * weight(units)).sum();
    let alone = &bases[anchor..=anchor];
    let mut indels = Vec::new();
    for units in 1..=MAX_UNITS_CHANGED {
        let with_units = &bases[anchor..=anchor + units * repeat.unit_len];
        for (old, new) in [(alone, with_units), (with_units, alone)] {
            if rng.random::<f64>() < expected * weight(units) / total_weight {
                indels.push(Variant::new(anchor, old, new));
            }
        }
    }
    indels
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(variants: &[Variant], has: impl Fn(&Variant) -> bool) -> f64 {
        variants.iter().filter(|variant| has(variant)).count() as f64 / variants.len() as f64
    }

    #[test]
    fn simulated_variants_have_the_rate_and_the_contexts_of_the_real_calls() {
        let set = data::sample();
        let real = read_variants(&set.variants).unwrap();
        let Contig { bases, variants, .. } = simulate(&set, DENSE, SEED).unwrap();
        let rate = variants.len() as f64 / real.len() as f64;
        assert!((3.1..3.6).contains(&rate), "{rate}");
        let is_on_cpg = |snp: &Variant| bases[snp.start..].starts_with(b"CG");
        assert!((share(&variants, is_on_cpg) / share(&real, is_on_cpg) - 1.0).abs() < 0.15);
        assert!(share(&variants, |variant| variant.reference.len() > 1) > 0.005);
        for Variant { start, reference, alternative, frequency } in &variants {
            assert!(bases[*start..].starts_with(reference) && reference != alternative);
            assert!(frequency.is_some());
        }
    }

    #[test]
    fn the_seed_decides_the_variants() {
        let variants = |seed| simulate(&data::sample(), TYPICAL, seed).unwrap().variants;
        assert!(variants(1) == variants(1) && variants(1) != variants(2));
    }
}
