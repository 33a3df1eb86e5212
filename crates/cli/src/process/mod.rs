//! The process as a whole: its memory, its signals, and the files that it has mapped.
//!
//! A library cannot answer for these. Here each way of dying gets a message and an exit status, and
//! leaves no half-written file.

pub mod mapped;
mod sentinel;
mod shutdown;
mod signals;
mod system;

use crate::console::{self, counted};
use crate::failure::{Failure, Outcome};

/// Under `ulimit -v`, each thread needs this much for its stacks and still leaves enough for data.
const ADDRESS_SPACE_PER_THREAD: u64 = 16 << 20;

/// Call this first. `threads` is the user's choice, if there is one.
pub fn prepare(threads: Option<usize>) -> Outcome<()> {
    let address_space = wdfa_build::address_space_limit();
    if address_space.is_some() {
        system::use_one_malloc_arena();
    }
    system::handlers::pause_on_abort();
    signals::clean_up_on_signals()?;
    sentinel::start()?;

    // Zero is rayon's default of one thread a core.
    let mut pool_threads = threads.unwrap_or(0);
    if let Some(bytes) = address_space {
        let most = (bytes / ADDRESS_SPACE_PER_THREAD).max(1) as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        if threads.unwrap_or_else(cores) > most {
            let using = counted(most as u64, "thread");
            console::note(format_args!("using {using}, since `ulimit -v` leaves no room for more"));
            pool_threads = most;
        }
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(pool_threads);
    pool.use_current_thread().build_global().map_err(Failure::no_threads)
}
