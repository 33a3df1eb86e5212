//! `wdfa min --join`, with the commands and limits around it.

use serde_json::Value;

use super::genomes::{GENOME, genome};
use crate::support::folder::Folder;
use crate::support::random;

/// The two copies of the repeat of `duplication-45` as the contigs `left` and `right`, and then the sample. Each
/// is harmless alone, and their union explodes.
fn repeat_in_two_contigs() -> Folder {
    let folder = Folder::new();
    let bases: String = folder.text("data/duplication.fa").lines().skip(1).collect();
    let (left, right) = bases.split_at(10_000);
    folder.write(
        "genome.fa",
        format!(">left\n{left}\n>right\n{right}\n") + &folder.text("data/sample.fa"),
    );
    let mut vcf =
        folder.text("data/sample.vcf") + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
    for line in folder.text("data/duplication-45.vcf").lines().filter(|line| !line.starts_with('#'))
    {
        let [_, position, rest] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let position: usize = position.parse().unwrap();
        vcf += &match position {
            ..=10_000 => format!("left\t{position}\t{rest}\n"),
            _ => format!("right\t{}\t{rest}\n", position - 10_000),
        };
    }
    folder.write("genome.vcf", vcf);
    folder
}

#[test]
fn names_places_and_records_are_as_without_joining() {
    let folder = genome(10);
    folder.ok(&format!("wdfa min {GENOME} --depth 32 -o apart.wdfa"));
    let built = folder.run(&format!("wdfa min {GENOME} --join --depth 32 -o joined.wdfa -t 3"));
    assert!(built.stderr.contains("contigs      32, joined in 1 automaton\n"), "{built:?}");
    folder.ok(&format!("wdfa min {GENOME} --join --depth 32 -o - -t 1 | cmp - joined.wdfa"));
    assert!(
        folder.ok(&format!("wdfa verify {GENOME} --wdfa joined.wdfa")).contains("(32 contigs, ")
    );
    assert_eq!(folder.names(), ["apart.wdfa", "genome.fa", "genome.vcf", "joined.wdfa"]);
    assert_eq!(folder.read("joined.wdfa")[8], 2);

    folder.ok("grep -v '>' genome.fa | cut -c 1-30 | sed -n '1~9p' > patterns.txt");
    for query in [
        "search INDEX --patterns patterns.txt --locate --both-strands",
        "align INDEX data/sample-reads.fq",
        "align INDEX patterns.txt --all --edits 1 | cut -f 1,3,4,6 | sort",
        "map INDEX data/sample-pairs_1.fq data/sample-pairs_2.fq | cut -f 1-4,6-11",
    ] {
        let [apart, joined] = ["apart.wdfa", "joined.wdfa"]
            .map(|index| folder.run(&format!("wdfa {}", query.replace("INDEX", index))));
        assert!(apart.stdout.lines().count() > 200 && apart.stdout == joined.stdout, "{query}");
        assert!(apart.stderr.contains("32 contigs of this index are each searched by themselves"));
        assert!(!joined.stderr.contains("--join"));
    }
}

#[test]
fn stats_gives_the_sizes_of_the_union_and_the_variants_of_each_contig() {
    let folder = genome(10);
    let built = folder.stats(&format!("{GENOME} --join -o joined.wdfa --hotspots hot.bed"));
    let stats: Value =
        serde_json::from_str(&folder.ok("wdfa stats joined.wdfa --json --plot plot.svg")).unwrap();
    for key in ["states", "min_dfa_states", "variants_used"] {
        assert!(stats[key] == built[key] && stats["automata"][0][key] == built[key], "{key}");
    }
    assert_eq!((&built["contigs"], &built["automata"]), (&32.into(), &1.into()));
    let last = &stats["contigs"][31];
    assert_eq!(
        (&last["name"], &last["variants_used"], &last["region"][1]),
        (&"dup".into(), &110.into(), &20_000.into())
    );
    let text = folder.ok("wdfa stats joined.wdfa");
    assert!(
        text.contains("joined       sample..dup: 32 contigs, ")
            && text.ends_with("dup:1-20000: 110 variants\n"),
        "{text}"
    );
    assert!(folder.text("plot.svg").contains(">dup</tspan>: 88,"));

    folder.ok(&format!("wdfa min {GENOME} --hotspots apart.bed"));
    let worst = |name: &str| folder.ok(&format!("head -n 2 {name} | cut -f 1-3,5"));
    assert_eq!(worst("hot.bed"), worst("apart.bed"));
}

#[test]
fn joined_contigs_are_merged_and_copied_whole_and_never_taken_apart() {
    let folder = genome(10);
    folder.ok(&format!("wdfa min {GENOME} --join --region sample --region dup -o 1.wdfa"));
    folder.ok(&format!("wdfa min {GENOME} --join --region 'HLA-A*01:0' -o 2.wdfa"));
    folder.ok(&format!("wdfa min {GENOME} --region 'HLA-A*01:0' -o - | cmp - 2.wdfa"));
    assert!(folder.run("wdfa merge 1.wdfa 2.wdfa -o all.wdfa").stderr.contains("merged 3 contigs"));
    folder.ok(&format!(
        "wdfa verify {GENOME} --region sample --region dup --region 'HLA-A*01:0' --wdfa all.wdfa"
    ));
    folder.ok("wdfa convert all.wdfa --region dup --region sample -o - | cmp - 1.wdfa");
    folder.ok("wdfa verify 1.wdfa --wdfa 1.wdfa");
    // An automaton that is built from a union has no members, only their label.
    folder.ok("wdfa min 1.wdfa --depth 32 -o rebuilt.wdfa; wdfa verify 1.wdfa --wdfa rebuilt.wdfa");
    folder.ok("wdfa verify rebuilt.wdfa --wdfa 1.wdfa");

    folder.ok(&format!("wdfa min {GENOME} --region dup -o 3.wdfa"));
    for (script, status, message) in [
        ("wdfa merge all.wdfa 3.wdfa -o out.wdfa", 2, "'dup' is also in all.wdfa"),
        ("wdfa convert all.wdfa --region dup -o out.wdfa", 2, "'dup' is joined with others"),
        ("wdfa convert 1.wdfa -o out.att", 2, "joined contigs, which only a .wdfa file can hold"),
        (
            "wdfa verify 3.wdfa --region dup --wdfa all.wdfa",
            2,
            "'sample' is joined with those of the input",
        ),
        ("wdfa min 1.wdfa", 0, "joined contigs become one"),
        ("wdfa min --regex 'ab*' --join", 0, "nothing is joined"),
    ] {
        assert!(folder.fails(script, status).contains(message), "{script}");
    }
}

