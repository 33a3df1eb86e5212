//! `--prune` where variants are so dense that they explode with no repeat, and on graphs with many loops.

use std::fmt::Write;

use rand::Rng;
use rand::seq::IndexedRandom;
use serde_json::Value;

use crate::support::folder::{Folder, SAMPLE};
use crate::support::random::{self, ChaCha8Rng};

const INPUT: &str = "--reference r.fa --vcf v.vcf --reverse";

/// What the records of a dense contig are like.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// SNPs, of which about one in ten has an AF of 1% or more.
    Population,
    /// SNPs with no AF.
    Virus,
    /// SNPs, changes of codons and overlapping indels, with no AF.
    Catalogue,
}

/// One to three records for each of the `dense` bases of `reference`.
fn records(
    rng: &mut ChaCha8Rng,
    reference: &str,
    dense: std::ops::Range<usize>,
    kind: Kind,
) -> String {
    let mut vcf = String::new();
    for start in dense {
        let base = &reference[start..=start];
        let others: Vec<&str> =
            ["A", "C", "G", "T"].into_iter().filter(|&other| other != base).collect();
        let count = rng.random_range(1..=3);
        for &other in others.choose_multiple(rng, count) {
            let stretch = &reference[start..reference.len().min(start + rng.random_range(2..8))];
            let (old, new) = match rng.random_range(0..6) {
                0 if kind == Kind::Catalogue => (stretch, base.to_owned()),
                1 if kind == Kind::Catalogue => (base, format!("{base}{other}")),
                2 if kind == Kind::Catalogue => {
                    (stretch, random::bases(rng, stretch.len(), "ACGT"))
                }
                _ => (base, other.to_owned()),
            };
            let frequency = 0.1 / rng.random_range(1.0..100.0);
            let info =
                if kind == Kind::Population { format!("AF={frequency}") } else { ".".into() };
            writeln!(vcf, "dup\t{}\t.\t{old}\t{new}\t.\t.\t{info}", start + 1).unwrap();
        }
    }
    vcf
}

fn dense_contig(len: usize, kind: Kind) -> Folder {
    let (folder, rng) = (Folder::new(), &mut random::rng(len as u64));
    let reference = random::bases(rng, len, "ACGT");
    folder.write("r.fa", format!(">dup\n{reference}\n"));
    folder.write("v.vcf", records(rng, &reference, 0..len, kind));
    folder
}

/// Prunes, checks that the result is exact for what was kept, and returns its `--stats`.
#[track_caller]
fn prune(folder: &Folder, input: &str, options: &str) -> Value {
    let stats =
        folder.stats(&format!("{input} {options} --prune --dropped dropped.vcf -o out.wdfa"));
    folder.ok(&format!("wdfa verify {input} --exclude dropped.vcf --wdfa out.wdfa"));
    stats
}

fn number(stats: &Value, key: &str) -> u64 {
    stats[key].as_u64().unwrap()
}

/// The most variants that any of these `commands` keeps, each of which must fit or meet its limit.
fn best_that_fits(folder: &Folder, commands: impl Iterator<Item = String>) -> u64 {
    let runs = commands.map(|command| folder.run(&format!("{command} --stats -")));
    let fitting = runs.filter(|ran| ran.status != Some(3));
    let kept =
        fitting.map(|ran| number(&serde_json::from_str(&ran.stdout).unwrap(), "variants_used"));
    kept.max().expect("some cut fits")
}

fn common_dropped(folder: &Folder) -> usize {
    let frequency = |line: &str| line.split_once("AF=")?.1.parse::<f32>().ok();
    folder
        .text("dropped.vcf")
        .lines()
        .filter_map(frequency)
        .filter(|&frequency| frequency >= 0.01)
        .count()
}

