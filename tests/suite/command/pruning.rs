use super::outputs::assert_transcript;
use crate::support::folder::{Folder, SAMPLE};

const EXPLOSIVE: &str = "--reference data/duplication.fa --vcf data/duplication-45.vcf";
/// Where the two copies of the repeat are.
const COPIES: [std::ops::RangeInclusive<u64>; 2] = [5001..=6000, 14_001..=15_000];

fn dropped_positions(folder: &Folder) -> Vec<u64> {
    let vcf = folder.text("dropped.vcf");
    vcf.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split('\t').nth(1).unwrap().parse().unwrap())
        .collect()
}

#[test]
fn a_limit_names_both_copies() {
    let folder = Folder::new();
    for flag in ["", "--reverse"] {
        folder.fails(
            &format!(
                "wdfa min {EXPLOSIVE} {flag} --max-states 1000000 --hotspots hot.bed -o out.wdfa"
            ),
            3,
        );
        assert_eq!(folder.names(), ["hot.bed"]);
        let bed = folder.text("hot.bed");
        let lines: Vec<&str> = bed.lines().collect();
        for (line, copy) in [lines[0], lines[1]].into_iter().zip(COPIES) {
            let [start, end, extra, variants] = [1, 2, 3, 4]
                .map(|column| line.split('\t').nth(column).unwrap().parse::<u64>().unwrap());
            assert!(
                start.abs_diff(*copy.start()) < 120
                    && end.abs_diff(*copy.end()) < 120
                    && extra > 400_000
                    && variants == 45,
                "{line}"
            );
        }
    }
}

#[test]
fn the_messages_say_what_to_do() {
    let folder = Folder::new();
    folder.write("small.dfa", "5 6 4 2\n4 a 3\n4 b 3\n3 a 2\n2 a 1\n4 c 0\n0 a 0\n1\n0\n");
    assert_transcript(
        "limits",
        &folder,
        &[
            &format!("wdfa min {EXPLOSIVE} --max-states 1M"),
            &format!("wdfa min {EXPLOSIVE} --max-states 1000 --prune"),
            "wdfa min small.dfa --max-states 5 --hotspots -",
        ],
    );
}

#[test]
fn pruning_fits_the_limit_and_keeps_the_rest_exact() {
    let folder = Folder::new();
    for flag in ["", "--reverse"] {
        let stats = folder.stats(&format!(
            "{EXPLOSIVE} {flag} --max-states 1000000 --prune --dropped dropped.vcf -o out.wdfa"
        ));
        let dropped = dropped_positions(&folder);
        assert!((500_000..=1_000_000).contains(&stats["states"].as_u64().unwrap()));
        assert!(
            dropped.len() <= 45
                && dropped.iter().all(|position| COPIES.iter().any(|copy| copy.contains(position)))
        );
        assert_eq!(stats["variants_pruned"], dropped.len());
        assert!(folder.ok("wdfa stats out.wdfa --json").contains("\"pruned\": true"));

        let calls = folder.text("data/duplication-45.vcf");
        let is_kept = |line: &&str| {
            !dropped.iter().any(|position| line.starts_with(&format!("dup\t{position}\t")))
        };
        folder.write("kept.vcf", calls.lines().filter(is_kept).collect::<Vec<_>>().join("\n"));
        folder.ok(&format!(
            "wdfa verify --reference data/duplication.fa --vcf kept.vcf {flag} --wdfa out.wdfa"
        ));
        folder.ok(&format!("wdfa verify {EXPLOSIVE} --exclude dropped.vcf {flag} --wdfa out.wdfa"));
        let refusal = folder.fails(&format!("wdfa verify {EXPLOSIVE} {flag} --wdfa out.wdfa"), 1);
        assert!(
            refusal.starts_with("note: out.wdfa was pruned") && refusal.contains("It was pruned"),
            "{refusal}"
        );
    }
}

