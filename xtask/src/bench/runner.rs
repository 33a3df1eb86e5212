//! One row: the floor, `wdfa min`, `wdfa verify` and the peers, each in a process of its own.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use serde::Deserialize;

use super::cases::Case;
use super::paper;
use super::peers::{self, Peer};
use crate::process::{self, Caps, Ending};

/// A run that is shorter is made three times, and the one with the median ratio to the floor counts.
const REPEAT_BELOW_SECONDS: f64 = 45.0;
const ENGINE_PHASES: [&str; 4] = ["seed", "load", "grow", "encode"];

pub struct Runner<'a> {
    pub wdfa: PathBuf,
    pub scratch: &'a Path,
    pub caps: Caps,
    pub threads: usize,
    pub floor_fasta: Option<PathBuf>,
    pub with_peers: bool,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: u64,
}

/// What `wdfa min --stats` writes.
#[derive(Deserialize)]
pub struct Stats {
    pub min_dfa_states: u64,
    pub min_dfa_edges: u64,
    pub states: u64,
    pub edges: u64,
    pub increase_percent: f64,
    pub variants_pruned: u64,
    peak_rss_bytes: u64,
    phases: BTreeMap<String, f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    Rejected,
    Unfinished,
}

pub struct Built {
    pub cost: Cost,
    pub stats: Stats,
    pub floor_seconds: Option<f64>,
    pub verdict: Verdict,
}

pub struct Row {
    pub name: String,
    pub published: Option<(&'static paper::Row, bool)>,
    /// Or why it did not finish.
    pub result: Result<Built, String>,
    pub peers: Vec<Peer>,
}

impl Built {
    pub fn floors(&self) -> Option<f64> {
        self.floor_seconds.map(|floor| self.cost.seconds / floor)
    }

    pub fn engine_seconds(&self) -> f64 {
        ENGINE_PHASES.iter().filter_map(|&phase| self.stats.phases.get(phase)).sum()
    }
}

impl Runner<'_> {
    pub fn describe(ending: Ending) -> String {
        match ending {
            Ending::TimedOut => "timeout".into(),
            Ending::OutOfMemory => "memory cap".into(),
            Ending::Exited(Some(status)) => format!("status {status}"),
            _ => "killed".into(),
        }
    }

    pub fn to_automaton(&self, input: &[OsString]) -> Result<PathBuf> {
        let path = self.scratch.join("input.automaton");
        process::output(Command::new(&self.wdfa).arg("convert").args(input).arg("-o").arg(&path))?;
        Ok(path)
    }

    pub fn run(&self, case: Case) -> Result<Row> {
        let prepared = (case.prepare)(self)?;
        let [output, stats, dropped] =
            ["out.wdfa", "stats.json", "dropped.vcf"].map(|name| self.scratch.join(name));
        let command = |name: &str| {
            let mut command = Command::new(&self.wdfa);
            let threads = case.threads.unwrap_or(self.threads);
            command.arg(name).args(&prepared.input).args([
                "--reverse",
                "--quiet",
                &format!("--threads={threads}"),
            ]);
            // An explicit limit would tell --prune to fill it, so there only the cap from outside holds.
            command
                .args((!case.prunes).then(|| format!("--max-memory={}", self.caps.memory_bytes)));
            command
        };
        let (mut build, mut verify) = (command("min"), command("verify"));
        build.arg("-o").arg(&output).arg("--stats").arg(&stats);
        verify.arg("--wdfa").arg(&output);
        if case.prunes {
            build.args(["--prune", "--dropped"]).arg(&dropped);
            verify.arg("--exclude").arg(&dropped);
        }

        let mut result = self.build(&mut build, &stats)?;
        if result.as_ref().is_ok_and(|first| first.cost.seconds < REPEAT_BELOW_SECONDS) {
            let mut runs =
                [result, self.build(&mut build, &stats)?, self.build(&mut build, &stats)?];
            let key = |run: &Result<Built, String>| {
                run.as_ref()
                    .map_or(f64::INFINITY, |built| built.floors().unwrap_or(built.cost.seconds))
            };
            runs.sort_by(|a, b| key(a).total_cmp(&key(b)));
            [_, result, _] = runs;
        }
        if let (Ok(built), true) = (&mut result, output.exists()) {
            let checked = process::measure(&mut verify, self.caps, None)?;
            eprint!("{}", checked.messages());
            built.verdict = match checked.ending {
                Ending::Exited(Some(0)) => Verdict::Accepted,
                Ending::Exited(Some(3)) | Ending::TimedOut | Ending::OutOfMemory => {
                    Verdict::Unfinished
                }
                _ => Verdict::Rejected,
            };
        }
        let peers = if self.with_peers { peers::run(self, &prepared)? } else { Vec::new() };
        Ok(Row { name: case.name, published: case.published, result, peers })
    }

    fn build(&self, command: &mut Command, stats: &Path) -> Result<Result<Built, String>> {
        // Freeing the last run's file is no part of this one.
        let _ = std::fs::remove_file(self.scratch.join("out.wdfa"));
        let floor_seconds = self.floor_fasta.as_deref().map(peers::floor).transpose()?;
        let measured = process::measure(command, self.caps, None)?;
        match measured.ending {
            Ending::Exited(Some(0)) => {}
            Ending::Exited(Some(3)) => return Ok(Err(Self::describe(Ending::OutOfMemory))),
            Ending::Exited(Some(_)) => bail!("{command:?} failed:\n{}", measured.messages()),
            ending => return Ok(Err(Self::describe(ending))),
        }
        let stats: Stats = serde_json::from_slice(&std::fs::read(stats)?)?;
        let cost = Cost {
            seconds: measured.seconds,
            peak_bytes: stats.peak_rss_bytes.max(measured.peak_bytes),
        };
        Ok(Ok(Built { cost, stats, floor_seconds, verdict: Verdict::Unfinished }))
    }
}
