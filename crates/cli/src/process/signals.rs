//! Signals that ask the process to end.

use crate::failure::Outcome;

/// Deletes the unfinished outputs on such a signal, and then ends as the signal would have.
#[cfg(unix)]
pub fn clean_up_on_signals() -> Outcome<()> {
    use signal_hook::consts::{
        SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
    };

    // These come from a terminal or a cluster's scheduler. One that is ignored at the start must stay so,
    // as SIGHUP is under nohup, and SIGINT in a script's background job.
    let endings = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    let heeded = endings.into_iter().filter(|&signal| !super::system::handlers::is_ignored(signal));
    // Once SIGXFSZ is caught, passing the limit on file size is an ordinary write error.
    let caught = heeded.chain([SIGXFSZ]);
    let mut signals =
        signal_hook::iterator::Signals::new(caught).map_err(crate::failure::Failure::no_threads)?;
    super::shutdown::spawn_watcher(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _no_more_output = wdfa_io::discard_pending_files();
            die_of(signal);
        }
    })
}

/// Ends the process so that its parent sees the signal as the cause.
#[cfg(unix)]
fn die_of(signal: std::ffi::c_int) -> ! {
    /// A shell reports a death by a signal as this plus the signal's number.
    const SIGNAL_STATUS: i32 = 128;
    // The kernel does not let process 1 of a container kill itself by a signal, so that one must exit.
    if std::process::id() != 1 {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    signal_hook::low_level::exit(SIGNAL_STATUS + signal)
}

#[cfg(not(unix))]
pub fn clean_up_on_signals() -> Outcome<()> {
    Ok(())
}
