//! Downloads that resume, and that take their final name only once checked.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};
use wdfa_io::Input;

const ATTEMPTS: usize = 5;
/// curl's exit statuses for a server that cannot resume, and for a transfer that broke off.
const CANNOT_RESUME: [i32; 2] = [33, 36];
const BROKE_OFF: [i32; 4] = [18, 28, 52, 56];

pub struct Remote<'a> {
    pub url: &'a str,
    pub sha256: Option<&'a str>,
}

pub fn sha256(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// Fetches each `URL [SHA-256]` line of a file.
pub fn fetch_list(list: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut lines, mut paths) = (Input::open(list)?.into_lines(), Vec::new());
    while lines.advance()? {
        let line = String::from_utf8_lossy(lines.line());
        let mut fields = line.split_whitespace();
        if let Some(url) = fields.next().filter(|url| !url.starts_with('#')) {
            paths.push(fetch(&Remote { url, sha256: fields.next() }, folder)?);
        }
    }
    Ok(paths)
}

pub fn fetch(remote: &Remote<'_>, folder: &Path) -> Result<PathBuf> {
    let name = remote.url.split(['?', '#']).next().and_then(|url| url.rsplit('/').next());
    let name = name.filter(|name| !name.is_empty() && !name.starts_with('.'));
    let name = name.with_context(|| format!("{} names no file", remote.url))?;
    let (path, partial) = (folder.join(name), folder.join(format!("{name}.partial")));
    if path.exists() && remote.sha256.is_none_or(|_| check(remote, &path).is_ok()) {
        return Ok(path);
    }
    fs::create_dir_all(folder)?;
    transfer(remote.url, &partial)?;
    if let Err(error) = check(remote, &partial) {
        fs::remove_file(&partial)?;
        return Err(error.context(format!("{} arrived damaged, and was deleted", remote.url)));
    }
    fs::rename(partial, &path)?;
    Ok(path)
}

fn transfer(url: &str, partial: &Path) -> Result<()> {
    eprintln!("getting {url}");
    for _ in 0..ATTEMPTS {
        let status = Command::new("curl")
            .args(["--fail", "--location", "--globoff", "--progress-bar", "--continue-at", "-"])
            .args(["--speed-limit", "1000", "--speed-time", "120", "--url", url, "--output"])
            .arg(partial)
            .status()
            .context("downloads need curl")?;
        match status.code().unwrap_or(-1) {
            0 => return Ok(()),
            code if CANNOT_RESUME.contains(&code) => fs::remove_file(partial)?,
            code if BROKE_OFF.contains(&code) => {}
            _ => bail!("cannot get {url}: curl ended with {status}"),
        }
    }
    bail!("cannot get {url}: it broke off {ATTEMPTS} times; run again to resume")
}

/// Without a checksum, a compressed file still has its own.
fn check(remote: &Remote<'_>, path: &Path) -> Result<()> {
    match remote.sha256 {
        Some(expected) => {
            let found = sha256(path)?;
            ensure!(found.eq_ignore_ascii_case(expected), "its SHA-256 is {found}, not {expected}");
        }
        None => drop(io::copy(Input::open(path)?.by_ref(), &mut io::sink())?),
    }
    Ok(())
}
