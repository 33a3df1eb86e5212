//! As in a container or a cluster's job. Each test has namespaces of its own, in which any control group is a mock.

use crate::support::folder::{Folder, Ran};

/// Runs `script` in a mount namespace of its own.
fn with_own_mounts(folder: &Folder, script: &str) -> Ran {
    folder.write("script", script);
    folder.run("unshare --map-root-user --mount bash -e script")
}

#[test]
#[ignore = "needs unshare, and permission to make namespaces"]
fn process_1_ends_on_a_signal_with_the_usual_status() {
    for (signal, status) in [("TERM", 143), ("USR1", 138)] {
        let folder = Folder::new();
        let script = format!(
            "mkfifo input; exec 9<> input\n\
             unshare --map-root-user --pid --fork wdfa min input -o out.wdfa & outer=$!\n\
             until [ -e .wdfa-out.wdfa.partial ]; do kill -0 $outer; sleep 0.02; done\n\
             kill -{signal} $(cat /proc/$outer/task/$outer/children); wait $outer"
        );
        assert_eq!(folder.fails(&script, status), "");
        assert_eq!(folder.names(), ["input"]);
    }
}

#[test]
#[ignore = "needs unshare, and permission to make namespaces"]
fn the_default_memory_limit_is_what_the_control_group_has_left() {
    for limit_file in ["memory.max", "memory.high"] {
        // Of 500 MiB, other processes use 380 and cached files 100. So 120 can be had.
        let script = format!(
            "mount -t tmpfs none /sys/fs/cgroup; cd /sys/fs/cgroup\n\
             echo $((500 << 20)) > {limit_file}; echo $((480 << 20)) > memory.current\n\
             echo inactive_file $((100 << 20)) > memory.stat; cd -\n\
             wdfa min --reference data/duplication.fa --vcf data/duplication-45.vcf --threads 1"
        );
        let ran = with_own_mounts(&Folder::new(), &script);
        assert_eq!(ran.status, Some(3), "{ran:?}");
        assert!(ran.stderr.contains("control group"), "{ran:?}");
        let (before_unit, _) = ran.stderr.split_once(" MiB").unwrap();
        let limit: f64 = before_unit.rsplit(' ').next().unwrap().parse().unwrap();
        assert!((100.0..=108.0).contains(&limit), "{ran:?}");
    }
}

#[test]
#[ignore = "needs unshare, and permission to make namespaces"]
fn the_input_counts_only_once_against_the_control_group() {
    // The group fills up while the input is read, as if that input took all but 1 MiB of it.
    let script = "mount -t tmpfs none /sys/fs/cgroup\n\
                  echo $((500 << 20)) > /sys/fs/cgroup/memory.max\n\
                  mkfifo sample.fa\n\
                  (exec > sample.fa; echo $((499 << 20)) > /sys/fs/cgroup/memory.current; cat data/sample.fa) &\n\
                  wdfa min --reference sample.fa --vcf data/sample.vcf --reverse";
    let ran = with_own_mounts(&Folder::new(), script);
    assert!(ran.status == Some(0) && ran.stderr.contains("217,181 states"), "{ran:?}");
}

#[test]
#[ignore = "needs unshare, and permission to make namespaces"]
fn an_output_that_is_mounted_by_itself_is_filled() {
    let folder = Folder::new();
    folder.write("outside.dfa", "older, and longer than the result ".repeat(9));
    folder.write("out.dfa", "");
    let script = "mount --bind outside.dfa out.dfa; wdfa min data/figure1.dfa -o out.dfa";
    let ran = with_own_mounts(&folder, script);
    assert_eq!(ran.status, Some(0), "{ran:?}");
    assert_eq!(folder.text("outside.dfa"), folder.ok("wdfa min data/figure1.dfa -o - --to edges"));
    assert_eq!(folder.names(), ["out.dfa", "outside.dfa", "script"]);
}
