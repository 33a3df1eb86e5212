use crate::support::cases;
use crate::support::folder::{Folder, SAMPLE, checkout};

#[test]
fn check_and_min_give_all_400_verdicts_and_sizes() {
    let (folder, mut rows) = (Folder::new(), 0);
    for row in cases(include_str!("../../cases/small-dfas.tsv")) {
        folder.write("case.dfa", row[5].replace(';', "\n"));
        let checked = folder.run("wdfa check case.dfa --json");
        let answer: serde_json::Value = serde_json::from_str(&checked.stdout).unwrap();
        assert_eq!(
            [answer["min_dfa_states"].to_string(), answer["min_dfa_edges"].to_string()],
            row[1..3]
        );
        assert_eq!(
            (checked.status, answer["wheeler"].as_bool()),
            (Some((row[0] == "no").into()), Some(row[0] == "yes"))
        );
        if row[0] == "yes" {
            let stats = folder.stats("case.dfa -o tuned.wdfa --engine tuned");
            assert_eq!(
                [stats["states"].to_string(), stats["edges"].to_string()],
                row[3..5],
                "{}",
                row[5]
            );
            folder.ok("wdfa min case.dfa -o - --engine general | cmp - tuned.wdfa");
        } else {
            assert!(folder.fails("wdfa min case.dfa", 1).contains("both lie on a cycle"));
        }
        rows += 1;
    }
    assert_eq!(rows, 400);
}

#[test]
fn the_small_duplications_have_their_sizes() {
    let folder = Folder::new();
    let sizes = |snps| {
        folder.verified_sizes(&format!(
            "--reference data/duplication.fa --vcf data/duplication-{snps}.vcf --reverse"
        ))
    };
    assert_eq!(sizes(10), [20_001, 20_110, 108_257, 110_400]);
    assert_eq!(sizes(16), [20_001, 20_122, 5_656_049, 5_787_216]);
    std::fs::copy(checkout().join("tests/cases/duplication-10.automaton.gz"), folder.path("graph"))
        .unwrap();
    assert_eq!(folder.verified_sizes("graph --reverse"), [20_001, 20_110, 108_257, 110_400]);
}

#[test]
fn the_corner_cases_of_the_definition_hold() {
    let folder = Folder::new();
    assert_eq!(folder.verified_sizes("data/figure1.dfa"), [3, 4, 5, 6]);
    assert_eq!(folder.verified_sizes("--regex 'a*'"), [1, 1, 2, 2]);
    assert_eq!(folder.verified_sizes("--regex ''"), [1, 0, 1, 0]);
    folder.write("empty.dfa", "2 2 0 0\n0 A 1\n1 A 1\n");
    assert_eq!(folder.ok("wdfa min empty.dfa -o - --to edges"), "1 0 0 0\n");
    for format in ["dot", "att", "gcsa", "wdfa"] {
        folder.ok(&format!("wdfa min empty.dfa -o out --to {format}"));
        assert_eq!(
            folder.ok(&format!("wdfa min out --from {format} -o - --to edges")),
            "1 0 0 0\n"
        );
    }
    assert_eq!(folder.ok("wdfa search out ''"), "\t0\n");
}

#[test]
fn the_order_of_the_alphabet_decides_whether_a_language_is_wheeler() {
    let folder = Folder::new();
    folder.ok("wdfa check --regex 'ac*|dc*f'");
    folder.fails("wdfa check --regex 'ac*|dc*f' --alphabet-order adcf", 1);
    folder.ok("wdfa min --regex 'ac*|dc*f' --alphabet-order fdca -o out.dfa");
    folder.ok("wdfa verify --regex 'ac*|dc*f' --alphabet-order fdca --wdfa out.dfa");
    folder.fails("wdfa verify --regex 'ac*|dc*f' --wdfa out.dfa", 1);
}

#[test]
fn an_order_may_have_commas_and_leave_out_unused_letters() {
    let folder = Folder::new();
    folder.ok(&format!("wdfa min {SAMPLE} --alphabet-order T,G,C,A -o short.wdfa"));
    folder.ok(&format!("wdfa min {SAMPLE} --alphabet-order TGCAN -o - | cmp - short.wdfa"));
    assert!(folder.ok("wdfa stats short.wdfa").contains("T G C A N"));

    // Every command that knows coordinates must give the same ones under any order.
    let hits = |flags: &str| {
        folder.ok(&format!(
            "wdfa min {SAMPLE} {flags} --hotspots hot.bed -o - | wdfa search - GATTAC --locate"
        ))
    };
    for flag in ["", "--reverse"] {
        assert!(hits(flag).lines().count() > 20);
        assert_eq!(hits(&format!("{flag} --alphabet-order GNTAC")), hits(flag));
    }
    let explosive =
        "--reference data/duplication.fa --vcf data/duplication-45.vcf --alphabet-order TGCA";
    folder.ok(&format!(
        "wdfa min {explosive} --max-states 99999 --prune --dropped dropped.vcf -o out.wdfa"
    ));
    folder.ok(&format!("wdfa verify {explosive} --exclude dropped.vcf --wdfa out.wdfa"));
}

#[test]
fn threads_and_engines_do_not_change_a_byte() {
    let folder = Folder::new();
    folder.ok(&format!(
        "wdfa min {SAMPLE} -o first.wdfa --threads 1; wdfa verify {SAMPLE} --wdfa first.wdfa"
    ));
    for flags in ["--threads 2", "--threads 7 --hotspots hot.bed", "--engine general"] {
        folder.ok(&format!("wdfa min {SAMPLE} -o - {flags} | cmp - first.wdfa"));
    }
}

#[test]
fn a_pangenome_keeps_its_language_through_every_format() {
    let folder = Folder::new();
    let input = format!("{SAMPLE} --region sample:1-20000");
    for name in ["out.dfa", "out.dot", "out.att", "out.automaton", "out.gfa", "out.dfa.gz"] {
        folder
            .ok(&format!("wdfa convert {input} -o {name}; wdfa min {name} --reverse -o out.wdfa"));
        folder.ok(&format!("wdfa verify {input} --reverse --wdfa out.wdfa"));
    }
    folder.ok("wdfa convert out.wdfa -o sorted.dfa; wdfa convert sorted.dfa --mark-reversed -o again.wdfa");
    folder.ok(&format!("wdfa verify {input} --reverse --wdfa again.wdfa"));
}
