//! `wdfa map`.

use super::align::{records, with_sample};
use crate::support::random;
use crate::support::words::reverse_complement;

const FIRSTS: &str = "data/sample-pairs_1.fq";
const SECONDS: &str = "data/sample-pairs_2.fq";

#[test]
fn simulated_pairs_go_where_they_came_from() {
    let folder = with_sample();
    let ran = folder.run(&format!("wdfa map sample.wdfa {FIRSTS} {SECONDS}"));
    let records = records(&ran.stdout);
    assert_eq!(records.len(), 400);
    for (number, pair) in (1..).zip(records.chunks(2)) {
        let ends = pair[0][0].strip_prefix(&format!("simulated{number}_")).unwrap();
        let (first, last) = ends.split_once('_').unwrap();
        let [first, last] = [first, last].map(|place| place.parse::<i64>().unwrap());
        let flags = [pair[0][1], pair[1][1]];
        assert!(flags == ["99", "147"] || flags == ["83", "163"], "{pair:?}");
        for (own, mate) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
            assert_eq!((own[0], own[6], own[7]), (mate[0], "=", mate[3]));
            assert!(own.contains(&&*format!("MC:Z:{}", mate[5])), "{pair:?}");
        }
        let (left, right) =
            if flags[0] == "99" { (&pair[0], &pair[1]) } else { (&pair[1], &pair[0]) };
        let [start, len, other_len] =
            [left[3], left[8], right[8]].map(|field| field.parse::<i64>().unwrap());
        assert_eq!(len, -other_len);
        assert!((start - first).abs() <= 20 && (start + len - 1 - last).abs() <= 20, "{pair:?}");
    }
    assert!(ran.stderr.contains("proper pairs 200 (100.00%)"), "{}", ran.stderr);
    assert!(ran.stderr.contains(", FR, from "), "{}", ran.stderr);
}

#[test]
fn the_records_depend_on_no_thread_and_on_no_way_of_saving_the_pairs() {
    let folder = with_sample();
    // With 50 copies there are two batches.
    folder.ok(&format!(
        "for copy in $(seq 50); do cat {FIRSTS} >> 1.fq; cat {SECONDS} >> 2.fq; done\n\
         paste <(paste - - - - < 1.fq) <(paste - - - - < 2.fq) | tr '\\t' '\\n' > both.fq\n\
         sed 's,/1$, 1:N:0:ACGT,; s/$/\\r/' 1.fq | gzip > 1.gz; sed 's,/2$, 2:N:0:ACGT,' 2.fq > 2.txt"
    ));
    let expected = folder.ok("wdfa map sample.wdfa 1.fq 2.fq -t 1");
    for reads in ["1.fq 2.fq -t 3", "-p both.fq", "-p - < both.fq", "1.gz 2.txt"] {
        assert!(folder.ok(&format!("wdfa map sample.wdfa {reads}")) == expected, "{reads}");
    }
}

#[test]
fn the_records_of_many_contigs_depend_on_no_thread() {
    let folder = with_sample();
    folder.ok(&format!(
        "grep -v '>' data/sample.fa | awk 'NR % 40 == 1 {{ print \">c\" NR }} 1' > many.fa\n\
         wdfa min --reference many.fa --reverse -o many.wdfa\n\
         for copy in $(seq 5); do cat {FIRSTS} >> 1.fq; cat {SECONDS} >> 2.fq; done"
    ));
    let sam = folder.ok("wdfa map many.wdfa 1.fq 2.fq -t 1");
    assert!(records(&sam).iter().all(|record| record[5] != "*"));
    assert!(records(&sam).iter().any(|record| record[6].starts_with('c') && record[8] == "0"));
    assert!(folder.ok("wdfa map many.wdfa 1.fq 2.fq -t 4") == sam);
}

#[test]
fn mates_out_of_step_are_refused_by_name() {
    let folder = with_sample();
    let fasta = |names: &str| -> String {
        names.split(' ').map(|name| format!(">{name}\nGAAGCAGAATGAGGGAGGAAACCC\n")).collect()
    };
    let cases = [
        (
            "a b c",
            "a c",
            "2.fa, line 3: the mates are out of step: expected the mate of 'b', found 'c'",
        ),
        ("a b c", "a b", "1.fa, line 5: the read 'c' has no mate: 2.fa ends before that"),
        ("a", "a b", "2.fa, line 3: the read 'b' has no mate: 1.fa ends before that"),
        ("a/1", "a/1", "expected the mate of 'a/1', found 'a/1'"),
    ];
    for (firsts, seconds, message) in cases {
        folder.write("1.fa", fasta(firsts));
        folder.write("2.fa", fasta(seconds));
        let said = folder.fails("wdfa map sample.wdfa 1.fa 2.fa -o out.bam", 2);
        assert!(said.contains(message), "{said}");
        assert!(!folder.path("out.bam").exists());
    }
    folder.write("1.fa", fasta("a/1 a/2 b/1"));
    assert!(
        folder
            .fails("wdfa map sample.wdfa -p 1.fa", 2)
            .contains("1.fa, line 5: the read 'b/1' has no")
    );
    assert!(folder.fails("wdfa map sample.wdfa 1.fa ./1.fa", 2).contains("give it once, with -p"));

    folder.ok(r"printf 'ACGT\n\nGGCC\n' > 1.txt; printf 'TTGA\nCCAT\n\n' > 2.txt");
    assert!(folder.fails("wdfa map sample.wdfa 1.txt 2.txt", 2).contains("'GGCC' on line 3"));

    folder.write("1.fa", fasta("SRR1.7.1 SRR1.7.2"));
    let ran = folder.run("wdfa map sample.wdfa -p 1.fa");
    assert!(records(&ran.stdout).iter().all(|record| record[0] == "SRR1.7"));
    assert!(ran.stderr.contains("1 pair had names with endings such as .1"), "{}", ran.stderr);
    assert!(ran.stderr.contains("1 pair had to be mapped with guessed insert sizes"));
}

