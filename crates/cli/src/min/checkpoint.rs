//! Finished contigs, kept in `OUT.parts` until the whole output is in place.
//!
//! A part is named by a hash of all that decides its bytes, so a stale one is never found.

use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use wdfa_automaton::Archive;
use wdfa_automaton::input::Input;
use xxhash_rust::xxh3::Xxh3;

use super::build::{Builder, Finished};
use super::findings::Findings;
use crate::args::MinArgs;
use crate::failure::{Failure, Outcome};
use crate::language::Language;
use crate::metadata::Attached;
use crate::output::{self, Outputs};

const EXTENSION: &str = "part";

pub struct Checkpoint {
    folder: PathBuf,
    resumed: AtomicU64,
}

pub fn key(language: &Language, builder: &Builder<'_>) -> Option<u128> {
    let (Language::Contig(pangenome), args) = (language, builder.args) else { return None };
    let mut hasher = Xxh3::new();
    (env!("CARGO_PKG_VERSION"), pangenome, args.input.reverse, &args.input.alphabet_order)
        .hash(&mut hasher);
    (builder.with_samples, args.sample_rate, args.hotspots.is_some()).hash(&mut hasher);
    Some(hasher.digest128())
}

impl Checkpoint {
    pub fn beside(output: &Path) -> Option<Self> {
        let mut folder = output.as_os_str().to_owned();
        folder.push(".parts");
        (!output::is_stream(output))
            .then(|| Self { folder: folder.into(), resumed: AtomicU64::new(0) })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn resumed(&self) -> u64 {
        self.resumed.load(Ordering::Relaxed)
    }

    /// The part with this key, if it is whole and these arguments would build the same.
    pub fn resume(&self, key: u128, args: &MinArgs) -> Option<Finished> {
        let mut record =
            Archive::read(Input::open(self.path(key)).ok()?).ok()?.into_records().pop()?;
        let findings = Findings::of(&record)?;
        record.detach(Findings::TAG);
        let fits =
            args.limits.max_states.is_none_or(|limit| record.automaton().state_count() <= limit);
        (fits && findings.was_pruned_as(args)).then(|| {
            self.resumed.fetch_add(1, Ordering::Relaxed);
            Finished { record, findings }
        })
    }

    pub fn keep(&self, key: u128, finished: &Finished) -> Outcome<()> {
        fs::create_dir_all(&self.folder)
            .map_err(|error| Failure::writing(self.folder.display(), &error))?;
        let (mut record, mut outputs) = (finished.record.clone(), Outputs::scratch());
        finished.findings.attach(&mut record);
        outputs.write(&self.path(key), |output| Archive::new(vec![record]).write(output))?;
        outputs.commit()
    }

    /// Deletes the parts, those that a killed run left half written, and the folder if that is all.
    pub fn remove(self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(&format!(".{EXTENSION}")) || name.starts_with(output::ASIDE_PREFIX) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let _ = fs::remove_dir(&self.folder);
    }

    fn path(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{key:032x}.{EXTENSION}"))
    }
}
