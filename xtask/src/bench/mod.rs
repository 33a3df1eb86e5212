//! `cargo xtask bench-chr`.

mod cases;
mod paper;
mod peers;
mod plot;
mod report;
mod runner;
mod scale;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
pub use peers::print_floor;
use runner::{Runner, Verdict};

use crate::process::{self, Caps};
use crate::{data, in_checkout};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("suite").args(["quick", "scale", "automata", "reference", "genome"]))]
pub struct Args {
    /// Use the 200 kb sample instead of chromosome 20
    #[arg(long)]
    quick: bool,

    /// Run the large and awkward inputs of docs/performance.md; needs 22 GB and half an hour
    #[arg(long)]
    scale: bool,

    /// The paper's GCSA automata: a folder of .automaton files, or a file of `URL [SHA-256]` lines
    #[arg(long, value_name = "FOLDER|LIST")]
    automata: Option<PathBuf>,

    /// A whole genome, with a row for each chromosome
    #[arg(long, value_name = "FASTA", requires = "vcf")]
    reference: Option<PathBuf>,

    /// Its variants; may be repeated
    #[arg(long, value_name = "VCF", requires = "reference")]
    vcf: Vec<PathBuf>,

    /// Download GRCh37 and the 1000 Genomes calls, and use them as --reference and --vcf
    #[arg(long)]
    genome: bool,

    /// For a whole genome: leave out rarer alleles
    #[arg(long, value_name = "AF")]
    min_af: Option<f32>,

    /// Run only the rows whose names hold this text
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,

    /// Leave out hisat2-build and GCSA
    #[arg(long)]
    no_peers: bool,

    /// Leave out the floor, and so do without chromosome 20
    #[arg(long)]
    no_floor: bool,

    /// Threads for every program [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// Give a run a dash after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 86_400.0)]
    timeout: f64,

    /// Give a run a dash beyond this many GB [default: 90% of what is available]
    #[arg(long, value_name = "GB")]
    max_memory: Option<f64>,

    /// Write table.md, table.csv and plot.svg here [default: target/bench-chr]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,

    /// The wdfa program [default: a fresh release build]
    #[arg(long, value_name = "FILE")]
    wdfa: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| in_checkout("target/bench-chr"));
    fs::create_dir_all(&out)?;
    let scratch = tempfile::tempdir_in(std::path::absolute(&out)?)?;
    let available =
        process::kernel_bytes("/proc/meminfo", "MemAvailable:").map(|bytes| bytes / 10 * 9);
    let memory_bytes =
        args.max_memory.map(|gigabytes| (gigabytes * 1e9) as u64).or(available).unwrap_or(1 << 50);
    let floor_fasta = match args.quick {
        _ if args.no_floor => None,
        true => Some(in_checkout("data/sample.fa")),
        false => data::chr20(&data::default_folder())
            .inspect_err(|error| eprintln!("no floor: {error:#}"))
            .ok()
            .map(|set| set.reference),
    };
    let runner = Runner {
        wdfa: process::wdfa(args.wdfa.as_deref())?,
        scratch: scratch.path(),
        caps: Caps { time: Duration::try_from_secs_f64(args.timeout)?, memory_bytes },
        threads: args
            .threads
            .map_or_else(|| std::thread::available_parallelism().map(usize::from), Ok)?,
        floor_fasta,
        with_peers: !args.no_peers,
    };

    let mut rows = Vec::new();
    for case in cases::choose(args)? {
        if args.only.as_ref().is_none_or(|text| case.name.contains(text)) {
            eprintln!("running {}", case.name);
            rows.push(runner.run(case)?);
            // After each row, so that a long run that is interrupted still leaves its results.
            fs::write(out.join("table.md"), report::markdown(&rows, &runner))?;
            fs::write(out.join("table.csv"), report::csv(&rows))?;
            fs::write(out.join("plot.svg"), plot::svg(&rows))?;
        }
    }
    ensure!(!rows.is_empty(), "there is nothing to run");
    print!("{}", report::markdown(&rows, &runner));
    eprintln!("wrote table.md, table.csv and plot.svg in {}", out.display());
    let is_wrong = |row: &runner::Row| {
        row.result.as_ref().is_ok_and(|built| built.verdict == Verdict::Rejected)
    };
    ensure!(!rows.iter().any(is_wrong), "wdfa verify rejected a result");
    Ok(())
}