#[test]
fn a_union_that_explodes_is_stopped_divided_or_built_to_a_depth() {
    let folder = repeat_in_two_contigs();
    let stopped =
        folder.fails(&format!("wdfa min {GENOME} --join --max-states 1M --hotspots hot.bed"), 3);
    assert!(
        stopped.contains("the union of contig 'left' and 2 others reached the limit"),
        "{stopped}"
    );
    assert!(
        stopped.contains("Try --depth 32") && stopped.matches("reached the limit").count() == 1
    );
    assert_eq!(folder.ok("head -n 2 hot.bed | cut -f 1,5 | sort"), "left\t45\nright\t45\n");

    for options in ["--max-memory 80M", "--prune"] {
        let divided = folder.run(&format!("wdfa min {GENOME} --join {options} -o out.wdfa"));
        assert!(divided.stderr.contains("divided among 3 automata; a depth"), "{divided:?}");
        folder.ok(&format!("wdfa min {GENOME} -o - | cmp - out.wdfa"));
    }

    let stats = folder.stats(&format!("{GENOME} --join --depth 32 -o out.wdfa"));
    assert!(stats["automata"] == 1 && stats["open_states"].as_u64() > Some(0));
    folder.ok(&format!("wdfa verify {GENOME} --wdfa out.wdfa"));
}

#[test]
fn a_contig_that_explodes_alone_is_pruned_and_stays_joined() {
    let folder = genome(45);
    let stats = folder.stats(&format!("{GENOME} --join --prune --dropped dropped.vcf -o out.wdfa"));
    assert!(stats["automata"] == 1 && stats["variants_pruned"].as_u64() > Some(20), "{stats}");
    folder.ok(&format!("wdfa min {GENOME} --prune --dropped - | cmp - dropped.vcf"));
    folder.ok(&format!("wdfa verify {GENOME} --exclude dropped.vcf --wdfa out.wdfa"));
}

#[test]
fn a_killed_run_resumes_from_its_finished_unions() {
    let (folder, rng) = (Folder::new(), &mut random::rng(5));
    let contig = |number| format!(">c{number}\n{}\n", random::bases(rng, 1_000_000, "ACGT"));
    folder.write("genome.fa", (0..8).map(contig).collect::<String>());
    let build = "--reference genome.fa --join --max-memory 60M -o out.wdfa";
    assert_eq!(folder.stats(build)["automata"], 2);
    folder.ok("mv out.wdfa expected.wdfa");
    // Nobody reads the pipe, so the run cannot finish before it is killed.
    let killed = format!(
        "mkfifo stats; wdfa min {build} --stats stats &\n\
         until [ $(cat out.wdfa.parts/* 2> /dev/null | wc -c) -ge $(wc -c < expected.wdfa) ]; do sleep 0.01; done\n\
         kill -KILL $!; wait $!"
    );
    folder.fails(&killed, 137);
    // The second union is cut short, as by a crash.
    folder.ok("truncate -s -100000 out.wdfa.parts/*");
    assert_eq!(folder.stats(build)["contigs_resumed"], 4);
    folder.ok("cmp out.wdfa expected.wdfa; test ! -e out.wdfa.parts");
}

#[test]
fn a_contig_may_be_named_like_the_label_of_a_union() {
    let folder = Folder::new();
    folder.write("odd.fa", ">a\nGATTACA\n>a..b\nCCGG\n>b\nTTGCA\n");
    folder.ok("wdfa min --reference odd.fa --join --region a --region b -o 1.wdfa; wdfa min --reference odd.fa --region a..b -o 2.wdfa");
    for files in ["1.wdfa 2.wdfa", "2.wdfa 1.wdfa"] {
        folder.ok(&format!(
            "wdfa merge {files} -o all.wdfa; wdfa verify --reference odd.fa --wdfa all.wdfa"
        ));
        folder.ok("wdfa verify all.wdfa --wdfa all.wdfa");
    }
}

#[test]
fn contigs_with_a_long_start_in_common_are_built_under_any_limit() {
    let folder = Folder::new();
    let start = random::bases(&mut random::rng(6), 400_000, "ACGT");
    folder.write("genome.fa", format!(">one\n{start}A\n>two\n{start}C\n"));
    let automata_under = |megabytes| {
        folder.stats(&format!("--reference genome.fa --join --max-memory {megabytes}M"))["automata"]
            .as_u64()
    };
    let automata: Vec<_> = (80..=170).step_by(10).map(automata_under).collect();
    assert!(
        automata.first() == Some(&Some(2)) && automata.last() == Some(&Some(1)),
        "{automata:?}"
    );
}
