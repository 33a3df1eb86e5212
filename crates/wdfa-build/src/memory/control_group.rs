//! The memory that Linux's control groups leave to this process. Slurm, Docker and Kubernetes set those.

use std::fs::read_to_string;
use std::path::Path;

use super::kernel_files::number_after;

/// A group may stay at its throttling limit for long, while it swaps. A small command should run all the same, so
/// that limit is taken to leave at least this much.
const LEAST_THROTTLED_ROOM: u64 = 64 << 20;

/// Where one version of control groups keeps a group's figures.
struct Version {
    /// The folder of the topmost group, within the mount.
    folder: &'static str,
    /// The file with the limit past which the group is killed.
    limit_file: &'static str,
    /// The file with the limit past which the group is not killed, but slowed more and more.
    throttle_file: Option<&'static str>,
    /// The file with the memory that the group uses, cached files included.
    usage_file: &'static str,
    /// The lines of `memory.stat` that count cached files and folders, which the kernel drops when it needs room.
    cache_keys: &'static [&'static str],
    /// The line of `memory.stat` with the limit of the groups above, which a container may not see.
    inherited_limit_key: Option<&'static str>,
}

const VERSION_1: Version = Version {
    folder: "memory",
    limit_file: "memory.limit_in_bytes",
    throttle_file: None,
    usage_file: "memory.usage_in_bytes",
    cache_keys: &["total_inactive_file ", "total_active_file "],
    inherited_limit_key: Some("hierarchical_memory_limit "),
};

const VERSION_2: Version = Version {
    folder: "",
    limit_file: "memory.max",
    throttle_file: Some("memory.high"),
    usage_file: "memory.current",
    cache_keys: &["inactive_file ", "active_file ", "slab_reclaimable "],
    inherited_limit_key: None,
};

impl Version {
    /// The version whose line in `/proc/self/cgroup` has these controllers, if that line is about memory.
    fn of_controllers(controllers: &str) -> Option<Self> {
        match controllers {
            "" => Some(VERSION_2),
            _ => controllers.split(',').any(|name| name == "memory").then_some(VERSION_1),
        }
    }

    /// The bytes that the group in `folder` can still take, if it has a limit.
    fn room_in(&self, folder: &Path) -> Option<u64> {
        let number_in = |file: &str| number_after(folder.join(file), "");
        let statistic = |key: &str| number_after(folder.join("memory.stat"), key);
        let own_limit = number_in(self.limit_file);
        let inherited_limit = self.inherited_limit_key.and_then(statistic);
        let limit = own_limit.into_iter().chain(inherited_limit).min();
        let throttle = self.throttle_file.and_then(number_in);
        // Most groups have neither, and the kernel must add up a group's statistics at each read.
        if limit.is_none() && throttle.is_none() {
            return None;
        }

        let cached: u64 = self.cache_keys.iter().copied().filter_map(statistic).sum();
        let used = number_in(self.usage_file).unwrap_or(0).saturating_sub(cached);
        let room = limit.map(|limit| limit.saturating_sub(used));
        let unthrottled_room =
            throttle.map(|limit| limit.saturating_sub(used).max(LEAST_THROTTLED_ROOM));
        room.into_iter().chain(unthrottled_room).min()
    }
}

/// The bytes that this process can still take before its group, or one above it, meets a limit.
pub(super) fn available_bytes() -> Option<u64> {
    let membership = read_to_string("/proc/self/cgroup").ok()?;
    least_room(&membership, Path::new("/sys/fs/cgroup"))
}

/// The least room in the groups that `membership` names and in those above them, which are under `mount`.
fn least_room(membership: &str, mount: &Path) -> Option<u64> {
    let room_by_line = |line: &str| {
        // A line is `ID:CONTROLLERS:GROUP`.
        let (_id, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let version = Version::of_controllers(controllers)?;
        let top = mount.join(version.folder);
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| version.room_in(&top.join(group))).min()
    };
    membership.lines().filter_map(room_by_line).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(membership: &str, files: &[(&str, &str)]) -> Option<u64> {
        let mount = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = mount.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        least_room(membership, mount.path())
    }

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "4000"),
            ("slurm/job/step/memory.max", "max"),
            ("memory/pod/memory.limit_in_bytes", "700"),
        ];
        assert_eq!(room("0::/slurm/job/step\n", &files), Some(4000));
        assert_eq!(room("5:cpu:/other\n4:memory:/pod\n", &files), Some(700));
        assert_eq!(room("0::/free\n", &files), None);
    }

    #[test]
    fn what_a_group_uses_counts_but_for_cached_files() {
        let files = [
            ("job/memory.max", "5000\n"),
            ("job/memory.current", "4900\n"),
            // Files in /dev/shm are among `file`, and cannot be dropped.
            (
                "job/memory.stat",
                "anon 1500\nfile 3400\nshmem 300\ninactive_file 2000\nactive_file 1000\nslab_reclaimable 100\n",
            ),
            ("job/step/memory.max", "4000\n"),
            ("job/step/memory.current", "100\n"),
        ];
        assert_eq!(room("0::/job/step\n", &files), Some(3200));
    }

    #[test]
    fn the_limit_that_throttles_counts_too_but_never_leaves_nothing() {
        let with_usage = |bytes| {
            room(
                "0::/\n",
                &[("memory.max", "max"), ("memory.high", "800000000"), ("memory.current", bytes)],
            )
        };
        assert_eq!(with_usage("300000000"), Some(500_000_000));
        assert_eq!(with_usage("900000000"), Some(LEAST_THROTTLED_ROOM));
    }

    #[test]
    fn a_container_of_version_1_sees_only_its_own_group() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/memory.usage_in_bytes", "700"),
            (
                "memory/memory.stat",
                "inactive_file 5\nhierarchical_memory_limit 1000\ntotal_inactive_file 150\ntotal_active_file 50\n",
            ),
        ];
        assert_eq!(room("4:memory:/docker/0123\n", &files), Some(500));
    }
}
