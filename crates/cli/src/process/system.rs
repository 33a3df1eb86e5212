//! The few calls into the C library that have no safe wrapper.
//!
//! A failed allocation aborts, and a mapped file that is cut short faults. Neither can be caught as
//! an error. So the thread is only held still, which gives the sentinel time to find the cause and
//! end the process in good order.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Ample for the sentinel, which looks many times a second.
const PAUSE: Duration = Duration::from_secs(3);

static IS_OUT_OF_MEMORY: AtomicBool = AtomicBool::new(false);

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

/// The system's allocator, except that it never returns without memory.
struct Watchful;

// SAFETY: each method passes its arguments to the system's allocator and returns its answer, or does
// not return. `run_out_of_memory` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system's allocator asks for.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as above, and every block comes from the system's allocator.
        granted(unsafe { System.realloc(block, layout, new_size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { run_out_of_memory() } else { block }
}

/// It does only what a signal handler may.
#[cold]
fn run_out_of_memory() -> ! {
    IS_OUT_OF_MEMORY.store(true, Ordering::Relaxed);
    std::thread::sleep(PAUSE);
    // The sentinel had no memory for its message either.
    #[cfg(unix)]
    signal_hook::low_level::exit(crate::failure::LIMIT.into());
    #[cfg(not(unix))]
    std::process::exit(crate::failure::LIMIT.into());
}

/// Whether a thread has been refused memory, and is being held.
pub fn is_out_of_memory() -> bool {
    IS_OUT_OF_MEMORY.load(Ordering::Relaxed)
}

/// glibc reserves 64 MiB of address space for each thread that allocates, unless told not to.
pub fn use_one_malloc_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only sets a parameter of the allocator, before any other thread exists.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

#[cfg(not(unix))]
pub mod handlers {
    pub fn pause_on_abort() {}

    pub fn pause_on_faults() {}
}

#[cfg(unix)]
pub mod handlers {
    use std::ffi::c_int;
    use std::io::{Error, ErrorKind};

    use super::{PAUSE, run_out_of_memory};

    pub fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut current);
            current.sa_sigaction == libc::SIG_IGN
        }
    }

    pub fn pause_on_abort() {
        handle(libc::SIGABRT, on_abort);
    }

    pub fn pause_on_faults() {
        handle(libc::SIGBUS, on_fault);
        handle(libc::SIGSEGV, on_fault);
    }

    fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
        // SAFETY: both handlers do only what a signal handler may: they use atomics, read errno,
        // sleep, reset a signal and call `_exit`.
        unsafe { libc::signal(signal, handler as libc::sighandler_t) };
    }

    /// Starting a thread also needs memory, and aborts without. Any other abort goes on from here.
    extern "C" fn on_abort(_signal: c_int) {
        if Error::last_os_error().kind() == ErrorKind::OutOfMemory {
            run_out_of_memory();
        }
    }

    /// If no mapped file has changed, the fault recurs when this returns, and ends the process.
    extern "C" fn on_fault(signal: c_int) {
        std::thread::sleep(PAUSE);
        // SAFETY: restoring the default action has no precondition.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
}
