//! Finished contigs, kept in a folder so that a later run can resume from them.
//!
//! A *part* is a `.wdfa` file of one contig. It is named by a hash of all that decides its bytes
//! apart from pruning, so a stale one is never found. Its own section tells how it was pruned.

use std::fs;
use std::hash::Hash;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Archive, Tag};
use wdfa_io::{Input, PendingFile};
use wdfa_min::Engine;
use xxhash_rust::xxh3::Xxh3;

use crate::error::Error;
use crate::job::{Finished, PeakUsage};
use crate::language::Language;
use crate::report::ContigReport;
use crate::section::Section;
use crate::settings::{Settings, Target};

const EXTENSION: &str = ".part";

/// The folder, which one run has to itself.
#[derive(Debug)]
pub(crate) struct Parts {
    folder: PathBuf,
    /// It is never committed, and only serves as a lock.
    _lock: PendingFile,
}

/// The name of a part.
#[derive(Clone, Copy)]
pub(crate) struct PartKey(u128);

/// The section that only parts have.
#[derive(Serialize, Deserialize)]
struct PartInfo {
    report: ContigReport,
    /// The goal, if the contig was built with pruning.
    pruned_for: Option<Target>,
    demand: PeakUsage,
}

impl Section for PartInfo {
    const TAG: Tag = *b"PART";
}

impl PartKey {
    /// Only the contigs of a reference are kept.
    pub(crate) fn of(language: &Language, settings: &Settings) -> Option<Self> {
        let mut hasher = Xxh3::new();
        env!("CARGO_PKG_VERSION").hash(&mut hasher);
        language.pangenome()?.hash(&mut hasher);
        language.orientation.hash(&mut hasher);
        (settings.sample_rate, settings.lists_hot_spots).hash(&mut hasher);
        // The engines build the same, but not in the same memory.
        (settings.engine == Engine::General).hash(&mut hasher);
        Some(Self(hasher.digest128()))
    }
}

impl PartInfo {
    /// Whether a fresh run would give the same contig.
    fn would_repeat(&self, target: Target, prunes: bool) -> bool {
        if prunes && self.pruned_for == Some(target) {
            return true;
        }
        if !self.report.dropped().is_empty() {
            // It was pruned, and for something else.
            return false;
        }
        if target.max_states.is_some_and(|limit| self.demand.states > limit) {
            // A fresh run would stop, or prune.
            return false;
        }
        if !prunes {
            // Too little memory could only make a fresh run fail, which is no result to match.
            return true;
        }
        match target.max_bytes {
            Some(limit) => self.demand.bytes <= limit,
            // With no limit at all, pruning starts at the alarm.
            None => target.is_explicit() || !self.demand.alarm_rang,
        }
    }
}

impl Parts {
    pub(crate) fn claim(folder: &Path) -> Result<Self, Error> {
        let claim = PendingFile::claim(folder).map_err(Error::writing(folder))?;
        Ok(Self { folder: folder.to_owned(), _lock: claim })
    }

    /// The part with this key, if it is undamaged and a fresh run would build the same.
    pub(crate) fn resume(&self, key: PartKey, target: Target, prunes: bool) -> Option<Finished> {
        let archive = Archive::read_copy(Input::open(self.path(key)).ok()?).ok()?;
        let mut record = archive.into_records().pop()?;
        let info = PartInfo::read_from(&record)?;
        if !info.would_repeat(target, prunes) {
            return None;
        }
        record.detach(PartInfo::TAG);
        let mut report = info.report;
        report.was_resumed = true;
        Some(Finished { record, report })
    }

    pub(crate) fn keep(
        &self,
        key: PartKey,
        finished: &Finished,
        pruned_for: Option<Target>,
        demand: PeakUsage,
    ) -> Result<(), Error> {
        let mut record = finished.record.clone();
        PartInfo { report: finished.report.clone(), pruned_for, demand }.attach_to(&mut record);
        fs::create_dir_all(&self.folder).map_err(Error::writing(&self.folder))?;
        let path = self.path(key);
        // A part has checksums and can be made again, so it need not reach the disk first.
        let write = || {
            let mut file = PendingFile::claim(&path)?;
            let mut output = BufWriter::new(&mut file);
            Archive::new(vec![record]).write(&mut output)?;
            output.flush()?;
            drop(output);
            file.commit()
        };
        write().map_err(Error::writing(&path))
    }

    /// Deletes the parts, those that a killed run left half written, and the folder if that is all.
    pub(crate) fn remove(self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let name = PendingFile::destination_name(&name).unwrap_or(&name);
            let stem = name.strip_suffix(EXTENSION).unwrap_or_default();
            if stem.len() == 32 && stem.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }

    fn path(&self, PartKey(hash): PartKey) -> PathBuf {
        self.folder.join(format!("{hash:032x}{EXTENSION}"))
    }
}
