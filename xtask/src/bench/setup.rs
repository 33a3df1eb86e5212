//! Where and how the programs of a benchmark run.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::process::{self, Caps};

pub struct Setup<'a> {
    pub wdfa: PathBuf,
    pub scratch: &'a Path,
    pub caps: Caps,
    pub threads: usize,
    pub floor_fasta: Option<PathBuf>,
    pub with_peers: bool,
}

impl Setup<'_> {
    pub fn to_automaton(&self, input: &[OsString]) -> Result<PathBuf> {
        let path = self.scratch.join("input.automaton");
        process::output(Command::new(&self.wdfa).arg("convert").args(input).arg("-o").arg(&path))?;
        Ok(path)
    }
}
