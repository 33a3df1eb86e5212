//! Ending the process from a thread that watches it.

use crate::failure::{Failure, Outcome};

/// Ends the process from any thread, without its unfinished outputs.
pub fn end_with(failure: impl FnOnce() -> Failure) -> ! {
    let _no_more_output = wdfa_io::discard_pending_files();
    std::process::exit(failure().report().into())
}

/// Starts a thread that only waits and looks, and so needs little stack.
pub fn spawn_watcher(work: impl FnOnce() + Send + 'static) -> Outcome<()> {
    let thread = std::thread::Builder::new().stack_size(1 << 17);
    thread.spawn(work).map(drop).map_err(Failure::no_threads)
}