#[test]
fn common_alleles_stay_and_no_cut_by_frequency_keeps_more() {
    let dense = dense_contig(2000, Kind::Population);
    let cases = [
        (INPUT, "--max-states 30K"),
        (INPUT, "--max-states 30K --depth 12"),
        (SAMPLE, "--max-states 210K"),
    ];
    for (input, limit) in cases {
        let stats = prune(&dense, input, limit);
        assert_eq!(common_dropped(&dense), 0, "{input} {limit}");
        let cuts = [0.002, 0.003, 0.004, 0.005, 0.007, 0.01];
        let cuts =
            cuts.into_iter().map(|least| format!("wdfa min {input} {limit} --min-af {least}"));
        assert!(number(&stats, "variants_used") >= best_that_fits(&dense, cuts), "{stats}");
    }
}

#[test]
fn of_common_alleles_that_do_not_fit_the_commonest_stay() {
    let folder = dense_contig(2000, Kind::Population);
    let stats = prune(&folder, INPUT, "--max-states 3000");
    assert!(common_dropped(&folder) > 0 && number(&stats, "variants_used") > 100, "{stats}");
    let kept_above = |least: f32| {
        let used = |options: &str| {
            number(
                &folder.stats(&format!("{INPUT} --depth 1 --min-af {least} {options}")),
                "variants_used",
            )
        };
        used("--exclude dropped.vcf") as f64 / used("") as f64
    };
    assert!(kept_above(0.05) > 1.5 * kept_above(0.01), "{} {}", kept_above(0.05), kept_above(0.01));
    // What is left of the rare ones, the cut takes away.
    let kept_common = folder.stats(&format!("{INPUT} --exclude dropped.vcf --min-af 0.01"));
    assert!(10 * number(&kept_common, "variants_used") > 8 * number(&stats, "variants_used"));
}

#[test]
fn alleles_with_no_frequency_count_as_they_do_for_a_cut() {
    let (folder, rng) = (Folder::new(), &mut random::rng(2));
    let reference = random::bases(rng, 3000, "ACGT");
    folder.write("r.fa", format!(">dup\n{reference}\n"));
    let cluster = records(rng, &reference, 0..150, Kind::Virus).replace("\t.\n", "\tAF=0.2\n");
    let spread = records(rng, &reference, 200..3000, Kind::Virus);
    folder.write("v.vcf", cluster + &spread.lines().step_by(12).collect::<Vec<_>>().join("\n"));
    let limit = "--max-states 12K";
    let cut = folder.stats(&format!("{INPUT} {limit} --min-af 0.5"));
    assert!(
        number(&prune(&folder, INPUT, limit), "variants_used") >= number(&cut, "variants_used")
    );
}

#[test]
fn no_even_thinning_keeps_more() {
    let cases = [
        (100, Kind::Virus, 100_000),
        (1000, Kind::Virus, 100_000),
        (300, Kind::Catalogue, 5000),
        (700, Kind::Catalogue, 20_000),
    ];
    for (len, kind, limit) in cases {
        let folder = dense_contig(len, kind);
        let stats = prune(&folder, INPUT, &format!("--max-states {limit}"));
        let thinnings = (2..12).map(|step| {
            format!("awk 'NR % {step} == 0' v.vcf | wdfa min --reference r.fa --vcf - --reverse --max-states {limit}")
        });
        assert!(number(&stats, "variants_used") >= best_that_fits(&folder, thinnings), "{stats}");
        assert!((limit / 2..=limit).contains(&number(&stats, "states")), "{stats}");
    }
}

