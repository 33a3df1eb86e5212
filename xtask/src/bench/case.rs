//! A row to measure, and how to make its input.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::paper::{self, Published};
use super::setup::Setup;
use crate::sequences::{Contig, write_fasta, write_vcf};

/// The depth that the docs advise for DNA.
pub const DEPTH: u32 = 32;

/// An input on disk. Every one is run with `--reverse`, as in the paper.
#[derive(Default)]
pub struct Prepared {
    /// wdfa's INPUT arguments.
    pub input: Vec<OsString>,
    /// One contig and its variants as plain files, if the peers should run on them.
    pub for_peers: Option<(PathBuf, PathBuf)>,
    /// The input, if GCSA can read it as it is.
    pub automaton: Option<PathBuf>,
    pub is_graph: bool,
}

type Prepare = Box<dyn FnOnce(&Setup<'_>) -> Result<Prepared>>;

pub struct Case {
    pub name: String,
    pub published: Option<Published>,
    pub threads: Option<usize>,
    pub depth: Option<u32>,
    pub prunes: bool,
    pub joins: bool,
    /// A limit below the machine's, for the build alone.
    pub max_memory: Option<u64>,
    /// Whether the result goes to standard output, and so is neither kept nor verified.
    pub is_streamed: bool,
    pub prepare: Prepare,
}

impl Case {
    pub fn new(
        name: impl Into<String>,
        prepare: impl FnOnce(&Setup<'_>) -> Result<Prepared> + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            published: None,
            threads: None,
            depth: None,
            prunes: false,
            joins: false,
            max_memory: None,
            is_streamed: false,
            prepare: Box::new(prepare),
        }
    }

    pub fn beside(self, chromosome: &str) -> Self {
        Self {
            published: paper::row(chromosome).map(|row| Published { row, is_same_input: false }),
            ..self
        }
    }
}

impl Prepared {
    pub fn of_files(fasta: &Path, vcf: &Path) -> Self {
        Self {
            input: vec!["--reference".into(), fasta.into(), "--vcf".into(), vcf.into()],
            ..Self::default()
        }
    }

    /// Writes plain FASTA and VCF.
    pub fn of_contigs(contigs: &[Contig], setup: &Setup<'_>, with_peers: bool) -> Result<Self> {
        let (fasta, vcf) = (setup.scratch.join("input.fa"), setup.scratch.join("input.vcf"));
        write_fasta(contigs, &fasta)?;
        write_vcf(contigs, &vcf)?;
        Ok(Self {
            for_peers: with_peers.then(|| (fasta.clone(), vcf.clone())),
            ..Self::of_files(&fasta, &vcf)
        })
    }
}
