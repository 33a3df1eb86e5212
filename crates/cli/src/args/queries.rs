//! The arguments of `search`, `sites` and `mems`.

use std::path::PathBuf;

use clap::Args;
use wdfa_index::{Frame, Search};

use super::values;

/// Whether and how hits are located.
#[derive(Args)]
pub struct PlaceArgs {
    /// Print each hit's contig, start from 1, and strand, in place of the count
    #[arg(long)]
    pub locate: bool,

    /// For a graph: locate on 'segments', or along a path, a sample or an rGFA stable sequence
    #[arg(long, value_name = "NAME", requires = "locate")]
    pub on: Option<String>,

    /// Print at most N hits for each pattern or match
    #[arg(long, value_name = "N", requires = "locate", value_parser = values::count)]
    max_hits: Option<u64>,
}

impl PlaceArgs {
    /// `frame` is the one that `--on` names.
    pub fn apply<'a>(&self, search: Search<'a>, frame: Option<&'a Frame<'a>>) -> Search<'a> {
        let search = search.max_hits(self.max_hits.map_or(usize::MAX, |hits| hits as usize));
        frame.map_or(search, |frame| search.on(frame))
    }
}

#[derive(Args)]
pub struct SearchArgs {
    /// A .wdfa file
    pub index: PathBuf,

    /// Patterns to find [default: read standard input]
    #[arg(value_name = "PATTERN")]
    pub arguments: Vec<String>,

    /// Read patterns as lines, FASTA or FASTQ; '-' is standard input; may be repeated
    #[arg(long, value_name = "FILE")]
    pub patterns: Vec<PathBuf>,

    /// Search for the reverse complement too
    #[arg(long)]
    pub both_strands: bool,

    /// Print 1 if the pattern is a whole word of the language, and otherwise 0
    #[arg(long, conflicts_with_all = ["prefix", "locate"])]
    pub whole: bool,

    /// Print 1 if some word of the language starts with the pattern, and otherwise 0
    #[arg(long, conflicts_with = "locate")]
    pub prefix: bool,

    #[command(flatten)]
    pub places: PlaceArgs,
}

#[derive(Args)]
pub struct SitesArgs {
    /// A .wdfa file of a reference or a graph
    pub index: PathBuf,

    /// Queries without their PAM, or files of them as lines, FASTA or FASTQ [default: read standard input]
    pub queries: Vec<String>,

    /// Read queries from this file too; '-' is standard input; may be repeated
    #[arg(long, value_name = "FILE")]
    pub patterns: Vec<PathBuf>,

    /// Allow K mismatches in the query; the PAM has none
    #[arg(long, value_name = "K", default_value_t = 0)]
    pub mismatches: u32,

    /// Bases that must follow the query, such as NGG
    #[arg(long, value_name = "SEQUENCE")]
    pub pam: Option<String>,

    /// The PAM comes before the query, as for Cas12a
    #[arg(long, requires = "pam")]
    pub pam_first: bool,

    /// For a graph: place the sites along a path, a sample or an rGFA stable sequence [default: segments]
    #[arg(long, value_name = "NAME")]
    pub on: Option<String>,
}

#[derive(Args)]
pub struct MemsArgs {
    /// A .wdfa file of DNA
    pub index: PathBuf,

    /// Files of reads as FASTQ, FASTA or lines, or the reads themselves [default: read standard input]
    pub reads: Vec<String>,

    /// Read reads from this file too; '-' is standard input; may be repeated
    #[arg(long, value_name = "FILE")]
    pub patterns: Vec<PathBuf>,

    /// Leave out the matches that have fewer than L bases
    #[arg(long, value_name = "L", default_value_t = 19, value_parser = clap::value_parser!(u32).range(1..))]
    pub min_length: u32,

    #[command(flatten)]
    pub places: PlaceArgs,
}
