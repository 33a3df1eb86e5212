//! Building contigs in parallel, as far as the memory allows.
//!
//! Contigs first run on *workers*, each of which has a share of the threads and the memory. A
//! contig that outgrows its share, or is too large for one, then runs alone with all of both. Contigs that
//! are to share automata take another way, in [`joined`].

mod joined;

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::error::{Error, Stop};
use crate::finished::{Finished, PeakUsage};
use crate::job::{Job, MemoryBudget, Outcome};
use crate::language::Language;
use crate::parts::{PartKey, Parts};
use crate::progress::Tracker;
use crate::record_store::RecordStore;
use crate::report::ContigReport;
use crate::settings::Settings;
use crate::totals::Totals;

/// While workers run, finished records may keep the free memory divided by this.
const RECORDS_DIVISOR_IN_PARALLEL: u64 = 8;
/// While a contig runs alone, finished records may keep the free memory divided by this.
const RECORDS_DIVISOR_ALONE: u64 = 64;

/// A job with its place in the input, and the key that it had before any pruning.
struct QueuedJob {
    number: usize,
    key: Option<PartKey>,
    job: Job,
}

/// What has become of the contigs so far.
pub(crate) struct Results {
    pub(crate) store: RecordStore,
    pub(crate) totals: Totals,
    pub(crate) has_empty_language: bool,
    /// The reports and the stops are indexed by the contig's place in the input.
    pub(crate) reports: Vec<Option<ContigReport>>,
    pub(crate) stops: Vec<Option<Stop>>,
    /// How often a group of joined contigs was cut in two, since it did not fit.
    pub(crate) groups_cut: usize,
    to_run_alone: Vec<QueuedJob>,
}

/// How the memory that the inputs leave is split between running contigs and finished records.
/// Without a limit, neither is bounded.
#[derive(Clone, Copy)]
struct MemorySplit {
    for_contigs: Option<u64>,
    for_records: u64,
}

impl MemorySplit {
    fn new(free_bytes: Option<u64>, records_divisor: u64) -> Self {
        let for_records = free_bytes.map_or(u64::MAX, |bytes| bytes / records_divisor);
        Self { for_contigs: free_bytes.map(|bytes| bytes - for_records), for_records }
    }
}

struct Scheduler<'a> {
    settings: &'a Settings,
    tracker: &'a Tracker<'a>,
    parts: Option<&'a Parts>,
    in_parallel: MemorySplit,
    alone: MemorySplit,
    results: Mutex<Results>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Builds or resumes every language, within `max_bytes` for them and all that is made of them.
