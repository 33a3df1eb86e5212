//! Whatever goes wrong, an older output stays as it was and nothing else is left.

use crate::support::folder::{Folder, SAMPLE};

fn with_older_output() -> Folder {
    let folder = Folder::new();
    folder.write("out.dfa", "older");
    folder
}

fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.names(), folder.text("out.dfa")), (vec!["out.dfa".into()], "older".into()));
}

#[test]
fn an_interrupt_while_writing() {
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let folder = with_older_output();
        // Nobody reads the pipe, so the command waits with its result written aside.
        let script = format!(
            "mkfifo stats; wdfa min {SAMPLE} -o out.dfa --stats stats &\n\
             until [ -n \"$(find . -name '.wdfa-*' -size +1)\" ]; do sleep 0.02; done\n\
             trap 'rm stats' EXIT; kill -{signal} $!; wait $!"
        );
        folder.fails(&script, status);
        assert_untouched(&folder);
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
