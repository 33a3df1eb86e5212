//! How much memory there is, and how much is in use. Only Linux tells.

use std::fs::read_to_string;
use std::path::Path;
use std::time::Duration;

use crate::console::{self, Bytes};
use crate::failure::{Failure, LIMIT, Outcome};
use crate::output;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// The first number after `key` in a file of the kernel's.
fn number_after(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn status_bytes(key: &str) -> Option<u64> {
    Some(number_after("/proc/self/status", key)? * 1024)
}

pub fn peak_resident_bytes() -> Option<u64> {
    status_bytes("VmHWM:")
}

/// The tightest limit on this process's control group or one above it, as Slurm and Kubernetes set.
fn cgroup_limit(membership: &str, root: &Path) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| number_after(mount.join(group).join(file), "")).min()
    });
    limits.min()
}

/// Most of what the process could get.
pub fn default_limit() -> Option<u64> {
    let available =
        number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = cgroup_limit(&membership, Path::new("/sys/fs/cgroup"));
    [available, group].into_iter().flatten().min().map(|bytes| bytes / 10 * 9)
}

/// What `ulimit -v` leaves. Thread stacks, allocator arenas and spare capacity all count there.
pub fn address_space_limit() -> Option<u64> {
    number_after("/proc/self/limits", "Max address space").map(|bytes| bytes / 3)
}

/// Ends the process with the status of a limit if it ever holds more than `limit`.
///
/// The steps that can explode count their own memory and stop with more to say. This catches the
/// rest, such as an input that is too large to read.
pub fn watch(limit: u64) -> Outcome<()> {
    let watchdog = move || {
        while let Some(used) = status_bytes("RssAnon:") {
            if used > limit {
                let _no_more_output = output::discard_all();
                console::error(format_args!(
                    "reached the memory limit of {} (--max-memory)",
                    Bytes(limit)
                ));
                std::process::exit(LIMIT.into());
            }
            std::thread::sleep(WATCH_INTERVAL);
        }
    };
    std::thread::Builder::new()
        .stack_size(1 << 17)
        .spawn(watchdog)
        .map(drop)
        .map_err(Failure::no_threads)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "4000"),
            ("slurm/job/step/memory.max", "max"),
            ("memory/pod/memory.limit_in_bytes", "700"),
        ];
        for (path, limit) in files {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_limit("0::/slurm/job/step\n", root.path()), Some(4000));
        assert_eq!(cgroup_limit("5:cpu:/other\n4:memory:/pod\n", root.path()), Some(700));
        assert_eq!(cgroup_limit("0::/free\n", root.path()), None);
    }
}
