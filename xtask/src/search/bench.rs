//! What the parts of `bench-search` share.

use std::ffi::OsStr;
use std::hint::black_box;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::calibrated::{self, SEED};
use crate::data::Set;
use crate::process;
use crate::sequences::{Contig, write_fasta, write_vcf};

pub struct Bench {
    pub wdfa: PathBuf,
    pub set: Set,
    pub scratch: PathBuf,
    /// For the peers' indexes, which take minutes to build.
    pub kept: PathBuf,
    /// Every number of reads is divided by this.
    pub thinning: usize,
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

/// The time of a command that must succeed.
pub fn time(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    process::output(command)?;
    Ok(started.elapsed().as_secs_f64())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Bench {
    /// The reference with simulated variants, at `rate` times that of the real calls.
    pub fn contig(&self, rate: f64) -> Result<Contig> {
        calibrated::simulate(&self.set, rate, SEED)
    }

    /// Writes `NAME.fa` and `NAME.vcf`, and returns the index of those. The build gets `options` too.
    pub fn index(&self, name: &str, contigs: &[Contig], options: &[&OsStr]) -> Result<PathBuf> {
        let [fasta, vcf, index] = ["fa", "vcf", "wdfa"]
            .map(|extension| self.scratch.join(name).with_extension(extension));
        write_fasta(contigs, &fasta)?;
        write_vcf(contigs, &vcf)?;
        let mut build = Command::new(&self.wdfa);
        build.args(["min", "--reverse", "--reference"]).arg(fasta).arg("-o").arg(&index);
        build.arg("--vcf").arg(vcf).args(options);
        process::output(&mut build)?;
        Ok(index)
    }
}
