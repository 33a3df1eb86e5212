//! `cargo xtask`: data sets and benchmarks.

mod bench;
mod calibrated;
mod data;
mod download;
mod genomes;
mod haplotype;
mod pairs;
mod process;
mod reads;
#[cfg(target_os = "linux")]
mod search;
mod sequences;
mod simulate;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;

/// Data sets and benchmarks for wdfa
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Get GRCh37 chromosome 20 and its 1000 Genomes variants, or other files
    Data(data::Args),
    /// Write simulated variants for chromosome 20, calibrated on its real ones
    Simulate(calibrated::Args),
    /// Write simulated reads of the 200 kb sample
    SimulateReads(reads::Args),
    /// Write simulated pairs of the 200 kb sample, with adapters and novel indels
    SimulatePairs(pairs::Args),
    /// Measure the columns of the paper's table on chromosome 20 or other inputs
    BenchChr(bench::Args),
    /// Time searching, aligning and mapping on chromosome 20, beside other programs
    #[cfg(target_os = "linux")]
    BenchSearch(search::Args),
    /// Print the seconds that one-thread libsais takes on a FASTA file's first contig
    #[command(hide = true)]
    Floor { fasta: PathBuf },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Data(args) => data::run(&args),
        Task::Simulate(args) => calibrated::run(&args),
        Task::SimulateReads(args) => reads::run(&args),
        Task::SimulatePairs(args) => pairs::run(&args),
        Task::BenchChr(args) => bench::run(&args),
        #[cfg(target_os = "linux")]
        Task::BenchSearch(args) => search::run(&args),
        Task::Floor { fasta } => bench::print_floor(&fasta),
    }
}

/// A path within the checkout.
fn in_checkout(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(relative)
}