#[test]
fn unmapped_reads_take_the_place_of_their_mates_or_of_their_allele() {
    let folder = with_sample();
    let rng = &mut random::rng(1);
    let [reference, inserted, foreign] = [600, 100, 60].map(|len| random::bases(rng, len, "ACGT"));
    let anchor = &reference[399..400];
    // With another base at its end than before it, the insertion has only one place.
    let inserted = inserted + &reverse_complement(anchor);
    folder.write("c.fa", format!(">c\n{reference}\n"));
    folder.write("c.vcf", random::vcf("c", &[(400, anchor.into(), format!("{anchor}{inserted}"))]));
    let (mapped, within) = (&reference[100..160], reverse_complement(&inserted[20..80]));
    let pairs = [[mapped, &foreign], [&foreign, &foreign], [mapped, &within], ["", mapped]];
    let record = |(number, read)| format!(">p{} AS:i:1 CB:Z:AC\n{read}\n", number / 2);
    folder.write("p.fa", pairs.as_flattened().iter().enumerate().map(record).collect::<String>());
    folder.ok("wdfa min --reference c.fa --vcf c.vcf --reverse -o c.wdfa");
    let fields = |options: &str| -> Vec<String> {
        let sam = folder.ok(&format!("wdfa map c.wdfa -p p.fa {options}"));
        records(&sam).iter().map(|record| record[..9].join(" ")).collect()
    };
    let mut expected = vec![
        "p0 73 c 101 60 60M = 101 0",
        "p0 133 c 101 0 * = 101 0",
        "p1 77 * 0 0 * * 0 0",
        "p1 141 * 0 0 * * 0 0",
        "p2 73 c 101 60 60M = 401 0",
        "p2 133 c 401 0 * = 101 0",
        "p3 69 c 101 0 * = 101 0",
        "p3 137 c 101 60 60M = 101 0",
    ];
    assert_eq!(fields(""), expected);
    expected.drain(2..4);
    assert_eq!(fields("--aligned-only"), expected);

    let ran = folder.run(r"wdfa map c.wdfa -p p.fa -C -R '@RG\tID:x'");
    let tags = records(&ran.stdout)[0][11..].join(" ");
    assert_eq!(tags, "NM:i:0 MD:Z:60 ve:i:0 AS:i:60 XS:i:0 RG:Z:x CB:Z:AC");
    assert!(ran.stderr.contains("1 read lay wholly within an inserted allele"), "{}", ran.stderr);
}

#[test]
fn no_read_ends_a_run() {
    let folder = with_sample();
    let rng = &mut random::rng(2);
    let reference: String = folder.text("data/sample.fa").lines().skip(1).collect();
    let long = random::bases(rng, 500_000, "ACGT");
    let reads = ["", "A", "NNNNNNNN", &"CA".repeat(5000), &"A".repeat(300), &long, &reference];
    folder.write("odd.fa", reads.map(|read| format!(">r\n{read}\n")).concat());
    let sam = folder.ok("wdfa map sample.wdfa odd.fa");
    let cigars: Vec<&str> = records(&sam).iter().map(|record| record[5]).collect();
    assert_eq!(
        [cigars[0], cigars[1], cigars[2], cigars[5], cigars[6]],
        ["*", "1M", "*", "*", "200000M"]
    );
}

#[test]
fn a_graph_gives_gaf_with_the_clipped_ends_left_out() {
    let folder = with_sample();
    let rng = &mut random::rng(3);
    let [one, two] = [200, 200].map(|len| random::bases(rng, len, "ACGT"));
    folder.write("g.gfa", format!("S\tx\t{one}\nS\ty\t{two}\nL\tx\t+\ty\t+\t0M\n"));
    let second = reverse_complement(&two[100..160]);
    folder.write("p.fa", format!(">p/1\nNNNN{}\n>p/2\n{second}NNNNNNN\n", &one[..60]));
    let gaf = folder.ok("wdfa min g.gfa -o g.wdfa; wdfa map g.wdfa -p p.fa");
    let fields: Vec<String> = records(&gaf).iter().map(|record| record.join(" ")).collect();
    assert!(fields[0].starts_with("p 64 4 64 + >x 200 0 60 60 60 60 "), "{gaf}");
    assert!(fields[1].starts_with("p 67 0 60 + <y 200 40 100 60 60 60 "), "{gaf}");
    assert!(fields[0].ends_with(" fn:Z:p pr:i:1") && fields[1].ends_with(" fp:Z:p pr:i:1"));
    assert!(folder.fails("wdfa map g.wdfa -p p.fa -o out.bam", 2).contains("the output is GAF"));
}
