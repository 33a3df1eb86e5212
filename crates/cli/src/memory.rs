//! Holding the whole process to its memory limit. Only Linux tells what is in use.
//!
//! The steps that can explode estimate their memory, and stop by themselves. This is the backstop.
//! Past the limit it first asks them to stop, so that they can still name their hot spots and be
//! pruned. It ends the process only if no build has begun, or memory goes on growing.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use wdfa_build::{MemoryBound, MemoryLimit, Progress, Step};

/// Once a build has begun, the process may pass its limit by one part in this many, or by the least
/// below. That lets the steps stop in good order, and a result that is finished be written.
const GRACE_PARTS: u64 = 16;
const LEAST_GRACE_BYTES: u64 = 16 << 20;

static LIMIT: OnceLock<MemoryLimit> = OnceLock::new();
static WAS_FULL: AtomicBool = AtomicBool::new(false);
static HAS_GRACE: AtomicBool = AtomicBool::new(false);
/// The contigs being built, by their place in the input.
static AT_WORK: Mutex<BTreeMap<usize, Work>> = Mutex::new(BTreeMap::new());

struct Work {
    contig: String,
    step: Step,
}

fn at_work() -> MutexGuard<'static, BTreeMap<usize, Work>> {
    AT_WORK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A size in the kernel's status file. It allocates nothing, as memory may have run out.
fn status_bytes(key: &str) -> Option<u64> {
    let mut buffer = [0; 1 << 14];
    let len = File::open("/proc/self/status").ok()?.read(&mut buffer).ok()?;
    let mut lines = buffer[..len].split(|&byte| byte == b'\n');
    let value = lines.find_map(|line| line.strip_prefix(key.as_bytes()))?;
    Some(wdfa_io::number(wdfa_io::words(value).next()?)? * 1024)
}

pub fn peak_resident_bytes() -> Option<u64> {
    status_bytes("VmHWM:")
}

/// Sets the limit for the rest of the process's life.
pub fn hold_to(limit: MemoryLimit) {
    LIMIT.get_or_init(|| limit);
}

/// The limit that the process is held to, if it has one.
pub fn limit() -> Option<MemoryLimit> {
    LIMIT.get().copied()
}

/// By how much the process passes its limit, once it has given back what it has freed.
fn excess_bytes() -> u64 {
    let Some(limit) = LIMIT.get() else { return 0 };
    let excess = || status_bytes("RssAnon:").unwrap_or(0).saturating_sub(limit.bytes());
    if excess() == 0 {
        return 0;
    }
    wdfa_automaton::storage::return_freed_memory();
    excess()
}

/// For the steps of a build, which ask very often. The sentinel's last look may be out of date, so a
/// yes is measured again.
pub fn is_full() -> bool {
    if WAS_FULL.load(Ordering::Relaxed) {
        WAS_FULL.store(excess_bytes() > 0, Ordering::Relaxed);
    }
    WAS_FULL.load(Ordering::Relaxed)
}

/// Remembers what is being built, for [`describe_work`].
pub fn follow(progress: Progress<'_>) {
    match progress.step {
        Step::Read => HAS_GRACE.store(true, Ordering::Relaxed),
        Step::Done => drop(at_work().remove(&progress.contig_number)),
        step => {
            let work = Work { contig: progress.contig.to_owned(), step };
            at_work().insert(progress.contig_number, work);
        }
    }
}

/// Measures the process, and returns its limit if it has passed that by more than the grace allows.
/// The sentinel calls this regularly, which also keeps [`is_full`] up to date.
pub fn exceeded_limit() -> Option<u64> {
    let excess = excess_bytes();
    WAS_FULL.store(excess > 0, Ordering::Relaxed);
    let limit = LIMIT.get()?.bytes();
    let grace = (limit / GRACE_PARTS).max(LEAST_GRACE_BYTES);
    let is_tolerated = excess == 0 || (excess <= grace && HAS_GRACE.load(Ordering::Relaxed));
    (!is_tolerated).then_some(limit)
}

/// What the user must change to raise the limit.
pub fn limit_origin() -> &'static str {
    match limit().map(MemoryLimit::bound) {
        Some(MemoryBound::AddressSpace) => "a third of `ulimit -v`",
        Some(MemoryBound::ControlGroup) => {
            "90% of what the control group of this job or container has left; see --max-memory"
        }
        Some(MemoryBound::Machine) => "90% of the machine's available memory; see --max-memory",
        _ => "--max-memory",
    }
}

/// Names the running steps and their contigs, as the end of a sentence.
pub fn describe_work() -> String {
    let describe = |work: &Work| match &*work.contig {
        "" => format!("in the step '{}'", work.step.name()),
        contig => format!("in the step '{}' of contig '{contig}'", work.step.name()),
    };
    let all: Vec<String> = at_work().values().map(describe).collect();
    if all.is_empty() { String::new() } else { format!(" {}", all.join(" and ")) }
}
