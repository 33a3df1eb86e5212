//! How much memory a build may take. Only Linux tells how much there is.

use std::fs::read_to_string;
use std::path::Path;

/// Reads the first number after `key` in one of the kernel's text files.
fn number_after(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let rest_of_line = text.lines().find_map(|line| line.strip_prefix(key))?;
    let first_word = rest_of_line.split_whitespace().next()?;
    first_word.parse().ok()
}

/// The tightest limit on this process's control group or one above it, as Slurm and Kubernetes set.
fn cgroup_limit(membership: &str, root: &Path) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        // A line is `ID:CONTROLLERS:GROUP`, and has no controllers under cgroup v2.
        let (_id, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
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

/// The limit on memory, in bytes, that applies when the caller asks for `wanted`.
///
/// Without `wanted`, the limit is 90% of what the machine and the control group have available.
/// Under `ulimit -v` it is at most a third of the address space, since thread stacks and spare
/// capacity count there too.
pub fn memory_limit(wanted: Option<u64>) -> Option<u64> {
    let by_address_space = address_space_limit().map(|bytes| bytes / 3);
    let chosen = wanted.or_else(default_limit);
    [chosen, by_address_space].into_iter().flatten().min()
}

/// The part of a [`memory_limit`] that the steps' estimates may add up to, at present 95%. The rest
/// is left for the program itself and its buffers, which no step counts. A
/// [`Builder`](crate::Builder) keeps this margin by itself; use it when making
/// [`Limits`](crate::Limits) for a single step.
pub fn limit_on_estimates(memory_limit: u64) -> u64 {
    let margin = memory_limit / 20;
    memory_limit - margin
}

/// The bytes of address space that `ulimit -v` allows this process, or `None` if there is no such
/// limit or the system does not tell. Thread stacks count towards it, so it also bounds the threads
/// that a build can use.
pub fn address_space_limit() -> Option<u64> {
    number_after("/proc/self/limits", "Max address space")
}

fn default_limit() -> Option<u64> {
    let available =
        number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = cgroup_limit(&membership, Path::new("/sys/fs/cgroup"));
    let tightest = [available, group].into_iter().flatten().min()?;
    Some(tightest / 10 * 9)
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
