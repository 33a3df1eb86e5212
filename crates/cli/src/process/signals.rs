//! Signals that ask the process to end.

use crate::failure::Outcome;

/// Deletes the unfinished outputs on such a signal, and then ends as the signal would have.
#[cfg(unix)]
pub fn clean_up_on_signals() -> Outcome<()> {
    use signal_hook::consts::{
        SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
    };

    // These come from a closed terminal or a cluster's scheduler. Where one is ignored, as SIGHUP
    // is under nohup, it must stay so.
    let others = [SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    let heeded = others.into_iter().filter(|&signal| !super::system::handlers::is_ignored(signal));
    // Once SIGXFSZ is caught, passing the limit on file size is an ordinary write error.
    let caught = heeded.chain([SIGINT, SIGTERM, SIGXFSZ]);
    let mut signals =
        signal_hook::iterator::Signals::new(caught).map_err(crate::failure::Failure::no_threads)?;
    super::shutdown::spawn_watcher(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let _no_more_output = wdfa_io::discard_pending_files();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })
}

#[cfg(not(unix))]
pub fn clean_up_on_signals() -> Outcome<()> {
    Ok(())
}
