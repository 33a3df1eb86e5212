//! `cargo xtask bench-chr`.
//!
//! Imports run one way. A [`setup`] says where and how programs run. A [`case`] is a row to measure,
//! and [`headline`], [`bubbles`], [`scale`], [`genome`], [`explosive`] and [`suites`] list the cases. The [`runner`]
//! measures each, with its [`peers`], as a [`row`], which [`report`] and [`plot`] show beside the [`paper`]'s.

mod args;
mod bubbles;
mod case;
mod explosive;
mod genome;
mod headline;
mod paper;
mod peers;
mod plot;
mod report;
mod row;
mod runner;
mod scale;
mod setup;
mod suites;

use std::fs;
use std::time::Duration;

use anyhow::{Result, ensure};
pub use args::Args;
pub use case::DEPTH;
pub use headline::{paralog_variants, typical_and_paralogs};
#[cfg(target_os = "linux")]
pub use peers::snp_list;
pub use peers::{floor, print_floor};
use row::{Row, Verdict};
use setup::Setup;

use crate::process::{self, Caps};
use crate::{data, in_checkout};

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
    let setup = Setup {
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
    for case in suites::choose(args)? {
        if args.only.as_ref().is_none_or(|text| case.name.contains(text)) {
            eprintln!("running {}", case.name);
            rows.push(runner::run(&setup, case)?);
            // After each row, so that a long run that is interrupted still leaves its results.
            fs::write(out.join("table.md"), report::markdown(&rows, &setup))?;
            fs::write(out.join("table.csv"), report::csv(&rows))?;
            fs::write(out.join("plot.svg"), plot::svg(&rows))?;
        }
    }
    ensure!(!rows.is_empty(), "there is nothing to run");
    print!("{}", report::markdown(&rows, &setup));
    eprintln!("wrote table.md, table.csv and plot.svg in {}", out.display());
    let is_wrong =
        |row: &Row| row.result.as_ref().is_ok_and(|run| run.verdict == Verdict::Rejected);
    ensure!(!rows.iter().any(is_wrong), "wdfa verify rejected a result");
    Ok(())
}
