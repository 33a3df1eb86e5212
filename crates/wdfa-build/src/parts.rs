//! Finished automata, kept in a folder so that a later run can resume from them.
//!
//! A *part* is a `.wdfa` archive of one contig, or of some that are joined. Its key is a hash of all that decides
//! its bytes apart from pruning, so a stale part is never found. An extra section records how it was pruned.

use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Archive, Tag};
use wdfa_io::PendingFile;
use wdfa_min::Engine;
use xxhash_rust::xxh3::Xxh3;

use crate::error::Error;
use crate::finished::{Finished, PeakUsage};
use crate::language::Language;
use crate::part_log::PartLog;
use crate::report::ContigReport;
use crate::section::Section;
use crate::settings::{Settings, Target};

const LOG_NAME: &str = "finished.part";

/// The folder of parts, locked against other runs.
#[derive(Debug)]
pub(crate) struct Parts {
    folder: PathBuf,
    log: Mutex<PartLog>,
    /// A pending file that is never committed, and serves only as the lock.
    _lock: PendingFile,
}

/// The hash that names a part.
#[derive(Clone, Copy)]
pub(crate) struct PartKey(u128);

/// The section that only parts have, which tells whether a later run may reuse the part.
#[derive(Serialize, Deserialize)]
struct PartInfo {
    reports: Vec<ContigReport>,
    /// The limits that the contig was pruned to fit, if it was built with pruning.
    pruned_for: Option<Target>,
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

    /// The key of the automaton that contigs with these keys share. For one contig, it is that contig's.
    pub(crate) fn of_all(keys: &[Self]) -> Self {
        if let &[only] = keys {
            return only;
        }
        let mut hasher = Xxh3::new();
        keys.iter().for_each(|key| key.0.hash(&mut hasher));
        Self(hasher.digest128())
    }
}

impl PartInfo {
    /// Whether a fresh run would give the same contig.
    fn would_repeat(&self, target: Target, prunes: bool) -> bool {
        if prunes && self.pruned_for == Some(target) {
            return true;
        }
        if self.reports.iter().any(|report| !report.dropped().is_empty()) {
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
        let log = Mutex::new(PartLog::open(folder.join(LOG_NAME)));
        Ok(Self { folder: folder.to_owned(), log, _lock: lock })
    }

    /// Reads the part with this key, if it is undamaged and a fresh run would build the same.
    pub(crate) fn resume(&self, key: PartKey, target: Target, prunes: bool) -> Option<Finished> {
        let mut record = self.log().read(key.0)?.into_records().pop()?;
        let info = PartInfo::read_from(record.attachments())?;
        if !info.would_repeat(target, prunes) {
            return None;
        }
        record.detach(PartInfo::TAG);
        let mut reports = info.reports;
        reports.iter_mut().for_each(|report| report.was_resumed = true);
        Some(Finished { record, reports })
    }

    /// Writes a finished automaton as the part with this key.
    pub(crate) fn keep(
        &self,
        key: PartKey,
        finished: &Finished,
        pruned_for: Option<Target>,
        peak_usage: PeakUsage,
    ) -> Result<(), Error> {
        let mut record = finished.record.clone();
        let info = PartInfo { reports: finished.reports.clone(), pruned_for, peak_usage };
        info.attach_to(&mut record);
        let mut log = self.log();
        let appended = log.append(key.0, &Archive::new(vec![record]));
        appended.map_err(Error::writing(log.path()))
    }

    /// Deletes the parts, and then the folder if it is empty.
    pub(crate) fn remove(self) {
        let _ = fs::remove_file(self.log().path());
        let _ = fs::remove_dir(&self.folder);
    }

    fn log(&self) -> MutexGuard<'_, PartLog> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
