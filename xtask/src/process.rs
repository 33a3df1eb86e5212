//! Other programs, run under a timeout and a memory cap.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

const POLL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
pub struct Caps {
    pub time: Duration,
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(Option<i32>),
    TimedOut,
    OutOfMemory,
    /// It printed the line that it was to be stopped at.
    Stopped,
}

impl Ending {
    /// Why a run that ended so has no result.
    pub fn describe(self) -> String {
        match self {
            Self::TimedOut => "timeout".into(),
            Self::OutOfMemory => "memory cap".into(),
            Self::Exited(Some(status)) => format!("status {status}"),
            _ => "killed".into(),
        }
    }
}

pub struct Measured {
    pub ending: Ending,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub peak_bytes: u64,
    /// Each line of standard error, with its time and the peak memory by then.
    pub lines: Vec<(f64, u64, String)>,
}

impl Measured {
    pub fn messages(&self) -> String {
        self.lines.iter().map(|line| format!("{}\n", line.2)).collect()
    }
}

/// The kilobytes after `key` in one of Linux's status files, as bytes.
pub fn kernel_bytes(path: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The processor time of all the children that have ended, which only Linux tells.
fn cpu_seconds_of_children() -> Option<f64> {
    /// Linux counts these times in hundredths of a second, whatever its own clock.
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    // The children's user and system time are the 14th and the 15th field after the program's name.
    let times = stat.rsplit(')').next()?.split_whitespace().skip(13).take(2);
    let ticks: Option<f64> = times.map(|ticks| ticks.parse::<f64>().ok()).sum();
    Some(ticks? / TICKS_PER_SECOND)
}

pub fn measure(command: &mut Command, caps: Caps, stop_at: Option<&str>) -> Result<Measured> {
    let cpu_before = cpu_seconds_of_children();
    let started = Instant::now();
    let command = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().with_context(|| format!("cannot run {command:?}"))?;
    let (stderr, (sender, receiver)) = (child.stderr.take().context("no pipe")?, channel());
    std::thread::spawn(move || {
        BufReader::new(stderr)
            .split(b'\n')
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(line))
    });
    let (mut peak_bytes, mut lines) = (0, Vec::new());
    let ending = loop {
        let received = receiver.recv_timeout(POLL);
        let now = kernel_bytes(&format!("/proc/{}/status", child.id()), "VmHWM:");
        peak_bytes = peak_bytes.max(now.unwrap_or(0));
        match received {
            Ok(line) => lines.push((
                started.elapsed().as_secs_f64(),
                peak_bytes,
                String::from_utf8_lossy(&line).into_owned(),
            )),
            Err(RecvTimeoutError::Disconnected) => break Ending::Exited(child.wait()?.code()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if stop_at.zip(lines.last()).is_some_and(|(text, line)| line.2.contains(text)) {
            break Ending::Stopped;
        } else if started.elapsed() > caps.time {
            break Ending::TimedOut;
        } else if peak_bytes > caps.memory_bytes {
            break Ending::OutOfMemory;
        }
    };
    let seconds = started.elapsed().as_secs_f64();
    child.kill()?;
    child.wait()?;
    let cpu_seconds = cpu_seconds_of_children().zip(cpu_before).map(|(now, before)| now - before);
    Ok(Measured { ending, seconds, cpu_seconds, peak_bytes, lines })
}

/// The standard output of a command that must succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

pub fn is_on_path(program: &str) -> bool {
    std::env::var_os("PATH")
        .is_some_and(|all| std::env::split_paths(&all).any(|folder| folder.join(program).is_file()))
}

/// The given `wdfa`, or else a fresh release build.
pub fn wdfa(given: Option<&Path>) -> Result<PathBuf> {
    if let Some(path) = given {
        return Ok(std::path::absolute(path)?);
    }
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args([
        "build",
        "--release",
        "--package",
        "wdfa",
        "--message-format",
        "json-render-diagnostics",
    ]);
    let messages = output(cargo.current_dir(crate::in_checkout("xtask")).stderr(Stdio::inherit()))?;
    let executable = |line: &str| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into())
    };
    messages.lines().rev().find_map(executable).context("cargo built no wdfa")
}
