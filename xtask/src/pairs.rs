//! Simulated pairs as a sequencer gives them: `cargo xtask simulate-pairs`.
//!
//! A read that is longer than its fragment runs on into the adapter. Errors are substitutions, and get
//! more frequent along the read. The sample has variants that no index knows.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::data;
use crate::haplotype::Haplotype;
use crate::sequences::{Contig, Variant, first_contig, read_variants, reverse_complement};
use crate::simulate::Simulator;

pub const READ_BASES: usize = 150;
/// About one fragment in 50 is shorter than a read.
const MEAN_INSERT: f64 = 400.0;
const INSERT_DEVIATION: f64 = 120.0;
const MIN_INSERT: usize = 60;
/// The chance of an error at a read's first base, and at its last. It rises with the square between them.
const FIRST_ERROR_RATE: f64 = 0.002;
const LAST_ERROR_RATE: f64 = 0.015;
/// The sample has a novel variant every so many bases. Half are SNPs, and the rest indels.
const BASES_PER_NOVEL_VARIANT: usize = 3000;
const MAX_NOVEL_INDEL: usize = 20;
/// What follows the fragment in the first read and in the second: the start of Illumina's TruSeq
/// adapters. Beyond those a two-colour sequencer reads G.
const ADAPTERS: [&[u8]; 2] =
    [b"AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC", b"AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT"];

#[derive(clap::Args)]
pub struct Args {
    /// The FASTQ file of the first reads
    first: PathBuf,

    /// That of the second reads
    second: PathBuf,

    /// How many pairs
    #[arg(long, default_value_t = 200)]
    pairs: usize,
}

/// Writes pairs to two files. Each name ends with the fragment's first and last place on the reference.
pub struct PairWriter {
    files: [BufWriter<File>; 2],
    pairs: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let set = data::sample();
    let contig =
        Contig { variants: read_variants(&set.variants)?, ..first_contig(&set.reference)? };
    write(&contig, args.pairs, None, &[args.first.clone(), args.second.clone()])
}

/// The first and last base of a simulated pair's fragment on the reference, from 1.
pub fn true_ends(name: &str) -> Option<[u64; 2]> {
    let mut numbers = name.split('/').next()?.rsplit('_').map(str::parse);
    let last = numbers.next()?.ok()?;
    Some([numbers.next()?.ok()?, last])
}

pub fn insert_size(simulator: &mut Simulator) -> usize {
    (simulator.normal(MEAN_INSERT, INSERT_DEVIATION) as usize).max(MIN_INSERT)
}

/// Writes pairs of one haplotype, which has novel variants too. They keep off the Ns. With `sites`, each
/// fragment starts within 1,000 bases of one of those coordinates.
pub fn write(
    contig: &Contig,
    pairs: usize,
    sites: Option<&[usize]>,
    paths: &[PathBuf; 2],
) -> Result<()> {
    const SITE_REACH: usize = 1000;
    let simulator = &mut Simulator::new(2);
    let mut variants = [contig.variants.clone(), novel_variants(&contig.bases, simulator)].concat();
    variants.sort_by_key(|variant| variant.start);
    let sample = Contig { name: contig.name.clone(), bases: contig.bases.clone(), variants };
    let haplotype = Haplotype::draw(&sample, simulator);
    let mut writer = PairWriter::create(paths)?;
    while writer.pairs < pairs {
        let start = match sites {
            None => simulator.below(haplotype.bases.len()),
            Some(sites) => {
                let site = haplotype.base_at(sites[simulator.below(sites.len())]);
                (site + simulator.below(2 * SITE_REACH)).saturating_sub(SITE_REACH)
            }
        };
        let fragment = start..start + insert_size(simulator);
        if haplotype.bases.get(fragment.clone()).is_some_and(|bases| !bases.contains(&b'N')) {
            let is_reverse = simulator.happens(0.5);
            writer.add("simulated", &haplotype, fragment, is_reverse, simulator)?;
        }
    }
    writer.finish()
}

fn novel_variants(bases: &[u8], simulator: &mut Simulator) -> Vec<Variant> {
    let mut variants = Vec::new();
    for _ in 0..bases.len() / BASES_PER_NOVEL_VARIANT {
        let start = simulator.below(bases.len() - MAX_NOVEL_INDEL);
        let len = 1 + simulator.below(MAX_NOVEL_INDEL);
        let variant = match simulator.below(4) {
            0 => simulator.insertion(bases, start, len),
            1 => Variant::deletion(bases, start, len),
            _ => simulator.substitution(bases, start),
        };
        variants.push(Variant { frequency: Some(1.0), ..variant });
    }
    variants
}

/// The bases and the qualities of the read that starts with `fragment`.
fn sequence(fragment: &[u8], adapter: &[u8], simulator: &mut Simulator) -> [Vec<u8>; 2] {
    let template = fragment.iter().chain(adapter).chain(std::iter::repeat(&b'G'));
    let (mut bases, mut qualities) = (Vec::new(), Vec::new());
    for (cycle, &base) in template.take(READ_BASES).enumerate() {
        let progress = cycle as f64 / READ_BASES as f64;
        let error_rate = FIRST_ERROR_RATE + (LAST_ERROR_RATE - FIRST_ERROR_RATE) * progress.powi(2);
        // As on a sequencer with binned qualities, the errors are among the few bases marked as poor.
        let is_poor = simulator.happens(10.0 * error_rate);
        let is_wrong = is_poor && simulator.happens(0.1);
        bases.push(if is_wrong { simulator.other_base(base) } else { base });
        qualities.push(if is_poor { b'+' } else { b'F' });
    }
    [bases, qualities]
}

impl PairWriter {
    pub fn create(paths: &[PathBuf; 2]) -> Result<Self> {
        let create = |path: &PathBuf| -> Result<BufWriter<File>> {
            Ok(BufWriter::new(File::create(path).with_context(|| path.display().to_string())?))
        };
        Ok(Self { files: [create(&paths[0])?, create(&paths[1])?], pairs: 0 })
    }

    /// Adds the pair of a fragment. Its first read is at the fragment's start, or if `is_reverse` at its end.
    pub fn add(
        &mut self,
        label: &str,
        haplotype: &Haplotype,
        fragment: Range<usize>,
        is_reverse: bool,
        simulator: &mut Simulator,
    ) -> Result<()> {
        self.pairs += 1;
        let [first, last] =
            [fragment.start, fragment.end - 1].map(|base| haplotype.coordinates[base] + 1);
        let forward = &haplotype.bases[fragment];
        let mut strands = [forward.to_vec(), reverse_complement(forward)];
        if is_reverse {
            strands.reverse();
        }
        for (mate, file) in self.files.iter_mut().enumerate() {
            let [bases, qualities] = sequence(&strands[mate], ADAPTERS[mate], simulator);
            writeln!(file, "@{label}{}_{first}_{last}/{}", self.pairs, mate + 1)?;
            writeln!(file, "{}\n+\n{}", bases.escape_ascii(), qualities.escape_ascii())?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        Ok(self.files.iter_mut().try_for_each(Write::flush)?)
    }
}