#[test]
fn dense_variants_that_fit_all_stay() {
    let folder = dense_contig(12, Kind::Virus);
    let states = number(&folder.stats(&format!("{INPUT} -o whole.wdfa")), "states");
    for limit in [String::new(), format!("--max-states {states}"), "--max-states 1G".into()] {
        folder.ok(&format!("wdfa min {INPUT} {limit} --prune -o - | cmp - whole.wdfa"));
    }
    // With every base at each position, states merge. So some of these variants take more than all do.
    let folder = dense_contig(40, Kind::Virus);
    let reference = folder.text("r.fa");
    let every_base = (1..).zip(reference.lines().nth(1).unwrap().chars());
    folder.write(
        "v.vcf",
        every_base
            .map(|(position, base)| format!("dup\t{position}\t.\t{base}\tA,C,G,T\n"))
            .collect::<String>(),
    );
    let states = number(&folder.stats(&format!("{INPUT} --depth 4 -o whole.wdfa")), "states");
    folder.ok(&format!(
        "wdfa min {INPUT} --depth 4 --max-states {states} --prune -o - | cmp - whole.wdfa"
    ));

    let folder = dense_contig(300, Kind::Virus);
    folder.ok(&format!("wdfa min {INPUT} --depth 6 -o whole.wdfa"));
    for limit in ["", "--max-states 1M"] {
        folder.ok(&format!("wdfa min {INPUT} --depth 6 {limit} --prune -o - | cmp - whole.wdfa"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_limit_the_result_does_not_follow_the_memory() {
    for kind in [Kind::Virus, Kind::Catalogue] {
        let folder = dense_contig(300, kind);
        let stats = prune(&folder, INPUT, "");
        assert!((200_000..1_200_000).contains(&number(&stats, "states")), "{stats}");
        folder
            .ok(&format!("ulimit -v 1200000; wdfa min {INPUT} --prune -t 1 -o - | cmp - out.wdfa"));
    }
}

#[test]
fn a_dense_stretch_and_a_repeat_each_lose_only_their_own_variants() {
    let folder = Folder::new();
    let reference: String = folder.text("data/duplication.fa").lines().skip(1).collect();
    let dense = records(&mut random::rng(1), &reference, 9000..9040, Kind::Virus);
    let sparse = folder.text("data/duplication-45.vcf");
    folder.write("v.vcf", sparse + &dense);
    let input = "--reference data/duplication.fa --vcf v.vcf";
    let stats = prune(&folder, input, "--max-states 300K");
    let dropped = folder.text("dropped.vcf");
    let positions = dropped.lines().filter_map(|line| line.split('\t').nth(1)?.parse::<u32>().ok());
    let (in_dense, others): (Vec<u32>, Vec<u32>) =
        positions.partition(|position| (8990..9060).contains(position));
    assert!((1..dense.lines().count() * 2 / 3).contains(&in_dense.len()), "{stats}");
    let is_in_repeat =
        |position: &u32| (5000..6001).contains(position) || (14_000..15_001).contains(position);
    assert!((1..=45).contains(&others.len()) && others.iter().all(is_in_repeat), "{others:?}");
}

#[test]
fn loops_of_one_word_are_unfolded_with_no_run_of_the_checker() {
    let (folder, rng) = (Folder::new(), &mut random::rng(3));
    let (mut gfa, mut path) = (String::new(), String::new());
    for number in 0..200 {
        // Every fourth loop spells a word of its own, and does no harm.
        let unit = ["A", "CA", "AC", &random::bases(rng, 20, "ACGT")][number % 4].to_owned();
        writeln!(gfa, "S\tf{number}\t{}\nS\tu{number}\t{unit}", random::bases(rng, 50, "ACGT"))
            .unwrap();
        let [flank, unit, next] =
            [format!("f{number}"), format!("u{number}"), format!("f{}", number + 1)];
        for (from, to) in [(&flank, &unit), (&unit, &unit), (&unit, &next)] {
            writeln!(gfa, "L\t{from}\t+\t{to}\t+\t0M").unwrap();
        }
        write!(path, "{flank}+,{unit}+,{unit}+,{unit}+,").unwrap();
    }
    folder.write("g.gfa", format!("{gfa}S\tf200\tGATTACA\nP\tref\t{path}f200+\t*\n"));
    let stats = folder.stats("g.gfa --prune --kept kept.gfa -o g.wdfa");
    assert!(stats["segments_pruned"] == 150 && stats["phases"]["check"].is_null(), "{stats}");
    folder.ok("wdfa verify kept.gfa --wdfa g.wdfa");
    assert_eq!(folder.stats("g.gfa --prune --depth 32")["pruned"], false);
}
