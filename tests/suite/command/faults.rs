//! Whatever goes wrong, an older output stays as it was and nothing else is left.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::support::folder::{Folder, SAMPLE};

fn with_older_output() -> Folder {
    let folder = Folder::new();
    folder.write("out.dfa", "older");
    folder
}

fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.names(), folder.text("out.dfa")), (vec!["out.dfa".into()], "older".into()));
}

/// A script that sends `signal` to a `wdfa` that has written its result aside. That command
/// cannot finish, since nobody reads the pipe.
fn signal_while_writing(signal: &str) -> String {
    format!(
        "mkfifo stats; wdfa min {SAMPLE} -o out.dfa --stats stats &\n\
         until [ -n \"$(find . -name '.wdfa-*' -size +1)\" ]; do sleep 0.02; done\n\
         kill -{signal} $!"
    )
}

#[test]
fn an_interrupt_while_writing() {
    // The tests may themselves run with SIGINT ignored. A caught signal has its default action in a child.
    let always = Arc::new(AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let folder = with_older_output();
        // Without job control, bash starts a background job with SIGINT ignored.
        let script =
            format!("set -m; trap 'rm stats' EXIT; {}; wait $!", signal_while_writing(signal));
        folder.fails(&script, status);
        assert_untouched(&folder);
    }
}

#[test]
fn a_signal_that_is_ignored_at_the_start_stays_so() {
    for signal in ["INT", "TERM", "HUP"] {
        let folder = with_older_output();
        let send = signal_while_writing(signal);
        // The pause lets a signal that is wrongly heeded do its harm. Opening the pipe then frees the command.
        folder.ok(&format!("trap '' {signal}; {send}; sleep 0.5; exec 9<> stats; wait $!"));
        assert!(folder.text("out.dfa").len() > 1_000_000, "{signal}");
    }
}

#[test]
fn a_disk_that_fills() {
    let folder = with_older_output();
    let message =
        folder.fails(&format!("ulimit -f 8; wdfa min {SAMPLE} -o out.dfa --stats stats.json"), 2);
    assert!(message.contains("cannot write out.dfa"), "{message}");
    if cfg!(target_os = "linux") {
        assert!(
            folder
                .fails(&format!("wdfa min {SAMPLE} -o out.dfa --stats /dev/full"), 2)
                .contains("No space left")
        );
    }
    assert_untouched(&folder);
}

#[test]
fn a_limit_or_a_language_that_is_not_wheeler() {
    let folder = with_older_output();
    folder.fails(&format!("wdfa min {SAMPLE} -o out.dfa --max-states 210000"), 3);
    folder.fails(&format!("wdfa min {SAMPLE} -o out.dfa --max-memory 2M"), 3);
    folder.fails("wdfa min --regex '(aa)*' -o out.dfa", 1);
    assert_untouched(&folder);
}

#[test]
fn bad_destinations_are_found_before_the_input_is_read() {
    let folder = with_older_output();
    for (arguments, reason) in [
        ("missing.dfa -o nowhere/out.wdfa", "cannot write nowhere/out.wdfa"),
        ("missing.dfa --hotspots out.dfa/hot.bed", "cannot write out.dfa/hot.bed"),
        ("missing.dfa -o data", "it is a folder"),
        ("missing.dfa -o new --stats ./new", "two outputs"),
        ("out.dfa -o ./out.dfa", "also an input"),
        ("- -o out.dfa < out.dfa", "also an input"),
        ("--reference data/sample.fa --vcf out.dfa -o out.dfa", "also an input"),
    ] {
        let message = folder.fails(&format!("wdfa min {arguments}"), 2);
        assert!(message.contains(reason), "{message}");
    }
    assert_untouched(&folder);
}

#[test]
fn a_link_is_written_through() {
    let folder = with_older_output();
    folder.ok("chmod 640 out.dfa; ln -s out.dfa link.dfa; wdfa min data/figure1.dfa -o link.dfa; test -L link.dfa");
    assert!(
        folder.text("out.dfa").starts_with("5 6 0 2\n")
            && folder.ok("ls -l out.dfa").starts_with("-rw-r-----")
    );
}

#[test]
fn a_link_to_a_new_file_is_written_through() {
    let folder = Folder::new();
    folder.ok(
        "mkdir scratch links; ln -s ../scratch/real.dfa links/second; ln -s links/second out.dfa",
    );
    let twice = folder.fails("wdfa min data/figure1.dfa -o out.dfa --stats links/second", 2);
    assert!(twice.contains("two outputs"), "{twice}");
    folder.ok("wdfa min data/figure1.dfa -o out.dfa; test -L out.dfa; test -L links/second");
    assert_eq!(folder.ok("ls -A scratch"), "real.dfa\n");
    assert!(folder.text("scratch/real.dfa").starts_with("5 6 0 2\n"));

    folder.ok("ln -s nowhere/real.dfa lost.dfa; ln -s loop.dfa loop.dfa; ln -s new/ slash.dfa; ln -s new/. dot.dfa");
    for link in ["lost.dfa", "loop.dfa", "slash.dfa", "dot.dfa"] {
        let message = folder.fails(&format!("wdfa min data/figure1.dfa -o {link}"), 2);
        assert!(message.contains(&format!("cannot write {link}, a link to ")), "{message}");
        assert!(folder.path(link).is_symlink() && !folder.path("new").exists());
    }
}

#[test]
fn finished_contigs_are_kept_where_a_link_leads() {
    let folder = Folder::new();
    folder.ok("cat data/sample.fa data/duplication.fa > two.fa; mkdir scratch; ln -s scratch/real.wdfa out.wdfa");
    folder.fails(
        "wdfa min --reference two.fa --vcf data/duplication-45.vcf --max-states 300000 -o out.wdfa",
        3,
    );
    assert_eq!(folder.ok("ls -A scratch"), "real.wdfa.parts\n");
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_file_system_that_cannot_sync() {
    let folder = with_older_output();
    folder.write(
        "refuse.c",
        "#include <errno.h>\nint fdatasync(int fd) { errno = CODE; return -1; }",
    );
    let build_with = |code: &str| {
        format!(
            "cc -shared -fPIC -DCODE={code} -o refuse.so refuse.c\n\
             LD_PRELOAD=$PWD/refuse.so wdfa min data/figure1.dfa -o out.dfa"
        )
    };
    // These say that data was lost.
    for code in ["EIO", "ENOSPC", "EDQUOT", "EROFS"] {
        assert!(folder.fails(&build_with(code), 2).contains("cannot write out.dfa"));
        assert_eq!(folder.text("out.dfa"), "older");
    }
    for code in ["ENOTSUP", "EINVAL", "ENOSYS", "ENOTTY"] {
        folder.ok(&format!("rm out.dfa; {}", build_with(code)));
        assert!(folder.text("out.dfa").starts_with("5 6 0 2\n"), "{code}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.ok(&format!("wdfa min {SAMPLE} -o sample.wdfa"));
    for command in [
        "convert sample.wdfa -o - --to edges",
        "search sample.wdfa A --locate",
        "min sample.wdfa -o - --to dot",
    ] {
        let ran = folder.run(&format!("wdfa {command} | head -n 1"));
        assert_eq!(
            (ran.status, ran.stdout.lines().count(), &*ran.stderr),
            (Some(0), 1, ""),
            "{command}"
        );
    }
}
