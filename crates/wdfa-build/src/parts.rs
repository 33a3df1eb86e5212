//! Finished contigs, kept in a folder so that a later run can resume from them.
//!
//! A *part* is a `.wdfa` file of one contig. The file's name is a hash of all that decides its
//! bytes apart from pruning, so a stale part is never found. An extra section records how it was
//! pruned.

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
/// The hexadecimal digits of a [`PartKey`] in a file's name.
const KEY_DIGITS: usize = 32;

/// The folder of parts, locked against other runs.
#[derive(Debug)]
pub(crate) struct Parts {
    folder: PathBuf,
    /// A pending file that is never committed, and serves only as the lock.
    _lock: PendingFile,
}

/// The hash that names a part.
#[derive(Clone, Copy)]
pub(crate) struct PartKey(u128);

/// The section that only parts have, which tells whether a later run may reuse the part.
#[derive(Serialize, Deserialize)]
struct PartInfo {
    report: ContigReport,
    /// The limits that the contig was pruned to fit, if it was built with pruning.
    pruned_for: Option<Target>,
    #[serde(rename = "demand")]
    peak_usage: PeakUsage,
}

impl Section for PartInfo {
    const TAG: Tag = *b"PART";
}

impl PartKey {
    /// The key of a language's part. Returns `None` unless the language is a contig of a reference,
    /// since no other kind is kept.
    pub(crate) fn of(language: &Language, settings: &Settings) -> Option<Self> {
        let mut hasher = Xxh3::new();
        env!("CARGO_PKG_VERSION").hash(&mut hasher);
        language.pangenome()?.hash(&mut hasher);
        language.orientation.hash(&mut hasher);
        (settings.sample_rate, settings.depth, settings.lists_hot_spots).hash(&mut hasher);
        // The engines take different memory, so they may prune differently. With a depth, they also
        // start from different trees.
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
            // The part was pruned for another target, or this run does not prune.
            return false;
        }
        if target.max_states.is_some_and(|limit| self.peak_usage.states > limit) {
            // A fresh run would stop, or prune.
            return false;
        }
        if !prunes {
            // Too little memory could only make a fresh run fail, which is no result to match.
            return true;
        }
        match target.max_bytes {
            Some(limit) => self.peak_usage.bytes <= limit,
            // With no limit at all, pruning starts at the alarm.
            None => target.is_explicit() || !self.peak_usage.alarm_rang,
        }
    }
}

impl Parts {
    /// Locks `folder`, which is made only when the first part is kept.
    pub(crate) fn claim(folder: &Path) -> Result<Self, Error> {
        let lock = PendingFile::claim(folder).map_err(Error::writing(folder))?;
        Ok(Self { folder: folder.to_owned(), _lock: lock })
    }

    /// Reads the part with this key, if it is undamaged and a fresh run would build the same.
    pub(crate) fn resume(&self, key: PartKey, target: Target, prunes: bool) -> Option<Finished> {
        let input = Input::open(self.path(key)).ok()?;
        let archive = Archive::read_copy(input).ok()?;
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

    /// Writes a finished contig as the part with this key.
    pub(crate) fn keep(
        &self,
        key: PartKey,
        finished: &Finished,
        pruned_for: Option<Target>,
        peak_usage: PeakUsage,
    ) -> Result<(), Error> {
        let mut record = finished.record.clone();
        let info = PartInfo { report: finished.report.clone(), pruned_for, peak_usage };
        info.attach_to(&mut record);
        fs::create_dir_all(&self.folder).map_err(Error::writing(&self.folder))?;
        let path = self.path(key);
        // The file is not synced: a part has checksums, and a damaged one is simply built again.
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

    /// Deletes the parts, including any that a killed run left half written, and then the folder if
    /// it is empty.
    pub(crate) fn remove(self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let name = PendingFile::destination_name(&name).unwrap_or(&name);
            let stem = name.strip_suffix(EXTENSION).unwrap_or_default();
            if stem.len() == KEY_DIGITS && stem.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }

    fn path(&self, PartKey(hash): PartKey) -> PathBuf {
        self.folder.join(format!("{hash:0KEY_DIGITS$x}{EXTENSION}"))
    }
}
