//! `cargo xtask bench-search`: searching, aligning and mapping on one thread, beside other programs.

mod aligners;
mod bench;
mod genome;
mod layouts;
mod mapping;
mod plain_index;
mod queries;
mod sam;

use std::path::PathBuf;

use anyhow::Result;
use bench::Bench;
use clap::ValueEnum;

use crate::{data, in_checkout, process};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Exact search against a plain FM-index
    Plain,
    /// Exact search in many contigs, and among dense variants
    Layouts,
    /// Alignment, beside hisat2, Yara, strobealign and bwa where they are installed
    Align,
    /// Mapping, beside strobealign, minimap2 and bwa where they are installed
    Map,
    /// Sites of guides, and maximal matches beside bwa fastmap where it is installed
    Queries,
    /// Aligning and mapping on 1.5 Gb and on 10,000 scaffolds, joined; needs 20 GB, and runs only if named
    Genome,
}

#[derive(clap::Args)]
pub struct Args {
    /// Run only this part
    #[arg(long, value_name = "PART")]
    only: Option<Part>,

    /// Also align these real reads of chromosome 20
    #[arg(long, value_name = "FASTQ")]
    reads: Option<PathBuf>,

    /// Variants that were called from those reads, to add to wdfa's index for them
    #[arg(long, value_name = "VCF", requires = "reads")]
    calls: Option<PathBuf>,

    #[command(flatten)]
    real_pairs: mapping::calls::Args,

    /// Use the 200 kb sample instead of chromosome 20, and a hundredth of the reads
    #[arg(long)]
    quick: bool,

    /// The wdfa program [default: a fresh release build]
    #[arg(long, value_name = "FILE")]
    wdfa: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let bench = Bench {
        wdfa: process::wdfa(args.wdfa.as_deref())?,
        set: if args.quick { data::sample() } else { data::chr20(&data::default_folder())? },
        scratch: scratch.path().to_owned(),
        kept: in_checkout("target/bench-search"),
        thinning: if args.quick { 100 } else { 1 },
    };
    let wants = |part| args.only.is_none_or(|only| only == part);
    if wants(Part::Plain) {
        plain_index::run(&bench)?;
    }
    if wants(Part::Layouts) {
        layouts::run(&bench)?;
    }
    if wants(Part::Align) {
        aligners::run(&bench, args.reads.as_deref(), args.calls.as_deref())?;
    }
    if wants(Part::Map) {
        mapping::run(&bench, &args.real_pairs)?;
    }
    if wants(Part::Queries) {
        queries::run(&bench)?;
    }
    if args.only == Some(Part::Genome) {
        genome::run(&bench, args.reads.as_deref())?;
    }
    Ok(())
}
