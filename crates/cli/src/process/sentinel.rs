//! A thread that ends the process when the working threads cannot.

use std::time::Duration;

use super::{end_with, mapped, memory, system};
use crate::failure::Outcome;

const INTERVAL: Duration = Duration::from_millis(10);
/// A merge may have thousands of files, so those are looked at less often.
const INTERVALS_PER_FILE_CHECK: u64 = 20;

pub fn start() -> Outcome<()> {
    super::spawn_watcher(|| {
        for turn in 1u64.. {
            std::thread::sleep(INTERVAL);
            if system::is_out_of_memory() {
                end_with(memory::refused_by_the_system);
            }
            if let Err(failure) = memory::check() {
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
