//! A thread that ends the process when the working threads cannot.

use std::time::Duration;

use super::shutdown::{end_with, spawn_watcher};
use super::{mapped, system};
use crate::console::Bytes;
use crate::failure::{Failure, Outcome};
use crate::memory;

const INTERVAL: Duration = Duration::from_millis(10);
/// A merge may have thousands of files, so those are looked at less often.
const INTERVALS_PER_FILE_CHECK: u64 = 20;

pub fn start() -> Outcome<()> {
    spawn_watcher(|| {
        for turn in 1u64.. {
            std::thread::sleep(INTERVAL);
            if system::is_out_of_memory() {
                end_with(refused_by_the_system);
            }
            if let Some(limit) = memory::exceeded_limit() {
                let failure = past_the_limit(limit);
                end_with(|| failure);
            }
            if turn.is_multiple_of(INTERVALS_PER_FILE_CHECK)
                && let Err(failure) = mapped::check_unchanged()
            {
                end_with(|| failure);
            }
        }
    })
}

fn past_the_limit(limit: u64) -> Failure {
    let origin = memory::limit_origin();
    let doing = memory::describe_work();
    Failure::limit(format!("reached the memory limit of {} ({origin}){doing}", Bytes(limit)))
        .and("Raise the limit, or lower --threads.")
}

fn refused_by_the_system() -> Failure {
    Failure::limit(format!("the system refused more memory{}", memory::describe_work()))
        .and("Raise `ulimit -v` if it is set, or lower --max-memory or --threads.")
}
