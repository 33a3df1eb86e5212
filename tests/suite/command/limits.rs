//! Every way of meeting a limit ends with status 3 and the hot spots, or is pruned.

use crate::support::folder::{Folder, checkout};
use crate::support::random;

/// A run of As with substitutions and deletions, on which the subset construction explodes.
const RUN_OF_AS: &str = "--reference cases/run-of-as.fa --vcf cases/run-of-as.vcf";

fn with_cases() -> Folder {
    let folder = Folder::new();
    std::os::unix::fs::symlink(checkout().join("tests/cases"), folder.path("cases")).unwrap();
    folder
}

/// The contig, start and end of the worst hot spot.
fn worst_spot(folder: &Folder) -> (String, u64, u64) {
    let bed = folder.text("hot.bed");
    let fields: Vec<&str> = bed.split('\t').collect();
    (fields[0].to_owned(), fields[1].parse().unwrap(), fields[2].parse().unwrap())
}

#[test]
fn a_stop_in_the_subset_construction_has_hot_spots() {
    let folder = with_cases();
    for limit in ["--max-states 20000", "--max-memory 20M"] {
        let message = folder.fails(&format!("wdfa min {RUN_OF_AS} {limit} --hotspots hot.bed"), 3);
        assert!(message.starts_with("wdfa: contig 'c' "), "{message}");
        assert!(message.contains("while it was determinised") && message.contains("Add --prune"));
        let (contig, start, end) = worst_spot(&folder);
        assert!(contig == "c" && start >= 100 && end > start + 20 && end <= 165, "{start}-{end}");
    }
    folder.ok("wdfa min --regex ab -o any.wdfa");
    for command in ["check", "convert --minimize -o out.dfa", "verify --wdfa any.wdfa"] {
        let message = folder.fails(&format!("wdfa {command} {RUN_OF_AS} --max-states 20000"), 3);
        assert!(message.contains("contig 'c'") && message.contains("\n  c:1"), "{message}");
    }
}

#[test]
fn pruning_answers_a_stop_in_the_subset_construction() {
    let folder = with_cases();
    let stats = folder.stats(&format!(
        "{RUN_OF_AS} --max-states 20000 --prune --dropped dropped.vcf -o out.wdfa"
    ));
    assert!(stats["states"].as_u64().unwrap() <= 20_000, "{stats}");
    assert!(stats["variants_used"].as_u64().unwrap() > 20, "{stats}");
    folder.ok(&format!("wdfa verify {RUN_OF_AS} --exclude dropped.vcf --wdfa out.wdfa"));
}

#[test]
fn pruning_answers_a_minimum_dfa_that_passes_the_limit() {
    let folder = Folder::new();
    let rng = &mut random::rng(1);
    let bases = random::bases(rng, 1000, "ACGT");
    let insertion = (
        500,
        bases[499..500].to_owned(),
        bases[499..500].to_owned() + &random::bases(rng, 900, "ACGT"),
    );
    folder.write("ref.fa", format!(">c\n{bases}\n"));
    folder.write("calls.vcf", random::vcf("c", &[insertion]));
    let input = "--reference ref.fa --vcf calls.vcf --max-states 1500";
    folder.fails(&format!("wdfa min {input} --hotspots hot.bed"), 3);
    assert!(worst_spot(&folder).1.abs_diff(500) < 5);
    assert_eq!(folder.stats(&format!("{input} --prune"))["states"], 1001);
}

