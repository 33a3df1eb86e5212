//! Running wdfa and its peers on one thread. The peers have the bare reference.

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bench::floor;
use crate::search::bench::{Bench, STROBEALIGN_OPTIONS, time};

/// A program that maps reads, with its index.
#[derive(Clone, Copy)]
pub enum Mapper<'a> {
    Wdfa(&'a Path),
    Strobealign(&'a Path),
    Minimap2(&'a Path),
    Bwa(&'a Path),
}

pub struct Mappers<'a> {
    pub bench: &'a Bench,
    /// The bare reference.
    pub fasta: PathBuf,
    /// The indexes of those that are installed.
    strobealign: Option<PathBuf>,
    minimap2: Option<PathBuf>,
    bwa: Option<PathBuf>,
}

impl Mapper<'_> {
    pub fn name(self) -> &'static str {
        match self {
            Self::Wdfa(_) => "wdfa map",
            Self::Strobealign(_) => "strobealign",
            Self::Minimap2(_) => "minimap2 -x sr",
            Self::Bwa(_) => "bwa mem",
        }
    }
}

impl<'a> Mappers<'a> {
    pub fn new(bench: &'a Bench, fasta: &Path) -> Result<Self> {
        let strobealign = bench.strobealign_index(fasta)?;
        let minimap2 = bench.peer_index("minimap2", fasta, |build, index| {
            build.args(["-x", "sr", "-d"]).arg(index).arg(fasta);
            Ok(())
        })?;
        let bwa = bench.bwa_index(fasta)?;
        Ok(Self { bench, fasta: fasta.to_owned(), strobealign, minimap2, bwa })
    }

    pub fn bwa(&self) -> Option<Mapper<'_>> {
        self.bwa.as_deref().map(Mapper::Bwa)
    }

    pub fn strobealign(&self) -> Option<Mapper<'_>> {
        self.strobealign.as_deref().map(Mapper::Strobealign)
    }

    pub fn minimap2(&self) -> Option<Mapper<'_>> {
        self.minimap2.as_deref().map(Mapper::Minimap2)
    }

    /// The seconds that one-thread libsais takes on the reference, at this moment.
    pub fn floor(&self) -> Result<f64> {
        floor(&self.fasta)
    }

    /// Two files in the scratch folder, for the reads of some pairs.
    pub fn pair_paths(&self, name: &str) -> [PathBuf; 2] {
        [1, 2].map(|mate| self.bench.scratch.join(format!("{name}_{mate}.fq")))
    }

    /// The file that [`Mappers::map`] writes.
    pub fn sam(&self) -> PathBuf {
        self.bench.scratch.join("mapped.sam")
    }

    /// Maps one file of reads or two of pairs to [SAM](Mappers::sam), and returns the seconds.
    pub fn map(&self, mapper: Mapper<'_>, reads: &[PathBuf], options: &[&OsStr]) -> Result<f64> {
        let (program, arguments, index): (&Path, &[&str], _) = match mapper {
            Mapper::Wdfa(index) => (&self.bench.wdfa, &["map", "-t", "1"], index),
            Mapper::Strobealign(index) => ("strobealign".as_ref(), STROBEALIGN_OPTIONS, index),
            Mapper::Minimap2(index) => ("minimap2".as_ref(), &["-a", "-x", "sr", "-t", "1"], index),
            Mapper::Bwa(index) => ("bwa".as_ref(), &["mem", "-t", "1"], index),
        };
        let mut command = Command::new(program);
        command.args(arguments).args(options).arg(index).args(reads);
        time(command.stdout(File::create(self.sam())?))
    }
}