pub(crate) fn build_all(
    languages: Vec<Language>,
    max_bytes: Option<u64>,
    settings: &Settings,
    tracker: &Tracker<'_>,
    parts: Option<&Parts>,
    spill_folder: PathBuf,
) -> Result<Results, Error> {
    // The inputs count as held until the end, though each is freed when its contig is finished.
    let input_bytes: u64 = languages.iter().map(Language::heap_bytes).sum();
    let free_bytes = max_bytes.map(|limit| limit.saturating_sub(input_bytes));
    let count = languages.len();
    let alone = match count {
        1 => MemorySplit { for_contigs: free_bytes, for_records: u64::MAX },
        _ => MemorySplit::new(free_bytes, RECORDS_DIVISOR_ALONE),
    };
    let results = Mutex::new(Results {
        store: RecordStore::new(spill_folder),
        totals: Totals::of([]),
        has_empty_language: false,
        reports: vec![None; count],
        stops: vec![None; count],
        groups_cut: 0,
        to_run_alone: Vec::new(),
    });
    let in_parallel = MemorySplit::new(free_bytes, RECORDS_DIVISOR_IN_PARALLEL);
    let scheduler = Scheduler { settings, tracker, parts, in_parallel, alone, results };
    let joins = settings.joins && languages.iter().all(|language| language.pangenome().is_some());
    let jobs = scheduler.queue(languages);
    if joins {
        scheduler.run_joined(jobs)?;
    } else {
        scheduler.run_apart(jobs)?;
    }
    Ok(scheduler.results.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The key of the automaton that the jobs' contigs share, if parts are kept.
fn key_of(jobs: &[QueuedJob]) -> Option<PartKey> {
    let keys: Option<Vec<PartKey>> = jobs.iter().map(|queued| queued.key).collect();
    keys.map(|keys| PartKey::of_all(&keys))
}

impl Scheduler<'_> {
    fn queue(&self, languages: Vec<Language>) -> Vec<QueuedJob> {
        let to_job = |(number, language): (usize, Language)| {
            let key = self.parts.and_then(|_| PartKey::of(&language, self.settings));
            QueuedJob {
                number,
                key,
                job: Job::new(language, self.settings, self.alone.for_contigs),
            }
        };
        languages.into_par_iter().enumerate().map(to_job).collect()
    }

    /// Gives each language an automaton of its own.
    fn run_apart(&self, jobs: Vec<QueuedJob>) -> Result<(), Error> {
        let mut unfinished = Vec::new();
        for queued in jobs {
            if !self.resume(std::slice::from_ref(&queued))? {
                unfinished.push(queued);
            }
        }
        self.run_in_groups(unfinished)?;
        self.run_alone()
    }

    /// Takes the automaton of the jobs' contigs from an earlier run. Returns whether that has left one.
    fn resume(&self, jobs: &[QueuedJob]) -> Result<bool, Error> {
        let Some((parts, key)) = self.parts.zip(key_of(jobs)) else { return Ok(false) };
        let target = self.settings.target(self.alone.for_contigs);
        let Some(finished) = parts.resume(key, target, self.settings.prunes) else {
            return Ok(false);
        };
        let number = jobs[0].number;
        self.tracker.send_done(finished.record.name(), number..number + jobs.len());
        self.add_finished(number, finished);
        self.spill_records(self.in_parallel)?;
        Ok(true)
    }

    /// Keeps a finished automaton for a later run, if it has a key.
    fn keep(
        &self,
        key: Option<PartKey>,
        finished: &Finished,
        usage: PeakUsage,
    ) -> Result<(), Error> {
        let Some((parts, key)) = self.parts.zip(key) else { return Ok(()) };
        let target = self.settings.target(self.alone.for_contigs);
        parts.keep(key, finished, self.settings.prunes.then_some(target), usage)
    }

    /// Runs the jobs, largest first, in groups whose sizes allow the same number of workers. A job
    /// that allows only one worker is left to run alone.
    fn run_in_groups(&self, mut jobs: Vec<QueuedJob>) -> Result<(), Error> {
        let size = |queued: &QueuedJob| queued.job.language().estimated_peak_bytes().max(1);
        jobs.sort_by_key(|queued| Reverse(size(queued)));
        let total_size: u64 = jobs.iter().map(size).sum();
        let workers_for = |queued: &QueuedJob| {
            let by_memory = self.in_parallel.for_contigs.unwrap_or(u64::MAX) / size(queued);
            // A contig that is most of the work is done sooner with all the threads.
            let by_work = total_size / size(queued);
            by_memory.min(by_work).clamp(1, rayon::current_num_threads() as u64) as usize
        };
        while let Some(workers) = jobs.first().map(workers_for) {
            let group_len = jobs.partition_point(|queued| workers_for(queued) == workers);
            let group: Vec<QueuedJob> = jobs.drain(..group_len).collect();
            if workers == 1 {
                lock(&self.results).to_run_alone.extend(group);
            } else {
                self.run_in_parallel(group, workers)?;
            }
        }
        Ok(())
    }

    /// Runs `jobs` on this many workers, each of which takes the next job when it is free.
    fn run_in_parallel(&self, jobs: Vec<QueuedJob>, workers: usize) -> Result<(), Error> {
        let share_bytes = self.in_parallel.for_contigs.map(|bytes| bytes / workers as u64);
        let share = MemoryBudget::Share(share_bytes);
        let workers = workers.min(jobs.len());
        let queue = Mutex::new(jobs.into_iter());
        let next_job = || lock(&queue).next();
        let work = || {
            while let Some(queued) = next_job() {
                let done =
                    self.run(queued, share).and_then(|()| self.spill_records(self.in_parallel));
                if done.is_err() {
                    // Emptying the queue lets the other workers finish what they have started, and
                    // no more.
                    lock(&queue).by_ref().for_each(drop);
                    return done;
                }
            }
            Ok(())
        };

        // Each worker has its own pool. In a shared pool, a waiting thread would start further
        // contigs, and so take further memory.
        let threads = rayon::current_num_threads();
        let new_pool = |worker| {
            // Adding the worker's number spreads the remainder, so that the pools sum to `threads`.
            let pool_threads = (threads + worker) / workers;
            ThreadPoolBuilder::new().num_threads(pool_threads).build().map_err(Error::threads)
        };
        let pools: Vec<_> = (0..workers).map(new_pool).collect::<Result<_, _>>()?;
        std::thread::scope(|scope| {
            let mut running = Vec::new();
            for pool in &pools {
                let worker =
                    std::thread::Builder::new().spawn_scoped(scope, move || pool.install(work));
                running.push(worker.map_err(Error::threads)?);
            }
            let mut outcomes = running.into_iter().map(|worker| worker.join());
            outcomes.try_for_each(|outcome| {
                outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    /// Runs the remaining jobs one after another, each with all the threads and memory.
    fn run_alone(&self) -> Result<(), Error> {
        let jobs = std::mem::take(&mut lock(&self.results).to_run_alone);
        for queued in jobs {
            self.spill_records(self.alone)?;
            self.run(queued, MemoryBudget::Whole(self.alone.for_contigs))?;
        }
        Ok(())
    }

    /// Runs one job and records its outcome.
    fn run(&self, mut queued: QueuedJob, memory: MemoryBudget) -> Result<(), Error> {
        let numbers = queued.number..queued.number + 1;
        let mut reporter = self.tracker.reporter(queued.job.language().name(), numbers);
        match queued.job.run(self.settings, memory, &mut reporter)? {
            Outcome::Finished(finished) => {
                self.keep(queued.key, &finished, queued.job.peak_usage())?;
                self.add_finished(queued.number, *finished);
            }
            Outcome::Stopped(stop) => lock(&self.results).stops[queued.number] = Some(*stop),
            Outcome::NeedsMoreMemory => lock(&self.results).to_run_alone.push(queued),
        }
        Ok(())
    }

    /// Adds an automaton whose first contig has this number.
    fn add_finished(&self, number: usize, Finished { record, reports }: Finished) {
        let mut results = lock(&self.results);
        results.totals.add(&record);
        results.has_empty_language |= record.automaton().accepting_states().next().is_none();
        for (slot, report) in results.reports[number..].iter_mut().zip(reports) {
            *slot = Some(report);
        }
        results.store.put(number, record);
    }

    /// Moves finished records to the temporary file until the rest fit their part of `split`.
    fn spill_records(&self, split: MemorySplit) -> Result<(), Error> {
        let store = &mut lock(&self.results).store;
        store.shrink_to(split.for_records).map_err(Error::writing(store.folder()))
    }
}