#[test]
fn a_graph_that_fits_is_not_stopped_by_prune() {
    let ran = with_cases().run("wdfa min cases/repeat.gfa --prune");
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    assert!(!ran.stderr.contains("pruned") && ran.stderr.contains("7,340,041 states"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_round_that_quadruples_still_has_hot_spots() {
    let folder = Folder::new();
    let bases = random::bases(&mut random::rng(2), 400, "ACGT");
    let every_base = |at: usize| (at + 1, bases[at..=at].to_owned(), "A,C,G,T".to_owned());
    folder.write("ref.fa", format!(">c\n{bases}\n"));
    folder.write("calls.vcf", random::vcf("c", &(100..200).map(every_base).collect::<Vec<_>>()));
    for limit in ["30M", "45M", "70M", "100M", "300M"] {
        let command = format!("wdfa min --reference ref.fa --vcf calls.vcf --max-memory {limit}");
        let message = folder.fails(&format!("rm -f hot.bed; {command} --hotspots hot.bed"), 3);
        assert!(message.contains("add --prune"), "{limit}: {message}");
        let (contig, start, end) = worst_spot(&folder);
        assert!(contig == "c" && start == 100 && (200..215).contains(&end), "{start}-{end}");
    }
}

/// Copies of the contig `dup`, each with this many SNPs in both copies of its repeat.
fn duplications(count: usize, snps: u32) -> Folder {
    let folder = Folder::new();
    for (from, to) in [("duplication.fa", "m.fa"), (&format!("duplication-{snps}.vcf"), "m.vcf")] {
        let text = folder.text(&format!("data/{from}"));
        folder.write(
            to,
            (0..count).map(|at| text.replace("dup", &format!("d{at}"))).collect::<String>(),
        );
    }
    folder
}

#[test]
#[cfg(target_os = "linux")]
fn finished_contigs_do_not_outgrow_the_memory_limit() {
    let folder = duplications(14, 16);
    let input = "--reference m.fa --vcf m.vcf --reverse --sample-rate 2";
    folder.ok(&format!("wdfa min {input} -o expected.wdfa"));
    // Together they are far larger than the limit.
    assert!(folder.read("expected.wdfa").len() > 110 << 20);
    let stats = folder.stats(&format!("{input} --max-memory 80M --threads 2 -o out.wdfa"));
    assert_eq!(stats["states"], 14 * 5_656_049);
    folder.ok("cmp out.wdfa expected.wdfa");
    assert_eq!(folder.names(), ["expected.wdfa", "m.fa", "m.vcf", "out.wdfa"]);
}

#[test]
#[cfg(target_os = "linux")]
fn each_contig_is_pruned_for_the_same_memory() {
    let folder = duplications(3, 45);
    let build = "wdfa min --reference m.fa --vcf m.vcf --prune --max-memory 60M";
    folder.ok(&format!("{build} --threads 2 -o out.wdfa"));
    let stats: serde_json::Value =
        serde_json::from_str(&folder.ok("wdfa stats out.wdfa --json")).unwrap();
    let states = [0, 1, 2].map(|contig| stats["contigs"][contig]["states"].as_u64().unwrap());
    assert!(states[0] > 1_000_000 && states == [states[0]; 3], "{states:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_the_address_space_never_aborts() {
    let folder = Folder::new();
    let rng = &mut random::rng(5);
    let (mut fasta, mut vcf) = (String::new(), String::new());
    for name in (0..30).map(|number| format!("c{number}")) {
        let bases = random::bases(rng, 300_000, "ACGT");
        fasta += &format!(">{name}\n{bases}\n");
        vcf += &random::vcf(&name, &random::calls(rng, &bases, 1000, true));
    }
    folder.write("g.fa", fasta);
    folder.write("g.vcf", vcf);
    let mut statuses = Vec::new();
    // Under the lowest limits, the system cannot even load the program.
    let can_start = |megabytes: &u32| {
        folder.run(&format!("ulimit -v {megabytes}000; wdfa --version")).status == Some(0)
    };
    for megabytes in [17, 18, 20, 24, 28, 32, 40, 60, 140].into_iter().filter(can_start) {
        for threads in [2, 16] {
            let build = format!("wdfa min --reference g.fa --vcf g.vcf -t {threads} -o o.wdfa");
            let ran = folder.run(&format!("rm -rf o.wdfa*; ulimit -v {megabytes}000; {build}"));
            assert!(matches!(ran.status, Some(0 | 3)), "{megabytes} MB, {threads}: {ran:?}");
            assert!(folder.names().iter().all(|name| !name.starts_with('.')));
            statuses.push(ran.status.unwrap());
        }
    }
    assert!(statuses.starts_with(&[3]) && statuses.ends_with(&[0; 4]), "{statuses:?}");
    // Searching has no estimate to stop by, so here an allocation really fails.
    let endless = "ulimit -v 100000; wdfa search o.wdfa --patterns <(yes GATTACA | tr -d '\\n')";
    assert!(folder.fails(endless, 3).contains("the system refused more memory"));
}

#[test]
fn a_round_over_many_letters_stops_at_the_limit_on_states() {
    // The round that passes 1,000 states would list 16 million edges, which is too many for the memory.
    let build = "wdfa min --regex '(?s-u:.){5}' --max-states 1000 --max-memory 60M";
    let message = Folder::new().fails(build, 3);
    assert!(message.contains("limit of 1,000 states"), "{message}");
}
