//! Simulated reads of one haplotype: `cargo xtask simulate-reads`.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::data;
use crate::haplotype::Haplotype;
use crate::sequences::{Contig, first_contig, read_variants, reverse_complement};
use crate::simulate::Simulator;

/// One error in this many is an insertion, and as many are deletions.
const ERRORS_PER_INSERTION: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The FASTQ file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    recipe: Recipe,
}

#[derive(Clone, Copy, clap::Args)]
pub struct Recipe {
    /// How many reads
    #[arg(long, default_value_t = 200)]
    pub reads: usize,

    /// The bases of each
    #[arg(long, default_value_t = 100)]
    pub bases: usize,

    /// The chance of an error at each base
    #[arg(long, default_value_t = 0.005)]
    pub error_rate: f64,

    /// Take all the reads from the forward strand
    #[arg(long)]
    pub forward_only: bool,

    /// Another seed gives other reads
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!((0.0..=0.5).contains(&args.recipe.error_rate), "--error-rate must be from 0 to 0.5");
    let set = data::sample();
    let contig =
        Contig { variants: read_variants(&set.variants)?, ..first_contig(&set.reference)? };
    write(&contig, args.recipe, &args.output).with_context(|| args.output.display().to_string())
}

/// Where a read of [`write()`] starts on the reference, from 1.
pub fn true_start(name: &str) -> Option<u64> {
    name.rsplit('_').next()?.parse().ok()
}

/// Writes reads that keep off the Ns. Each one's name ends with its start.
pub fn write(contig: &Contig, recipe: Recipe, path: &Path) -> Result<()> {
    let simulator = &mut Simulator::new(recipe.seed);
    let haplotype = Haplotype::draw(contig, simulator);
    // Deletions make a read use up more than its own length.
    let window_len = 2 * recipe.bases;
    ensure!((1..haplotype.bases.len()).contains(&window_len), "no read of that length fits");
    let mut output = BufWriter::new(File::create(path)?);
    let mut written = 0;
    while written < recipe.reads {
        let start = simulator.below(haplotype.bases.len() - window_len);
        let window = &haplotype.bases[start..start + window_len];
        if window.contains(&b'N') {
            continue;
        }
        let mut read = with_errors(window, recipe, simulator);
        if !recipe.forward_only && simulator.happens(0.5) {
            read = reverse_complement(&read);
        }
        written += 1;
        writeln!(output, "@simulated{written}_{}", haplotype.coordinates[start] + 1)?;
        writeln!(output, "{}\n+\n{}", read.escape_ascii(), "I".repeat(read.len()))?;
    }
    Ok(output.flush()?)
}

fn with_errors(window: &[u8], recipe: Recipe, simulator: &mut Simulator) -> Vec<u8> {
    let mut read = Vec::with_capacity(recipe.bases + 1);
    for &base in window {
        if read.len() >= recipe.bases {
            break;
        }
        if !simulator.happens(recipe.error_rate) {
            read.push(base);
            continue;
        }
        match simulator.below(ERRORS_PER_INSERTION) {
            0 => read.extend([base, simulator.random_bases(1)[0]]),
            1 => {}
            _ => read.push(simulator.other_base(base)),
        }
    }
    read.truncate(recipe.bases);
    read
}
