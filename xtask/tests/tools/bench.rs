//! `cargo xtask bench-chr` on tiny inputs, with a script in place of GCSA.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

/// The Markdown and CSV of a run in `folder`, which is also on its PATH.
fn bench(folder: &Path, arguments: &[&str]) -> (String, String) {
    let mut command = Command::new(XTASK);
    command
        .args(["bench-chr", "--no-floor", "--wdfa"])
        .arg(Path::new(XTASK).with_file_name("wdfa"));
    command.arg("--out").arg(folder).args(arguments).env("PATH", folder);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let csv = std::fs::read_to_string(folder.join("table.csv")).unwrap();
    assert!(csv.lines().all(|line| line.matches(',').count() == 13), "{csv}");
    (String::from_utf8(output.stdout).unwrap(), csv)
}

#[test]
#[ignore = "needs wdfa, built with --workspace"]
fn the_papers_inputs_are_compared_with_its_table() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(
        "../tests/cases/duplication-10.automaton.gz",
        folder.path().join("chr21.automaton.gz"),
    )
    .unwrap();
    let (markdown, csv) = bench(folder.path(), &["--automata", folder.path().to_str().unwrap()]);
    assert!(
        markdown
            .contains("| 108,257 | 110,400 | 441.26% | verified; sizes DIFFER from the paper |"),
        "{markdown}"
    );
    assert!(
        markdown.contains("*paper, Chr 21, MinWheeler* | 48.3M | 48.5M | 3.1 min"),
        "{markdown}"
    );
    assert!(csv.contains("Chr 21,GCSA,by the paper on other hardware,48300000,48500000,246,"));
}

#[test]
#[ignore = "needs wdfa, built with --workspace"]
fn gcsa_runs_if_it_is_on_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("build_index");
    std::fs::write(&script, "#!/bin/sh\ntest -s \"$1\"\n").unwrap();
    std::fs::set_permissions(&script, std::fs::Permissions::from_mode(0o755)).unwrap();
    let (_, csv) = bench(folder.path(), &["--quick", "--only", "1000"]);
    assert!(
        csv.lines()
            .any(|line| line.contains("GCSA build_index,here") && line.ends_with(",finished")),
        "{csv}"
    );
}

#[test]
#[ignore = "needs wdfa, built with --workspace"]
fn a_run_past_its_caps_gets_a_dash() {
    let folder = tempfile::tempdir().unwrap();
    let genome = ["--reference", "../data/duplication.fa", "--vcf", "../data/duplication-45.vcf"];
    for (cap, outcome) in [("--timeout=0.2", "timeout"), ("--max-memory=0.05", "memory cap")] {
        let (markdown, _) = bench(folder.path(), &[&genome[..], &[cap]].concat());
        assert!(
            markdown.contains(&format!("| dup | – | – | – | – | – | – | – | {outcome} |")),
            "{markdown}"
        );
    }
}
