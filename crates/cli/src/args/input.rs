//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use wdfa_automaton::Limits;
use wdfa_automaton::formats::Format;

use super::values;
use crate::memory;

/// The inputs other than FILE.
const NOT_FILES: [&str; 3] = ["regex", "regex_file", "reference"];

#[derive(Args)]
#[command(next_help_heading = "Input")]
#[command(group = ArgGroup::new("source").args(["file", "regex", "regex_file", "reference"]).required(true))]
#[command(group = ArgGroup::new("pangenome").multiple(true).conflicts_with_all(["file", "regex", "regex_file"]))]
pub struct InputArgs {
    /// An automaton, word list, graph or multiple alignment; '-' is standard input
    pub file: Option<PathBuf>,

    /// FILE's format [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT", value_parser = values::format(), conflicts_with_all = NOT_FILES)]
    pub from: Option<Format>,

    /// The label of FILE's empty move, or 'none', where the file leaves that open
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true, conflicts_with_all = NOT_FILES)]
    pub epsilon: Option<String>,

    /// FILE's source, by its number or in DOT its name
    #[arg(long, value_name = "STATE", conflicts_with_all = NOT_FILES)]
    pub start: Option<String>,

    /// For an alignment: rows share a base where they agree in the next N bases too; a greater N
    /// allows fewer mosaics [default: 4]
    #[arg(long, value_name = "N", conflicts_with_all = NOT_FILES)]
    pub context: Option<usize>,

    /// For GFA or an alignment: take just what the paths or rows spell, not every walk
    #[arg(long, conflicts_with_all = NOT_FILES)]
    pub paths_only: bool,

    /// The strings that a regular expression matches as a whole
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub regex: Option<String>,

    /// As --regex, with the pattern in a file
    #[arg(long, value_name = "FILE")]
    pub regex_file: Option<PathBuf>,

    /// A reference; each contig is a language of its own
    #[arg(long, value_name = "FASTA")]
    pub reference: Option<PathBuf>,

    /// Its variants, as VCF or BCF; may be repeated
    #[arg(long, value_name = "VCF", group = "pangenome")]
    pub vcf: Vec<PathBuf>,

    /// Only this contig or part, from 1 with both ends; may be repeated for other contigs
    #[arg(long, value_name = "CONTIG[:FROM-TO]", conflicts_with_all = ["regex", "regex_file"])]
    pub region: Vec<String>,

    /// Take the reversed language, as GCSA and the paper do
    #[arg(long)]
    pub reverse: bool,

    /// The labels from least to greatest, such as TGCAN or 3,1,2 [default: by value]
    #[arg(long, value_name = "LABELS", allow_hyphen_values = true)]
    pub alphabet_order: Option<String>,

    /// Leave out alleles whose AF (or AC/AN) is below this
    #[arg(long, value_name = "AF", value_parser = values::fraction, group = "pangenome")]
    pub min_af: Option<f32>,

    /// Leave out records whose FILTER is neither PASS nor '.'
    #[arg(long, group = "pangenome")]
    pub pass_only: bool,

    /// Take only the alleles that these samples carry
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', group = "pangenome")]
    pub samples: Vec<String>,

    /// As --samples, with one name a line
    #[arg(long, value_name = "FILE", group = "pangenome")]
    pub samples_file: Option<PathBuf>,

    /// Leave out the alleles in this VCF, such as those that --dropped wrote
    #[arg(long, value_name = "VCF", group = "pangenome")]
    pub exclude: Vec<PathBuf>,

    /// Leave out and count records whose REF differs from the reference
    #[arg(long, group = "pangenome")]
    pub skip_mismatches: bool,
}

impl InputArgs {
    pub fn paths(&self) -> Vec<&Path> {
        let single = [&self.file, &self.regex_file, &self.reference, &self.samples_file]
            .into_iter()
            .flatten();
        single.chain(&self.vcf).chain(&self.exclude).map(PathBuf::as_path).collect()
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop with status 3 beyond this many states in one automaton, such as 1000000 or 500M
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub max_states: Option<u64>,

    /// Stop with status 3 beyond this memory, such as 16G [default: 90% of what the machine, job or container has left]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub max_memory: Option<u64>,
}

impl LimitArgs {
    /// The limits for the libraries. From now on, the process as a whole is held to them too.
    pub fn enforce(&self) -> Limits {
        let mut limits = Limits::new().with_backstop(memory::is_full);
        if let Some(states) = self.max_states {
            limits = limits.with_max_states(states);
        }
        if let Some(limit) = wdfa_build::MemoryLimit::of(self.max_memory) {
            memory::hold_to(limit);
            limits = limits.with_max_memory(wdfa_build::limit_on_estimates(limit.bytes()));
        }
        limits
    }
}
