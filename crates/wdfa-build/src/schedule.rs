//! Building contigs side by side, as far as the memory allows.
//!
//! Contigs first run in *lanes*, each with a share of the threads and the memory. One that outgrows
//! its share, or is too large for one, then runs alone with all of both.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::ThreadPoolBuilder;

use crate::error::{Error, Stop};
use crate::job::{Ending, Finished, Job, Memory};
use crate::language::Language;
use crate::metadata::Totals;
use crate::parts::{Key, Parts};
use crate::progress::Tracker;
use crate::report::ContigReport;
use crate::settings::Settings;
use crate::shelf::Shelf;

/// Finished contigs may keep one part in this many of the memory, while lanes run.
const SHELF_BESIDE_LANES: u64 = 8;
/// And one part in this many, while a contig runs alone.
const SHELF_BESIDE_ONE: u64 = 64;

/// A job with its place in the input, and the key that it had before any pruning.
struct Entry {
    number: usize,
    key: Option<Key>,
    job: Job,
}

/// What has become of the contigs so far.
pub(crate) struct Results {
    pub(crate) shelf: Shelf,
    pub(crate) totals: Totals,
    pub(crate) has_empty_language: bool,
    /// Both are by the contig's place in the input.
    pub(crate) reports: Vec<Option<ContigReport>>,
    pub(crate) stops: Vec<Option<Stop>>,
    to_run_alone: Vec<Entry>,
}

/// How the memory that the inputs leave is divided. There is none to divide without a limit.
#[derive(Clone, Copy)]
struct Division {
    for_contigs: Option<u64>,
    for_shelf: u64,
}

impl Division {
    fn new(free_bytes: Option<u64>, shelf_parts: u64) -> Self {
        let for_shelf = free_bytes.map_or(u64::MAX, |bytes| bytes / shelf_parts);
        Self { for_contigs: free_bytes.map(|bytes| bytes - for_shelf), for_shelf }
    }
}

struct Scheduler<'a> {
    settings: &'a Settings,
    tracker: &'a Tracker<'a>,
    parts: Option<&'a Parts>,
    in_lanes: Division,
    alone: Division,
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
    shelf_folder: PathBuf,
) -> Result<Results, Error> {
    // The inputs are charged to the end, though each is freed when its contig is finished.
    let input_bytes: u64 = languages.iter().map(Language::heap_bytes).sum();
    let free_bytes = max_bytes.map(|limit| limit.saturating_sub(input_bytes));
    let count = languages.len();
    let alone = match count {
        1 => Division { for_contigs: free_bytes, for_shelf: u64::MAX },
        _ => Division::new(free_bytes, SHELF_BESIDE_ONE),
    };
    let results = Mutex::new(Results {
        shelf: Shelf::new(count, shelf_folder),
        totals: Totals::of([]),
        has_empty_language: false,
        reports: vec![None; count],
        stops: vec![None; count],
        to_run_alone: Vec::new(),
    });
    let in_lanes = Division::new(free_bytes, SHELF_BESIDE_LANES);
    let scheduler = Scheduler { settings, tracker, parts, in_lanes, alone, results };
    let unfinished = scheduler.resume(languages)?;
    scheduler.run_in_lanes(unfinished)?;
    scheduler.run_alone()?;
    Ok(scheduler.results.into_inner().unwrap_or_else(PoisonError::into_inner))
}

