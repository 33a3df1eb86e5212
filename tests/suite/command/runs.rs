//! A run among other programs: readers that leave, logs, signals, rivals and changing indexes.

use super::genome;
use crate::support::folder::{Folder, SAMPLE};

/// Descriptor 9 becomes a pipe whose reader has gone.
const CLOSED_PIPE: &str = "exec 9> >(true); wait $!";
/// Starts a run that cannot end until someone reads `stats`, and waits until its result is aside.
const HELD_RUN: &str = "mkfifo stats; wdfa min data/figure1.dfa -o out.wdfa --stats stats &\n\
                        until [ -s .wdfa-out.wdfa.partial ]; do sleep 0.01; done";

#[test]
fn a_reader_that_leaves_ends_its_own_stream_only() {
    let folder = Folder::new();
    let input =
        "--reference data/duplication.fa --vcf data/duplication-10.vcf --prune --max-states 60000";
    folder.ok(&format!("wdfa min {input} -o expected.wdfa"));
    for side in ["--stats -", "--hotspots -", "--dropped -", "--stats /dev/fd/9"] {
        folder.write("out.wdfa", "older");
        folder.ok(&format!("{CLOSED_PIPE}; wdfa min {input} -o out.wdfa {side} >&9"));
        assert!(folder.read("out.wdfa") == folder.read("expected.wdfa"), "{side}");
    }
    folder.ok(&format!("{CLOSED_PIPE}; wdfa min {input} -o - --stats stats.json >&9"));
    assert!(folder.text("stats.json").contains("\"pruned\": true"));
    folder.fails(
        &format!("{CLOSED_PIPE}; wdfa min {SAMPLE} --max-states 210000 --hotspots - >&9"),
        3,
    );
}

#[test]
fn a_descriptor_is_a_stream_wherever_it_leads() {
    let folder = Folder::new();
    folder.ok("ln -s /dev/stderr link");
    for (name, redirection) in [
        ("/dev/stderr", "2>> log"),
        ("link", "2>> log"),
        ("/dev/stdout", ">> log 2>&1"),
        ("/dev/fd/5", "5>> log 2>&5"),
        ("/dev/fd/5", "5>> log 2>> log"),
    ] {
        folder.write("log", "earlier\n");
        folder.ok(&format!("wdfa min --regex ab --stats {name} {redirection}"));
        let log = folder.text("log");
        assert!(log.starts_with("earlier\n{\n") && log.contains("}\ninput "), "{name}: {log}");
    }
    // Without appending, the summary must still come after the JSON and not over it.
    folder.ok("wdfa min --regex ab --stats /dev/fd/5 2> log 5>&2");
    assert!(folder.text("log").starts_with("{\n  \"input_states\""));
    for closed in 3..9 {
        folder.fails(
            &format!("wdfa min --regex ab -o out.wdfa --stats /dev/fd/{closed} {closed}>&-"),
            2,
        );
    }
    assert_eq!(folder.names(), ["link", "log"]);
}

#[test]
fn a_hangup_cleans_up_unless_it_is_ignored() {
    let folder = Folder::new();
    folder.fails(&format!("{HELD_RUN}; trap 'rm stats' EXIT; kill -HUP $!; wait $!"), 129);
    assert_eq!(folder.names(), [""; 0]);
    folder.ok(&format!("trap '' HUP; {HELD_RUN}; kill -HUP $!; cat stats; wait $!"));
    assert_eq!(folder.names(), ["out.wdfa", "stats"]);
}

#[test]
fn a_rerun_removes_what_a_kill_left() {
    let folder = Folder::new();
    folder.fails(&format!("{HELD_RUN}; kill -KILL $!; wait $!"), 137);
    assert_eq!(folder.names(), [".wdfa-out.wdfa.partial", "stats"]);
    folder.ok("wdfa min --regex ab -o out.wdfa; wdfa verify --regex ab --wdfa out.wdfa");
    assert_eq!(folder.names(), ["out.wdfa", "stats"]);
}

