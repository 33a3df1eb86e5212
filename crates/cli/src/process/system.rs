//! The few calls into the C library that have no safe wrapper.
//!
//! A failed allocation aborts, and a mapped file that is cut short faults. Neither can be caught as
//! an error. So their handlers only hold the thread still, which gives the sentinel time to find the
//! cause and end the process in good order.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering};

static IS_OUT_OF_MEMORY: AtomicBool = AtomicBool::new(false);

/// Whether a thread has aborted for lack of memory, and is being held.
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

/// glibc keeps freed memory for later, where it would count as in use.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches only free blocks, under the allocator's own locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

#[cfg(unix)]
pub use handlers::{is_ignored, pause_on_abort, pause_on_faults};

#[cfg(not(unix))]
pub fn pause_on_abort(_is_limited: bool) {}

#[cfg(not(unix))]
pub fn pause_on_faults() {}

#[cfg(unix)]
mod handlers {
    use std::ffi::c_int;
    use std::io::{Error, ErrorKind};
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    use super::IS_OUT_OF_MEMORY;
    use crate::failure::LIMIT;

    /// Ample for the sentinel, which looks many times a second.
    const PAUSE: Duration = Duration::from_secs(3);

    static ADDRESS_SPACE_IS_LIMITED: AtomicBool = AtomicBool::new(false);

    pub fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut current);
            current.sa_sigaction == libc::SIG_IGN
        }
    }

    pub fn pause_on_abort(address_space_is_limited: bool) {
        ADDRESS_SPACE_IS_LIMITED.store(address_space_is_limited, Ordering::Relaxed);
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

    /// Any other abort goes on when this returns.
    extern "C" fn on_abort(_signal: c_int) {
        let lacks_memory = Error::last_os_error().kind() == ErrorKind::OutOfMemory;
        if lacks_memory || ADDRESS_SPACE_IS_LIMITED.load(Ordering::Relaxed) {
            IS_OUT_OF_MEMORY.store(true, Ordering::Relaxed);
            std::thread::sleep(PAUSE);
            // The sentinel had no memory for its message either.
            signal_hook::low_level::exit(LIMIT.into());
        }
    }

    /// If no mapped file has changed, the fault recurs when this returns, and ends the process.
    extern "C" fn on_fault(signal: c_int) {
        std::thread::sleep(PAUSE);
        // SAFETY: restoring the default action has no precondition.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
}