impl Scheduler<'_> {
    /// Takes what an earlier run has finished, and returns the rest.
    fn resume(&self, languages: Vec<Language>) -> Result<Vec<Entry>, Error> {
        let room = self.alone.for_contigs;
        let goal = self.settings.goal(room);
        let mut unfinished = Vec::new();
        for (number, language) in languages.into_iter().enumerate() {
            let key = self.parts.and_then(|_| Key::of(&language, self.settings));
            let part = self.parts.zip(key);
            match part.and_then(|(parts, key)| parts.resume(key, goal, self.settings.prunes)) {
                Some(finished) => {
                    self.tracker.tell_done(language.name(), number);
                    self.shelve(number, finished);
                    self.shrink_shelf(self.in_lanes)?;
                }
                None => {
                    let job = Job::new(language, self.settings, room);
                    unfinished.push(Entry { number, key, job });
                }
            }
        }
        Ok(unfinished)
    }

    /// Runs the largest first, in groups that can have equally many lanes.
    fn run_in_lanes(&self, mut entries: Vec<Entry>) -> Result<(), Error> {
        let size = |entry: &Entry| entry.job.language().usual_peak_bytes().max(1);
        entries.sort_by_key(|entry| Reverse(size(entry)));
        let total_size: u64 = entries.iter().map(size).sum();
        let lanes_for = |entry: &Entry| {
            let by_memory = self.in_lanes.for_contigs.unwrap_or(u64::MAX) / size(entry);
            // A contig that is most of the work is done sooner with all the threads.
            let by_work = total_size / size(entry);
            by_memory.min(by_work).clamp(1, rayon::current_num_threads() as u64) as usize
        };
        while let Some(lanes) = entries.first().map(lanes_for) {
            let group_len = entries.partition_point(|entry| lanes_for(entry) == lanes);
            let group: Vec<Entry> = entries.drain(..group_len).collect();
            if lanes == 1 {
                lock(&self.results).to_run_alone.extend(group);
            } else {
                self.run_side_by_side(group, lanes)?;
            }
        }
        Ok(())
    }

    fn run_side_by_side(&self, entries: Vec<Entry>, lanes: usize) -> Result<(), Error> {
        let share = Memory::Share(self.in_lanes.for_contigs.map(|bytes| bytes / lanes as u64));
        let lanes = lanes.min(entries.len());
        let queue = Mutex::new(entries.into_iter());
        let next_entry = || lock(&queue).next();
        let work = || {
            while let Some(entry) = next_entry() {
                let done = self.run(entry, share).and_then(|()| self.shrink_shelf(self.in_lanes));
                if done.is_err() {
                    // The other lanes finish what they have started, and start nothing more.
                    lock(&queue).by_ref().for_each(drop);
                    return done;
                }
            }
            Ok(())
        };

        // Each lane has a pool of its own. In a shared one, a waiting thread would start further
        // contigs, and so take further memory.
        let threads = rayon::current_num_threads();
        let new_pool =
            |lane| ThreadPoolBuilder::new().num_threads((threads + lane) / lanes).build();
        let pools: Vec<_> =
            (0..lanes).map(new_pool).collect::<Result<_, _>>().map_err(Error::threads)?;
        std::thread::scope(|scope| {
            let mut running = Vec::new();
            for pool in &pools {
                let lane =
                    std::thread::Builder::new().spawn_scoped(scope, move || pool.install(work));
                running.push(lane.map_err(Error::threads)?);
            }
            let mut endings = running.into_iter().map(|lane| lane.join());
            endings.try_for_each(|ending| {
                ending.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    fn run_alone(&self) -> Result<(), Error> {
        let entries = std::mem::take(&mut lock(&self.results).to_run_alone);
        for entry in entries {
            self.shrink_shelf(self.alone)?;
            self.run(entry, Memory::Whole(self.alone.for_contigs))?;
        }
        Ok(())
    }

    fn run(&self, mut entry: Entry, memory: Memory) -> Result<(), Error> {
        let mut clock = self.tracker.clock(entry.job.language().name(), entry.number);
        match entry.job.run(self.settings, memory, &mut clock)? {
            Ending::Finished(finished) => {
                if let Some((parts, key)) = self.parts.zip(entry.key) {
                    let goal = self.settings.goal(self.alone.for_contigs);
                    let pruned_for = self.settings.prunes.then_some(goal);
                    parts.keep(key, &finished, pruned_for, entry.job.demand())?;
                }
                self.shelve(entry.number, *finished);
            }
            Ending::Stopped(stop) => lock(&self.results).stops[entry.number] = Some(*stop),
            Ending::NeedsMoreMemory => lock(&self.results).to_run_alone.push(entry),
        }
        Ok(())
    }

    fn shelve(&self, number: usize, Finished { record, report }: Finished) {
        let mut results = lock(&self.results);
        results.totals.add(&record);
        results.has_empty_language |= record.automaton().accepting_states().next().is_none();
        results.reports[number] = Some(report);
        results.shelf.put(number, record);
    }

    fn shrink_shelf(&self, division: Division) -> Result<(), Error> {
        let shelf = &mut lock(&self.results).shelf;
        shelf.shrink_to(division.for_shelf).map_err(Error::writing(shelf.folder()))
    }
}
