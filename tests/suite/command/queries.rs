//! `sites`, `mems`, and `search --whole` and `--prefix`, as a user types them.

use crate::support::folder::{Folder, SAMPLE};
use crate::support::words::reverse_complement;

const GUIDE: &str = "GATTACAGCTTGACCTAGTC";

/// The guide with a PAM; then on the other strand with a mismatch, and a PAM only under a SNP and a deletion.
fn indexed() -> Folder {
    let folder = Folder::new();
    let other_copy = reverse_complement("GATTACTGCTTGACCTAGTCAGTTA");
    folder.write("r.fa", format!(">one\nCCA{GUIDE}TGGAC\n>two\nACAC{other_copy}CAGT\n"));
    folder.write("v.vcf", "two\t5\t.\tT\tC\ntwo\t5\t.\tTAA\tT\n");
    folder.ok("wdfa min --reference r.fa --vcf v.vcf --reverse --join --depth 32 -o i.wdfa");
    folder
}

#[test]
fn sites_have_their_columns() {
    let folder = indexed();
    folder.write("guides.fa", format!(">g\tone\n{GUIDE}\n"));
    assert_eq!(
        folder.ok("wdfa sites i.wdfa guides.fa --pam NGG --mismatches 1"),
        "#name\tcontig\tstart\tend\tstrand\tmismatches\tbases\tvariants\n\
         g\tone\t4\t26\t+\t0\tGATTACAGCTTGACCTAGTCTGG\t.\n\
         g\ttwo\t5\t29\t-\t1\tGATTACTGCTTGACCTAGTCAGG\t5:T>C,5:TAA>T\n"
    );
    let sites = |options: &str| {
        folder.ok(&format!("wdfa sites i.wdfa {options} | tail -n +2 | cut -f 2-6"))
    };
    assert_eq!(sites("guides.fa --pam NGG"), "one\t4\t26\t+\t0\n");
    assert_eq!(sites("guides.fa --pam NAG --mismatches 9"), "");
    assert_eq!(sites("gauuacWgcuug"), "one\t4\t15\t+\t0\ntwo\t18\t29\t-\t0\n");
    assert_eq!(sites("GATTACWGCTTG --pam CCN --pam-first"), "one\t1\t15\t+\t0\n");
}

#[test]
fn queries_come_from_arguments_files_and_standard_input_in_their_order() {
    let folder = indexed();
    folder.ok(&format!("printf '\\r\\n>file\\r\\n{}\\r\\n' | gzip > q.gz", GUIDE.to_lowercase()));
    for command in ["sites", "mems"] {
        let names =
            |script: String| folder.ok(&format!("{script} | tail -n +2 | cut -f 1 | xargs"));
        let piped = format!("printf '>piped\\n{GUIDE}' | wdfa {command} i.wdfa");
        assert_eq!(names(piped.clone()), "piped\n");
        assert_eq!(
            names(format!("{piped} q.gz {GUIDE} - --patterns q.gz")),
            format!("file {GUIDE} piped file\n")
        );
        let message = folder.fails(&format!("wdfa {command} i.wdfa guides.txt"), 2);
        assert!(message.contains("'guides.txt' is neither a file nor made of bases"), "{message}");
    }
    let ran = folder.run("cp q.gz gata; wdfa sites i.wdfa gata");
    assert!(
        ran.stdout.contains("file\tone") && ran.stderr.contains("read as the file of that name"),
        "{ran:?}"
    );
}

#[test]
fn a_query_that_cannot_be_answered_ends_the_run() {
    let folder = indexed();
    folder.write("table.csv", format!("g1,{GUIDE}\n"));
    folder.ok("wdfa min --regex 'cat|dog' -o words.wdfa; wdfa min --reference r.fa --no-locate -o bare.wdfa");
    for (arguments, cause) in [
        (
            "sites i.wdfa table.csv",
            "table.csv: the query 'g1,GATTACAGCTTGACCTAGTC' has '1', which is no base",
        ),
        ("sites i.wdfa ACGT --pam N-G", "--pam: '-' is no base"),
        ("sites i.wdfa ACGT --pam-first", "--pam <SEQUENCE>"),
        ("sites i.wdfa ACGT --on ref", "it has no stored graph"),
        ("sites bare.wdfa ACGT", "has no stored reference"),
        ("mems bare.wdfa ACGT --locate", "it has no locate samples"),
        ("mems words.wdfa ACGT", "needs an index of DNA"),
        ("search i.wdfa ACGT --whole --prefix", "cannot be used with"),
    ] {
        let ran = folder.run(&format!("wdfa {arguments}"));
        assert!(ran.status == Some(2) && ran.stderr.contains(cause), "{arguments}: {ran:?}");
    }
}

#[test]
fn mems_have_their_columns() {
    let folder = indexed();
    folder.write("read.fa", format!(">r\nTTT{GUIDE}TGGN{}\n", reverse_complement("CCAGATTACAGC")));
    assert_eq!(folder.ok("wdfa mems i.wdfa read.fa"), "#name\tstart\tend\tcount\nr\t3\t26\t1\n");
    assert_eq!(
        folder.ok("wdfa mems i.wdfa read.fa --min-length 12 --locate"),
        "#name\tstart\tend\tcontig\tposition\tstrand\nr\t3\t26\tone\t4\t+\nr\t27\t39\tone\t1\t-\n"
    );
    let stderr = folder.run("echo GATT-ACA | wdfa mems i.wdfa").stderr;
    assert!(stderr.contains("1 read had characters that are no bases"), "{stderr}");
}

#[test]
fn answers_do_not_depend_on_the_threads() {
    let folder = Folder::new();
    folder.ok(&format!("wdfa min {SAMPLE} --reverse -o i.wdfa"));
    folder.ok("sed -n '2~4p' data/sample-reads.fq | cut -c 1-20 > guides");
    for arguments in
        ["sites i.wdfa guides --mismatches 3", "mems i.wdfa data/sample-pairs_1.fq --locate"]
    {
        let alone = folder.ok(&format!("wdfa {arguments} -t 1"));
        assert!(alone.lines().count() > 200);
        assert_eq!(folder.ok(&format!("wdfa {arguments} -t 3")), alone);
    }
}

#[test]
fn search_tells_words_and_prefixes_in_either_orientation() {
    let folder = Folder::new();
    for flag in ["", "--reverse"] {
        folder.ok(&format!("wdfa min --regex 'cart?|art' {flag} -o i.wdfa"));
        let answers = |question: &str| {
            folder.ok(&format!("wdfa search i.wdfa car ca rt art {question} | cut -f 2 | xargs"))
        };
        assert_eq!(answers("--whole"), "1 0 0 1\n");
        assert_eq!(answers("--prefix"), "1 1 0 1\n");
    }
}

#[test]
fn align_points_to_sites_if_all_loci_of_ambiguous_reads_are_asked_for() {
    let folder = indexed();
    let points = |read: &str, flag: &str| {
        let ran = folder.run(&format!("echo {read} | wdfa align i.wdfa - --mismatches 1 {flag}"));
        ran.stderr.contains("1 read had N or another ambiguity code")
            && ran.stderr.contains("`wdfa sites`")
    };
    assert!(points(&format!("{GUIDE}NGG"), "--all") && points(&format!("{GUIDE}kGG"), "--all"));
    assert!(!points(&format!("{GUIDE}NGG"), "") && !points(&format!("{GUIDE}UGG"), "--all"));
}
