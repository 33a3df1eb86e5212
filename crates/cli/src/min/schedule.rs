//! Building contigs side by side, as far as the memory allows.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use wdfa_automaton::{LimitError, Limits};

use super::build::{Builder, Finished, Halt};
use crate::failure::{Failure, Outcome};
use crate::language::Language;

/// An ordinary contig's peak memory, as a multiple of what it takes once read.
const PEAK_FACTOR: u64 = 14;

type Built = Result<Finished, Halt>;

/// A language's place in the input, and its checkpoint key, which is taken before any pruning.
struct Job {
    index: usize,
    key: Option<u128>,
    language: Language,
}

/// The result for each language, in order.
pub fn build_all(builder: &Builder<'_>, languages: Vec<Language>) -> Outcome<Vec<Built>> {
    let held: u64 = languages.iter().map(Language::heap_bytes).sum();
    let memory = builder.limits.max_memory().map(|limit| limit.saturating_sub(held));
    let share = |lanes: usize| match memory {
        Some(memory) => builder.limits.clone().with_max_memory(memory / lanes as u64),
        None => builder.limits.clone(),
    };
    let (mut results, mut jobs) = (Vec::new(), Vec::new());
    for (index, language) in languages.into_iter().enumerate() {
        let key = builder.checkpoint.and_then(|_| super::checkpoint::key(&language, builder));
        match key
            .zip(builder.checkpoint)
            .and_then(|(key, checkpoint)| checkpoint.resume(key, builder.args))
        {
            Some(finished) => results.push((index, Ok(finished))),
            None => jobs.push(Job { index, key, language }),
        }
    }

    // Largest first, in groups that can have equally many lanes.
    jobs.sort_by_key(|job| Reverse(job.language.heap_bytes()));
    let total: u64 = jobs.iter().map(|job| job.language.heap_bytes()).sum();
    let lanes_for = |job: &Job| {
        let size = job.language.heap_bytes().max(1);
        let fitting = memory.map_or(u64::MAX, |memory| memory / (size * PEAK_FACTOR));
        // A contig that is most of the work is done sooner with all the threads.
        fitting.min(total / size).clamp(1, rayon::current_num_threads() as u64) as usize
    };
    let mut alone = Vec::new();
    while let Some(lanes) = jobs.first().map(lanes_for) {
        let group = jobs.drain(..jobs.partition_point(|job| lanes_for(job) == lanes));
        if lanes == 1 {
            alone.extend(group);
        } else {
            side_by_side(
                builder,
                group.collect(),
                (lanes, &share(lanes)),
                &mut results,
                &mut alone,
            )?;
        }
    }
    for mut job in alone {
        results.push((job.index, run(builder, &mut job, &share(1), true)));
    }
    results.sort_by_key(|result| result.0);
    Ok(results.into_iter().map(|result| result.1).collect())
}

fn run(builder: &Builder<'_>, job: &mut Job, limits: &Limits, is_alone: bool) -> Built {
    let finished = builder.build(&mut job.language, limits, is_alone)?;
    if let Some((checkpoint, key)) = builder.checkpoint.zip(job.key) {
        checkpoint.keep(key, &finished)?;
    }
    Ok(finished)
}

/// Runs `jobs` in lanes. Those that outgrow their share of the memory go to `alone`.
fn side_by_side(
    builder: &Builder<'_>,
    jobs: Vec<Job>,
    (lanes, limits): (usize, &Limits),
    results: &mut Vec<(usize, Built)>,
    alone: &mut Vec<Job>,
) -> Outcome<()> {
    let lanes = lanes.min(jobs.len());
    let threads = rayon::current_num_threads();
    let (queue, sinks) = (Mutex::new(jobs.into_iter()), Mutex::new((results, alone)));
    let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some(mut job) = next_job() {
            let result = run(builder, &mut job, limits, false);
            let mut sinks = sinks.lock().unwrap_or_else(PoisonError::into_inner);
            match result {
                Err(Halt::Limit(stop)) if matches!(stop.reason, LimitError::Memory(_)) => {
                    sinks.1.push(job)
                }
                Err(Halt::Failed(failure)) if failure.is_limit() => sinks.1.push(job),
                _ => sinks.0.push((job.index, result)),
            }
        }
    };
    // Each lane has a pool of its own. In a shared one, a waiting thread would start further contigs.
    let pool = |lane| rayon::ThreadPoolBuilder::new().num_threads((threads + lane) / lanes).build();
    let pools = (0..lanes).map(pool).collect::<Result<Vec<_>, _>>().map_err(Failure::no_threads)?;
    std::thread::scope(|scope| {
        let start = |pool| {
            std::thread::Builder::new()
                .spawn_scoped(scope, move || rayon::ThreadPool::install(pool, work))
        };
        pools.iter().try_for_each(|pool| start(pool).map(drop)).map_err(Failure::no_threads)
    })
}
