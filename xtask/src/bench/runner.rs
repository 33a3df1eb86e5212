//! One row: the floor, `wdfa min`, `wdfa verify` and the peers, each in a process of its own.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};

use super::case::Case;
use super::peers;
use super::row::{Cost, Row, Run, Stats, Verdict};
use super::setup::Setup;
use crate::process::{self, Ending};

/// A run that is shorter is made three times, and the one with the median ratio to the floor counts.
const REPEAT_BELOW_SECONDS: f64 = 45.0;

pub fn run(setup: &Setup<'_>, case: Case) -> Result<Row> {
    let prepared = (case.prepare)(setup)?;
    let [output, stats, dropped, kept] =
        ["out.wdfa", "stats.json", "dropped.vcf", "kept.gfa"].map(|name| setup.scratch.join(name));
    let command = |name: &str, max_memory: u64| {
        let mut command = Command::new(&setup.wdfa);
        let threads = case.threads.unwrap_or(setup.threads);
        command.arg(name).args(["--reverse", "--quiet", &format!("--threads={threads}")]);
        // An explicit limit would tell --prune to fill it, so there only the cap from outside holds.
        command.args((!case.prunes).then(|| format!("--max-memory={max_memory}")));
        command
    };
    let mut build = command("min", case.max_memory.unwrap_or(setup.caps.memory_bytes));
    let mut verify = command("verify", setup.caps.memory_bytes);
    build.arg("-o").arg(if case.is_streamed { Path::new("-") } else { &output });
    build.arg("--stats").arg(&stats).args(case.joins.then_some("--join"));
    verify.arg("--wdfa").arg(&output);
    build.args(&prepared.input).args(case.depth.map(|depth| format!("--depth={depth}")));
    if !case.prunes {
        verify.args(&prepared.input);
    } else if prepared.is_graph {
        build.args(["--prune", "--kept"]).arg(&kept);
        verify.arg(&kept);
    } else {
        build.args(["--prune", "--dropped"]).arg(&dropped);
        verify.args(&prepared.input).arg("--exclude").arg(&dropped);
    }

    let mut result = build_once(setup, &mut build, &stats)?;
    if result.as_ref().is_ok_and(|first| first.cost.seconds < REPEAT_BELOW_SECONDS) {
        let mut runs = [
            result,
            build_once(setup, &mut build, &stats)?,
            build_once(setup, &mut build, &stats)?,
        ];
        let key = |run: &Result<Run, String>| {
            run.as_ref().map_or(f64::INFINITY, |built| built.floors().unwrap_or(built.cost.seconds))
        };
        runs.sort_by(|a, b| key(a).total_cmp(&key(b)));
        [_, result, _] = runs;
    }
    if let (Ok(built), true) = (&mut result, output.exists()) {
        let checked = process::measure(&mut verify, setup.caps, None)?;
        eprint!("{}", checked.messages());
        built.verify_seconds = Some(checked.seconds);
        built.verdict = match checked.ending {
            Ending::Exited(Some(0)) => Verdict::Accepted,
            Ending::Exited(Some(3)) | Ending::TimedOut | Ending::OutOfMemory => Verdict::Unfinished,
            _ => Verdict::Rejected,
        };
    }
    let peers = if setup.with_peers { peers::run(setup, &prepared)? } else { Vec::new() };
    Ok(Row { name: case.name, published: case.published, result, peers })
}

fn build_once(
    setup: &Setup<'_>,
    command: &mut Command,
    stats: &Path,
) -> Result<Result<Run, String>> {
    // Freeing the last run's file is no part of this one.
    let _ = std::fs::remove_file(setup.scratch.join("out.wdfa"));
    let floor_seconds = setup.floor_fasta.as_deref().map(peers::floor).transpose()?;
    let measured = process::measure(command, setup.caps, None)?;
    match measured.ending {
        Ending::Exited(Some(0)) => {}
        Ending::Exited(Some(3)) => return Ok(Err(Ending::OutOfMemory.describe())),
        Ending::Exited(Some(_)) => bail!("{command:?} failed:\n{}", measured.messages()),
        ending => return Ok(Err(ending.describe())),
    }
    let stats: Stats = serde_json::from_slice(&std::fs::read(stats)?)?;
    let cost = Cost {
        seconds: measured.seconds,
        peak_bytes: stats.peak_rss_bytes.max(measured.peak_bytes),
    };
    Ok(Ok(Run {
        cost,
        cpu_seconds: measured.cpu_seconds,
        stats,
        floor_seconds,
        verdict: Verdict::Unfinished,
        verify_seconds: None,
    }))
}