#[test]
fn a_second_run_to_one_output_is_turned_away() {
    let folder = Folder::new();
    let rival = "wdfa min --regex ab -o ./out.wdfa 2> refusal || echo $? >> refusal";
    folder.ok(&format!("{HELD_RUN}; {rival}; cat stats; wait $!"));
    assert_eq!(
        folder.text("refusal"),
        "wdfa: cannot write ./out.wdfa: another run is writing it\n2\n"
    );
    folder.ok("wdfa verify data/figure1.dfa --wdfa out.wdfa");
}

#[test]
#[cfg(target_os = "linux")]
fn an_index_that_changes_during_a_search() {
    let folder = genome(10);
    folder.ok(
        "wdfa min --reference genome.fa -o genome.wdfa; wdfa min --regex '[a-z]{3}' -o wide.wdfa",
    );
    let search = |index: &str, change: &str| {
        // The pipe opens only once the search has opened its index and wants its patterns.
        format!(
            "cp {index} i.wdfa; touch -d yesterday i.wdfa; rm -f pipe; mkfifo pipe\n\
             wdfa -q search i.wdfa --locate --patterns pipe & exec 9> pipe\n\
             {change}; (trap '' PIPE; printf 'GAAGCAGAATGAGGGAGG\\nab\\n' >&9) 2> /dev/null || true\n\
             exec 9>&-; wait $!"
        )
    };
    let scramble = "tr '\\0-\\377' '\\377' < i.wdfa | dd of=i.wdfa conv=notrunc status=none";
    for index in ["genome.wdfa", "wide.wdfa"] {
        for change in
            [": > i.wdfa", "cp data/sample.fa i.wdfa", "mv i.wdfa j.wdfa; : > j.wdfa", scramble]
        {
            let ran = folder.run(&search(index, change));
            assert_eq!((ran.status, &*ran.stdout), (Some(2), ""), "{change}: {}", ran.stderr);
            assert!(ran.stderr.starts_with("wdfa: i.wdfa: the index changed while it was read"));
        }
    }
    for change in ["rm i.wdfa", "touch i.wdfa", "wdfa -q min --regex ab -o i.wdfa"] {
        assert!(folder.ok(&search("genome.wdfa", change)).contains("\tsample\t1001\t+"));
    }
}

#[test]
fn a_rebuilt_index_claims_no_coordinates_and_stays_pruned() {
    let folder = Folder::new();
    folder.ok(&format!("wdfa min {SAMPLE} --reverse --prune --max-states 215000 -o a.wdfa"));
    assert!(folder.fails("wdfa min a.wdfa -o b.wdfa", 0).contains("coordinates are not kept"));
    let locate =
        |index| folder.ok(&format!("wdfa search {index} GAAGCAGAATGAGGGAGGAAACCC --locate"));
    assert!(locate("a.wdfa").ends_with("\tsample\t1001\t+\n"));
    assert_eq!(locate("b.wdfa").split('\t').nth(1), Some("*"));
    assert!(folder.ok("wdfa stats b.wdfa --json").contains("\"pruned\": true"));
}

#[test]
fn verify_checks_the_orientation() {
    let folder = Folder::new();
    let input = "--reference data/sample.fa --reverse";
    folder.ok(&format!("wdfa min {input} -o a.dfa; wdfa convert a.dfa -o lost.wdfa"));
    folder.ok(&format!("wdfa verify {input} --wdfa a.dfa"));
    let message = folder.fails(&format!("wdfa verify {input} --wdfa lost.wdfa"), 1);
    assert!(message.contains("does not record a reversal") && message.contains("--mark-reversed"));
    for file in ["a.dfa", "lost.wdfa"] {
        folder.ok(&format!("wdfa convert {file} --mark-reversed -o marked.wdfa"));
        folder.ok(&format!("wdfa verify {input} --wdfa marked.wdfa"));
        assert!(folder.ok("wdfa search marked.wdfa GAAGCAGAATGAGGGAGGAAACCC").ends_with("\t1\n"));
    }
    assert!(folder.fails("wdfa verify a.dfa --wdfa marked.wdfa", 1).contains("records a reversal"));
    folder.ok("wdfa verify marked.wdfa --wdfa a.dfa");
}
