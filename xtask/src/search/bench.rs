//! What the parts of `bench-search` share.

use std::ffi::OsStr;
use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::bench::DEPTH;
use crate::calibrated::{self, SEED};
use crate::data::Set;
use crate::download::sha256;
use crate::process;
use crate::sequences::{Contig, write_fasta, write_vcf};

/// For the index of [`Bench::strobealign_index`], on one thread.
pub const STROBEALIGN_OPTIONS: &[&str] = &["--use-index", "-r", "150", "-t", "1"];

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

pub fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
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

    /// As [`Bench::index`], with the options that the docs advise for a genome.
    pub fn joined_index(&self, name: &str, contigs: &[Contig]) -> Result<PathBuf> {
        self.index(name, contigs, &["--join".as_ref(), format!("--depth={DEPTH}").as_ref()])
    }

    /// Builds a peer's index, unless one of the same `input` has been kept. There is none if the peer is
    /// not installed.
    pub fn peer_index(
        &self,
        program: &str,
        input: &Path,
        add_arguments: impl FnOnce(&mut Command, &Path) -> Result<()>,
    ) -> Result<Option<PathBuf>> {
        if !process::is_on_path(program) {
            eprintln!("{program} is not on the PATH, so it has no rows");
            return Ok(None);
        }
        let folder = self.kept.join(format!("{program}-{}", &sha256(input)?[..16]));
        if !folder.exists() {
            eprintln!("running {program}, once");
            fs::create_dir_all(&self.kept)?;
            let unfinished = tempfile::tempdir_in(&self.kept)?;
            let mut build = Command::new(program);
            add_arguments(&mut build, &unfinished.path().join("index"))?;
            process::output(&mut build)?;
            fs::rename(unfinished.keep(), &folder)?;
        }
        Ok(Some(folder.join("index")))
    }

    pub fn strobealign_index(&self, fasta: &Path) -> Result<Option<PathBuf>> {
        // strobealign puts its index beside the reference, and reads both.
        self.peer_index("strobealign", fasta, |build, index| {
            fs::copy(fasta, index)?;
            build.args(["--create-index", "-r", "150", "-t", "2"]).arg(index);
            Ok(())
        })
    }

    pub fn bwa_index(&self, fasta: &Path) -> Result<Option<PathBuf>> {
        self.peer_index("bwa", fasta, |build, index| {
            build.args(["index", "-p"]).arg(index).arg(fasta);
            Ok(())
        })
    }
}
