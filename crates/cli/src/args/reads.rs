//! The arguments of the commands that place reads.

use std::path::PathBuf;

use clap::Args;
use wdfa_index::ReadGroup;

use super::values::{self, Differences};

#[derive(Args)]
pub struct AlignArgs {
    /// A .wdfa file that was built with --reference, or from GFA
    pub index: PathBuf,

    /// Reads as FASTQ, FASTA or lines, compressed or not; '-' is standard input
    #[arg(required = true)]
    pub reads: Vec<PathBuf>,

    /// Allow K substitutions, insertions and deletions: a number, or a share of each read's length [default: 4%]
    #[arg(long, value_name = "K", value_parser = values::differences)]
    pub edits: Option<Differences>,

    /// Allow K substitutions, and no insertion or deletion: a number, or a share such as 6%
    #[arg(long, value_name = "K", value_parser = values::differences, conflicts_with = "edits")]
    pub mismatches: Option<Differences>,

    /// Report every locus within K, the further ones as secondary records
    #[arg(long)]
    pub all: bool,

    /// Take a read whose K would need too long a search as unaligned, and go on
    #[arg(long)]
    pub keep_going: bool,

    #[command(flatten)]
    pub records: RecordArgs,
}

#[derive(Args)]
pub struct MapArgs {
    /// A .wdfa file that was built with --reference, or from GFA
    pub index: PathBuf,

    /// Reads as FASTQ, FASTA or lines, compressed or not; '-' is standard input
    pub reads: PathBuf,

    /// Their mates, in the same order
    pub mates: Option<PathBuf>,

    /// READS has pairs: each read is followed by its mate
    #[arg(long, short = 'p', conflicts_with = "mates")]
    pub interleaved: bool,

    #[command(flatten)]
    pub records: RecordArgs,
}

#[derive(Args)]
pub struct RecordArgs {
    /// Write no records for unaligned reads, unless their mates are mapped
    #[arg(long)]
    pub aligned_only: bool,

    /// Add this header line, such as '@RG\tID:lane1\tSM:sample', and its ID to each record
    #[arg(long, short = 'R', value_name = "LINE")]
    pub read_group: Option<ReadGroup>,

    /// Copy the SAM tags that follow a read's name, such as CB:Z:ACGT, to its records
    #[arg(long, short = 'C')]
    pub copy_tags: bool,

    /// Write here: BAM if the name ends in .bam, and otherwise SAM or GAF; '-' is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    pub output: PathBuf,
}
