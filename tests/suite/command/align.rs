//! `wdfa align`, and the exact places of `wdfa search`.

use crate::support::folder::{Folder, SAMPLE, checkout};
use crate::support::random;

pub const READS: &str = "data/sample-reads.fq";

pub fn with_sample() -> Folder {
    let folder = Folder::new();
    folder.ok(&format!("wdfa min {SAMPLE} --reverse -o sample.wdfa"));
    folder
}

pub fn records(sam: &str) -> Vec<Vec<&str>> {
    sam.lines()
        .filter(|line| !line.starts_with('@'))
        .map(|line| line.split('\t').collect())
        .collect()
}

#[test]
fn simulated_reads_go_where_they_came_from() {
    let folder = with_sample();
    let sam = folder.ok(&format!("wdfa align sample.wdfa {READS}"));
    assert!(sam.starts_with("@HD\tVN:1.6\t") && sam.contains("\n@SQ\tSN:sample\tLN:200000\n"));
    let records = records(&sam);
    assert_eq!(records.len(), 200);
    for (number, record) in (1..).zip(&records) {
        let start = record[0].strip_prefix(&format!("simulated{number}_")).unwrap();
        let distance = start.parse::<u64>().unwrap().abs_diff(record[3].parse().unwrap());
        assert!(["0", "16"].contains(&record[1]), "it is unaligned: {record:?}");
        assert!(distance <= 2 || record[4] == "0", "{record:?}");
    }
    assert_eq!(records.iter().filter(|record| record[4] == "30").count(), 199);
}

#[test]
fn the_sam_depends_on_no_thread_layout_or_way_of_building() {
    let folder = with_sample();
    folder.ok(&format!(
        "for _ in 1 2 3 4 5; do cat {READS}; done > many.fq; gzip < many.fq > many.fq.gz\n\
         wdfa align sample.wdfa many.fq --threads 1 -o expected.sam\n\
         wdfa align sample.wdfa - --threads 5 < many.fq.gz | cmp - expected.sam\n\
         wdfa align sample.wdfa {READS} {READS} {READS} <(cat {READS}) {READS} | cmp - expected.sam\n\
         sed 's/$/\\r/' many.fq | wdfa align sample.wdfa - | cmp - expected.sam\n\
         wdfa min --reference data/duplication.fa --reverse -o other.wdfa\n\
         wdfa merge other.wdfa sample.wdfa -o both.wdfa\n\
         wdfa align both.wdfa many.fq | grep -v SN:dup | cmp - expected.sam\n\
         wdfa convert both.wdfa --region sample -o part.wdfa; cmp part.wdfa sample.wdfa"
    ));
}

#[test]
fn a_region_keeps_its_contigs_length_and_coordinates() {
    let folder = Folder::new();
    let sam = folder.ok(&format!(
        "wdfa min {SAMPLE} --region sample:901-2000 -o part.wdfa\n\
         printf '@a b\\nGGGTTTCCTCCCTCATTCTGCTTA\\n+\\nABCDEFGHIJKLMNOPQRSTUVWX\\n@none\\n\\n+\\n\\n' | wdfa align part.wdfa -"
    ));
    assert!(sam.contains("\tLN:200000\n"));
    let lines: Vec<String> = records(&sam).iter().map(|fields| fields.join(" ")).collect();
    let aligned = "a 16 sample 1001 30 24M * 0 0 TAAGCAGAATGAGGGAGGAAACCC XWVUTSRQPONMLKJIHGFEDCBA NM:i:1 MD:Z:0G23 ve:i:1";
    assert_eq!(lines, [aligned, "none 4 * 0 0 * * 0 0 * *"]);
}

#[test]
fn a_pruned_variant_costs_an_edit() {
    let folder = Folder::new();
    let input = "--reference data/duplication.fa --vcf data/duplication-45.vcf --reverse";
    folder.ok(&format!(
        "wdfa min {input} --prune --max-states 100K --dropped dropped.vcf -o pruned.wdfa"
    ));
    let reference: String = folder.text("data/duplication.fa").lines().skip(1).collect();
    let dropped = folder.text("dropped.vcf");
    let fields: Vec<&str> = dropped.lines().last().unwrap().split('\t').collect();
    let at = fields[1].parse::<usize>().unwrap() - 1;
    folder.write(
        "read",
        [&reference[at - 600..at], fields[4], &reference[at + 1..at + 600]].concat(),
    );
    let sam = folder.ok("wdfa align pruned.wdfa read");
    assert_eq!(records(&sam)[0][11..], ["NM:i:1", &format!("MD:Z:600{}599", fields[3]), "ve:i:1"]);
}

#[test]
fn a_duplication_gives_no_hit_in_unrelated_sequence() {
    let folder = Folder::new();
    let reference = random::bases(&mut random::rng(7), 400, "ACGT");
    let call = (200, reference[199..200].to_owned(), reference[199..300].to_owned());
    folder.write("r.fa", format!(">c\n{reference}\n"));
    folder.write("v.vcf", random::vcf("c", &[call]));
    for flag in ["", "--reverse"] {
        let pattern = &reference[240..270];
        let hits = folder.ok(&format!(
            "wdfa min --reference r.fa --vcf v.vcf {flag} -o i.wdfa; wdfa search i.wdfa {pattern} --locate | cut -f 3"
        ));
        // The inserted copy has the place of the insertion.
        let insertion = 201 - usize::from(reference[199..200] == reference[299..300]);
        assert_eq!(hits, format!("{insertion}\n241\n"));
    }
}

