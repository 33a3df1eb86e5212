//! The examples in the docs and in `--help` work.

use std::path::PathBuf;

use crate::support::folder::{Folder, WDFA, checkout};

/// Lines that differ from run to run, or that stand for more.
fn is_stable(line: &&str) -> bool {
    !["time ", "peak memory ", "..."].iter().any(|start| line.starts_with(start))
}

#[test]
fn each_console_block_prints_what_it_shows() {
    let other_programs = ["samtools", "bcftools", "dot -T", "snakemake"];
    check_console_blocks(|command| !other_programs.iter().any(|name| command.contains(name)));
}

/// The README and the pages under `docs`.
fn pages() -> Vec<PathBuf> {
    let files = checkout().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|file| file.extension().is_some_and(|last| last == "md"));
    pages.chain([checkout().join("README.md")]).collect()
}

/// The fragment by which GitHub links to a heading.
fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    title.chars().filter(|&character| character.is_alphanumeric() || character == '-').collect()
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let mut links = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = std::fs::read_to_string(target).unwrap_or_default();
            let mut anchors = target.lines().filter(|line| line.starts_with('#')).map(anchor_of);
            let has_heading = anchor.is_empty() || anchors.any(|own| own == anchor);
            assert!(!target.is_empty() && has_heading, "{}: {link}", page.display());
            links += 1;
        }
    }
    assert!(links > 100, "only {links}");
}

/// Runs those commands of the manual's console blocks that `can_run`.
pub fn check_console_blocks(can_run: impl Fn(&str) -> bool) {
    let mut commands = 0;
    for page in pages() {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), Folder::new());
        std::os::unix::fs::symlink(checkout().join("workflow"), folder.path("workflow")).unwrap();
        let blocks =
            text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            if !can_run(command) {
                continue;
            }
            let ran = folder
                .run(&format!("{{ {}; }} 2>&1", command.replace("cargo run --release --", "wdfa")));
            let mut printed = ran.stdout.lines();
            let context = format!("{}: {command}\n{}", page.display(), ran.stdout);
            assert!(
                shown.lines().filter(is_stable).all(|line| printed.any(|own| own == line)),
                "{context}"
            );
            assert!(
                ran.status == Some(0) || shown.starts_with("wdfa: ") || shown.starts_with("no: "),
                "{context}"
            );
            commands += 1;
        }
    }
    assert!(commands > 15, "only {commands}");
}

#[test]
fn each_command_has_examples_that_run() {
    let folder = Folder::new();
    folder.ok(
        "cp data/sample.fa ref.fa; gzip < data/sample.vcf > calls.vcf.gz; cp data/figure1.dfa automaton.dfa\n\
         printf '@read\\nGATTACA\\n+\\nIIIIIII\\n' | gzip > reads.fq.gz\n\
         cp reads.fq.gz lane1.fq.gz; cp reads.fq.gz lane2.fq.gz; echo GAAGCAGAATGAGGGAGGAA > guides.txt\n\
         cp reads.fq.gz reads_1.fq.gz; cp reads.fq.gz reads_2.fq.gz\n\
         cp data/sample.gfa graph.gfa; cp data/sample.afa alleles.afa\n\
         wdfa min --reference ref.fa -o one.wdfa; wdfa min --reference data/duplication.fa -o two.wdfa",
    );
    for name in [
        "",
        "min",
        "check",
        "verify",
        "search",
        "sites",
        "mems",
        "align",
        "map",
        "stats",
        "convert",
        "merge",
        "contigs",
        "completions",
        "man",
    ] {
        let help = folder.ok(&format!("wdfa {name} --help"));
        let examples: Vec<&str> = help.lines().filter(|line| line.starts_with("  wdfa ")).collect();
        assert!(!examples.is_empty(), "{name}");
        for example in examples {
            // What follows a pipe is another program.
            let example = example.split(" | ").next().unwrap();
            folder.fails(example, example.contains("(aa)*").into());
        }
    }
    assert!(folder.text("wdfa.1").contains(r"\-\-hotspots"));
    assert!(folder.ok("source wdfa.bash; complete -p wdfa").contains("_wdfa"));
}

#[test]
fn each_rust_block_is_from_an_example() {
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let read = |path: PathBuf| unindented(&std::fs::read_to_string(path).unwrap());
    let examples = checkout().join("examples").read_dir().unwrap();
    let examples: String = examples.map(|entry| read(entry.unwrap().path())).collect();
    for page in ["README.md", "docs/library.md"] {
        let text = read(checkout().join(page));
        let blocks = text.split("```rust\n").skip(1);
        let blocks: Vec<&str> = blocks.map(|block| block.split("\n```").next().unwrap()).collect();
        assert!(!blocks.is_empty(), "{page}");
        blocks.iter().for_each(|block| assert!(examples.contains(block), "{page}: {block}"));
    }
}

/// A plain `cargo test` builds the examples beside the command. With `--test`, it does not.
#[test]
fn the_example_programs_give_their_answers() {
    let folder = Folder::new();
    let examples = std::path::Path::new(WDFA).with_file_name("examples");
    let run = |command: &str| folder.ok(&format!("'{}'/{command}", examples.display()));
    assert_eq!(run("find_a_read"), "sample Some(1001) +\n");
    assert_eq!(run("graph_places"), "s4 Some(8)\nchr1 Some(1027)\n");
    let sites = run("guide_sites");
    assert!(
        sites.contains("sample:96629 - CTGTAATCCCAGCACTTTGGGGG\n")
            && sites.ends_with("0..24\n25..50\n"),
        "{sites}"
    );
    assert!(run("own_automaton").contains("'aaa' leads to state 1"));
    let pruned = run("prune_and_save out.wdfa");
    assert!(pruned.starts_with("dup:5021-") && pruned.ends_with(" variants\n"), "{pruned}");
    assert_eq!(run("align_reads").lines().next(), Some("sample:1001 + 1 edit"));
    assert_eq!(run("map_pairs"), "1001 [Aligned(36), Clipped(13)]\n200 proper pairs\n");
    folder.write("reads.fa", ">in\nGCCACAAATACGGCACTACA\n>out\nGATTACAGATTACAGATTACA\n");
    assert_eq!(run("count_reads out.wdfa reads.fa"), "1 found\n");
}