#[test]
fn the_rarest_go_first() {
    let folder = Folder::new();
    let is_common = |position: u64| position < 10_000 || position % 100 == 21;
    let with_frequency =
        |line: &str| match line.split('\t').nth(1).and_then(|position| position.parse().ok()) {
            Some(position) => format!(
                "{}AF={}\n",
                line.trim_end_matches('.'),
                if is_common(position) { 0.4 } else { 0.001 }
            ),
            None => format!("{line}\n"),
        };
    folder.write(
        "calls.vcf",
        folder.text("data/duplication-45.vcf").lines().map(with_frequency).collect::<String>(),
    );
    folder.ok(
        "wdfa min --reference data/duplication.fa --vcf calls.vcf --prune --dropped dropped.vcf",
    );
    let dropped = dropped_positions(&folder);
    assert!(dropped.len() > 25 && !dropped.into_iter().any(is_common));
}

#[test]
fn a_large_family_gets_its_harmless_variants_back_on_any_threads() {
    // Hundreds of rare SNPs in one copy alone go first, though they cause no explosion.
    let folder = Folder::new();
    let bases: String = folder.text("data/duplication.fa").lines().skip(1).collect();
    let mut calls = folder.text("data/duplication-45.vcf");
    for position in (5003..5900).filter(|position| position % 4 == 3) {
        let old = &bases[position - 1..position];
        let new = if old == "A" { "C" } else { "A" };
        calls += &format!("dup\t{position}\t.\t{old}\t{new}\t.\t.\tAF=0.001\n");
    }
    folder.write("calls.vcf", calls);
    let build = "wdfa min --reference data/duplication.fa --vcf calls.vcf --prune --max-states 1M";
    folder.ok(&format!("{build} -t 1 -o one.wdfa --dropped dropped.vcf"));
    folder.ok(&format!("{build} -t 3 -o - | cmp - one.wdfa"));
    assert!(dropped_positions(&folder).len() < 130, "{:?}", dropped_positions(&folder));
}

#[test]
fn what_fits_is_not_pruned() {
    let folder = Folder::new();
    for input in [SAMPLE, "--reference data/duplication.fa --vcf data/duplication-16.vcf --reverse"]
    {
        folder.ok(&format!(
            "wdfa min {input} -o plain.wdfa; wdfa min {input} --prune -o - | cmp - plain.wdfa"
        ));
    }
}

#[test]
fn nothing_is_pruned_down_to_a_limit_that_the_result_just_meets() {
    let folder = Folder::new();
    let input = "--reference data/duplication.fa --vcf data/duplication-16.vcf --reverse --prune";
    for limit in ["--max-states 5656049", "--max-states 6M", "--max-states 10M", "--max-memory 70M"]
    {
        assert_eq!(folder.stats(&format!("{input} {limit}"))["states"], 5_656_049, "{limit}");
    }
    assert_eq!(folder.stats(&format!("{input} --max-states 5656048"))["pruned"], true);
}

#[test]
fn a_tight_limit_is_met_without_any_explosion() {
    let folder = Folder::new();
    let stats = folder
        .stats(&format!("{SAMPLE} --max-states 215000 --prune --dropped dropped.vcf -o out.wdfa"));
    assert!(
        stats["states"].as_u64().unwrap() <= 215_000 && dropped_positions(&folder).len() < 200,
        "{stats}"
    );
    folder.ok(&format!("wdfa verify {SAMPLE} --exclude dropped.vcf --wdfa out.wdfa"));
}

#[test]
#[cfg(target_os = "linux")]
fn pruning_meets_a_memory_limit() {
    let stats = Folder::new().stats(&format!("{EXPLOSIVE} --max-memory 80M --prune --threads 2"));
    assert!(
        stats["states"].as_u64().unwrap() > 1_000_000
            && stats["peak_rss_bytes"].as_u64().unwrap() < 90 << 20,
        "{stats}"
    );
}