#[test]
fn repeats_give_mapq_0_and_secondary_records() {
    let folder = Folder::new();
    let rng = &mut random::rng(1);
    let unit = random::bases(rng, 171, "ACGT");
    folder
        .write("r.fa", format!(">satellite\n{}\n>run\n{}\n", unit.repeat(300), "A".repeat(50_000)));
    folder.write(
        "reads",
        format!("{}N{}\n{}\n{}\n", &unit[..70], &unit[71..150], "A".repeat(150), "C".repeat(150)),
    );
    folder.ok("wdfa min --reference r.fa --reverse -o i.wdfa");
    let sam = folder.ok("wdfa align i.wdfa reads | grep -v ^@ | cut -f 2,3,5");
    assert_eq!(records(&sam), [["0", "satellite", "0"], ["0", "run", "0"], ["4", "*", "0"]]);
    let all = folder.ok("head -n 1 reads | wdfa align i.wdfa - --all | grep -v ^@ | cut -f 2");
    assert_eq!(records(&all), [vec![["0"]], vec![["256"]; 299]].concat());
}

#[test]
fn variants_that_undo_each_other_are_not_used() {
    let folder = Folder::new();
    let reference = "AATTCTGCTGTGAATCTGTCTGGTCCTGGACTTTTTTTTGTTGGTAATTTT";
    folder.write("r.fa", format!(">c\nGGCA{reference}CAGG\n"));
    folder.write("v.vcf", "c\t35\t.\tC\tCT\nc\t35\t.\tCT\tC\n");
    for flag in ["", "--reverse"] {
        let record = folder.ok(&format!(
            "wdfa min --reference r.fa --vcf v.vcf {flag} -o i.wdfa\n\
             echo {reference} | wdfa align i.wdfa - | tail -n 1 | cut -f 6,12-"
        ));
        assert_eq!(record, "51M\tNM:i:0\tMD:Z:51\tve:i:0\n");
    }
}

#[test]
fn what_sam_cannot_hold_is_mended_and_counted() {
    let folder = Folder::new();
    folder.write("r.fa", ">*odd(1)\nGATTACAGGCATCGTTAGC\n");
    let long_name = "x".repeat(300);
    folder.write(
        "reads.fq",
        format!("@a@é\nGATTACAGGC\n+\nIIIIIIII\u{7f}I\n@{long_name}\nGATT.CAGGC\n+\nIIIIIIIIII\n"),
    );
    let ran =
        folder.run("wdfa -q min --reference r.fa -o i.wdfa; wdfa align i.wdfa reads.fq --edits 1");
    let kept = |record: &Vec<&str>| [0, 2, 9, 10].map(|field| record[field].to_owned());
    assert_eq!(
        records(&ran.stdout).iter().map(kept).collect::<Vec<_>>(),
        [
            ["a___", "_odd_1_", "GATTACAGGC", "*"],
            [&long_name[..254], "_odd_1_", "GATTNCAGGC", "IIIIIIIIII"]
        ]
    );
    for note in
        ["1 contig name had", "2 read names had", "1 read had characters", "1 read had qualities"]
    {
        assert!(ran.stderr.contains(note), "{}", ran.stderr);
    }
    folder.write("r.fa", ">a(1\nACGT\n>a)1\nACGT\n");
    let message =
        folder.fails("wdfa min --reference r.fa -o i.wdfa; wdfa align i.wdfa reads.fq", 2);
    assert!(message.contains("'a(1' and 'a)1' would have one name"), "{message}");
}

#[test]
fn a_refusal_says_what_to_do_and_leaves_no_file() {
    let folder = with_sample();
    std::fs::copy(checkout().join("tests/cases/version-1-contigs.wdfa"), folder.path("old.wdfa"))
        .unwrap();
    folder.ok(&format!(
        "wdfa min {SAMPLE} --no-locate -o bare.wdfa; wdfa min --regex ACGT -o word.wdfa\n\
         wdfa min sample.wdfa -o rebuilt.wdfa; head -n 6 {READS} > cut.fq"
    ));
    let before = folder.names();
    let rebuild = "wdfa min --reference";
    for (arguments, advice) in [
        (format!("old.wdfa {READS}"), rebuild),
        (format!("bare.wdfa {READS}"), rebuild),
        (format!("word.wdfa {READS}"), rebuild),
        (format!("rebuilt.wdfa {READS}"), rebuild),
        (
            format!("sample.wdfa {READS} --edits 45"),
            "read 1: a search for all alignments within 45",
        ),
        (format!("sample.wdfa {READS} missing.fq"), "missing.fq"),
        (format!("sample.wdfa {READS} cut.fq"), "cut.fq"),
    ] {
        let message = folder.fails(&format!("wdfa align {arguments} -o out.sam"), 2);
        assert!(message.contains(advice), "{message}");
    }
    assert_eq!(folder.names(), before);
    assert!(folder.run("wdfa search old.wdfa CTAC --locate").stderr.contains("may be off"));
    assert_eq!(folder.run("wdfa search sample.wdfa GATTACAGATTACA --locate").stderr, "");
}

#[test]
fn patterns_may_come_from_several_files() {
    let folder = with_sample();
    let script = "echo '>a\nGATTACAGATTACA' > a.fa; : > empty\n\
                  echo GAAGCAGAATGAGGGAGGAAACCC | wdfa search sample.wdfa NN --patterns a.fa --patterns empty --patterns -";
    assert_eq!(folder.ok(script), "NN\t0\na\t0\nGAAGCAGAATGAGGGAGGAAACCC\t1\n");
}
