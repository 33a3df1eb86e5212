//! FASTA, VCF and reads that would be easy to misread: each is understood, counted or refused.

use crate::support::folder::Folder;

const BASES: &str = "ACGTTGCATGGATCCAAGTCTGAGGCTTACCGATAGCTAACGGTCATTGC";
const COLUMNS: &str = "#CHROM POS ID REF ALT QUAL FILTER INFO";
const BUILD: &str = "wdfa min --reference r.fa --vcf v.vcf -o i.wdfa";

fn with_reference() -> Folder {
    let folder = Folder::new();
    folder.write("r.fa", format!(">c\n{BASES}\n"));
    folder
}

/// Spaces in `vcf` become tabs.
fn with_calls(vcf: &str) -> Folder {
    let folder = with_reference();
    folder.write("v.vcf", format!("##fileformat=VCFv4.2\n{vcf}").replace(' ', "\t"));
    folder
}

/// Which of the patterns the index has, as ones and zeros.
#[track_caller]
fn found(folder: &Folder, patterns: &str) -> String {
    let counts = folder.ok(&format!("wdfa search i.wdfa {patterns} | cut -f 2"));
    counts.lines().map(|count| if count == "0" { '0' } else { '1' }).collect()
}

#[track_caller]
fn assert_says(folder: &Folder, script: &str, status: i32, parts: &[&str]) {
    let message = folder.fails(script, status);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn u_is_t_in_references_alleles_patterns_and_reads() {
    let folder = with_calls("c 5 . U UUG\n");
    folder.write("r.fa", format!(">c\n{}\n", BASES.replace('T', "U")));
    assert_says(&folder, BUILD, 0, &["read 13 Us as T", "1 used"]);
    assert_eq!(found(&folder, "GCAUGGAUCC GCATGGATCC GCANGGANCC CGTTTGGC"), "1101");
    let place = folder.ok("wdfa search i.wdfa ggauccaugc --locate --both-strands | cut -f 3,4");
    assert_eq!(place, "6\t-\n");
    let ran = folder.run("echo GGAUCCAUGC | wdfa align i.wdfa - | tail -n 1 | cut -f 2,4,10,12");
    assert!(ran.stdout == "16\t6\tGCATGGATCC\tNM:i:0\n" && ran.stderr.contains("1 read had U"));
}

#[test]
fn other_characters_of_a_reference_are_counted_or_refused() {
    let folder = Folder::new();
    let build = "wdfa min --reference r.fa -o i.wdfa";
    folder.write("r.fa", ">c\n 1 ACGTTGCA---TGGATCC\n16 AAxGRYTC\n");
    let notes = ["left out 3 gaps", "left out 3 digits", "1 masked base", "2 ambiguity codes"];
    assert_says(&folder, build, 0, &notes);
    assert_eq!(found(&folder, "ACGTTGCATGGATCCAANGNNTC"), "1");
    for (line, cause) in
        [("MKVLEEF", "'L' is no base or IUPAC code; is this protein?"), ("AC.T", "'.'")]
    {
        folder.write("r.fa", format!(">fine\nACGT\n>odd\n{line}\n"));
        assert_says(&folder, build, 2, &["r.fa, line 4", cause]);
    }
}

#[test]
fn an_alt_that_is_not_bases_is_never_an_allele() {
    let odd = ["-", "-A", "+T", "\"A,C\"", "DEL", "CNV", "TRA", "nan", "NA", "5", "A|C"];
    let records: String = odd.iter().map(|allele| format!("c 5 . T {allele}\n")).collect();
    let folder = with_calls(&format!("{records}c 9 . T R\n"));
    let notes = [
        "skipped 12 alleles whose ALT is not bases; the first is '-' at c:5",
        "kept 1 allele with N",
    ];
    assert_says(&folder, BUILD, 0, &notes);
    assert_says(&folder, BUILD, 0, &["1 used, 12 skipped (12 malformed)"]);
    assert_says(&with_calls("c 5 . - A\n"), BUILD, 2, &["line 2", "REF must be bases"]);
}

#[test]
fn a_callers_placeholder_is_understood_or_named() {
    for (record, plain) in [
        ("5 . N AACCAACC . . SVTYPE=INS;SVLEN=8", "5 . T TAACCAACC"),
        ("5 . N NAACCAACC . . SVLEN=8", "5 . T TAACCAACC"),
        ("5 . N TAACCAACC . . SVLEN=8", "5 . T TAACCAACC"),
        ("5 . T NAACCAACC . . SVLEN=8", "5 . T TAACCAACC"),
        ("21 . NGAGGCTT N . . SVLEN=-7", "21 . TGAGGCTT T"),
        ("21 . TGAGGCTT N . . SVTYPE=DEL;SVLEN=-8", "20 . CTGAGGCTT C"),
        ("21 . TGAGGCTT N . . SVTYPE=DEL;SVLEN=-7", "21 . TGAGGCTT T"),
        ("1 . ACG N . . SVLEN=3", "1 . ACGT T"),
    ] {
        let folder = with_calls(&format!("c {record}\n"));
        assert_says(&folder, BUILD, 0, &["read 1 allele with a structural-variant caller's"]);
        let expected = with_calls(&format!("c {plain}\n"));
        expected.ok(BUILD);
        assert!(folder.read("i.wdfa") == expected.read("i.wdfa"), "{record}");
    }
    assert_says(&with_calls("c 5 . N AACC . . SVTYPE=INS\n"), BUILD, 2, &["line 2", "placeholder"]);
    let unclear =
        with_calls("c 21 . TGAGGCTT N . . SVTYPE=DEL\nc 5 . T N . . SVTYPE=INS;SVLEN=300\n");
    assert_says(&unclear, BUILD, 0, &["skipped 2 alleles whose ALT is a structural", "0 used"]);
}

#[test]
fn each_allele_has_its_own_frequency() {
    for (info, kept, note) in [
        ("AF=0.01,0.3", "01", ""),
        ("AF=0.69,0.01,0.3", "01", "starting with that of REF"),
        ("AF=.,0.3;AC=1,30;AN=100", "01", ""),
        ("AF=.;AC=69,30,1;AN=100", "10", "starting with that of REF"),
        ("AF=0.01,.", "01", "kept 1 allele with no AF"),
        ("AF=0.5,0.01,0.01,0.01", "11", "too many values"),
    ] {
        let folder = with_calls(&format!("c 5 . T A,C . . {info}\n"));
        assert_says(&folder, &format!("{BUILD} --min-af 0.1"), 0, &[note]);
        assert_eq!(found(&folder, "ACGTAGC ACGTCGC"), kept, "{info}");
    }
}

/// bcftools wrote the file from a VCF that declares AC, AN and AF to be strings. At 5 it has AC=1 and
/// AN=1000, at 9 AF=0.5, and at 15 AF=0.01.
#[test]
fn numbers_that_bcf_stores_as_strings() {
    let folder = with_reference();
    folder.write("v.vcf", include_bytes!("../../cases/string-counts.bcf"));
    assert_says(&folder, &format!("{BUILD} --min-af 0.1"), 0, &["1 used, 2 skipped (2 filtered)"]);
    assert_eq!(found(&folder, "TGCACGGA"), "1");
}

#[test]
fn a_second_header_brings_its_own_sample_columns() {
    // With the padding, the second header and its record are in different blocks.
    for padding in [0, 30_000] {
        let padding = "c 1 . A C . . . GT 0/0 0/0 0/0\n".repeat(padding);
        let folder = with_calls(&format!(
            "{COLUMNS} FORMAT A B\nc 5 . T A . . . GT 1/1 0/0\n\
             ##fileformat=VCFv4.2\n{COLUMNS} FORMAT B A C\n{padding}c 9 . T C . . . GT 1/1 0/0 0/1\n"
        ));
        for (sample, carried) in [("A", "10"), ("B", "01"), ("C", "01")] {
            folder.ok(&format!("{BUILD} --samples {sample}"));
            assert_eq!(found(&folder, "ACGTAGC TGCACGGA"), carried, "{sample}");
        }
    }
    let folder = with_calls(&format!("{COLUMNS} FORMAT A B\nc 5 . T A . . . GT 1/1\n"));
    assert_says(&folder, &format!("{BUILD} --samples B"), 0, &["1 record with no GT"]);
}

#[test]
fn a_last_record_that_is_cut_short() {
    let whole =
        format!("{COLUMNS} FORMAT A\nc 5 . T A . . . GT 0/1\nc 9 . T TAACC . . AF=0.05 GT 0/1");
    for cut in ["TAAC", "AF=0.0", "GT"] {
        let folder = with_calls(&whole[..whole.rfind(cut).unwrap() + cut.len()]);
        assert_says(&folder, BUILD, 2, &["line 4", "cut short"]);
    }
    let ended = with_calls(&format!("{}\n", &whole[..whole.rfind("TAAC").unwrap() + 4]));
    assert_says(&ended, BUILD, 0, &["1 record with too few columns", "'TAAC' at c:9"]);
    let folder = with_calls(&whole);
    assert!(!folder.fails(BUILD, 0).contains("note"));
    assert_says(&folder, &format!("{BUILD} --samples A"), 0, &["no line end", "2 used"]);
    assert_says(&with_calls("c 5 . T A . . .\nc 9 . T TAAC"), BUILD, 2, &["5 of 8 columns"]);
}

#[test]
fn regions_of_names_with_colons() {
    let folder = Folder::new();
    folder.write("r.fa", format!(">HLA-A*01:01\n{BASES}\n>HLA-A*01:01:3\nTTGACCAGTA\n"));
    for (region, contig, note) in [
        ("{HLA-A*01:01}:3-20", "HLA-A*01:01:3-20", ""),
        ("{HLA-A*01:01}", "HLA-A*01:01:1-50", ""),
        ("{HLA-A*01:01}:3", "HLA-A*01:01:3-50", ""),
        ("HLA-A*01:01:3-20", "HLA-A*01:01:3-20", ""),
        ("HLA-A*01:01:02", "HLA-A*01:01:2-50", "taken as 'HLA-A*01:01' from base 2 on"),
        ("HLA-A*01:01:3", "HLA-A*01:01:3:1-10", "write '{HLA-A*01:01}:3'"),
    ] {
        let ran = folder.run(&format!(
            "wdfa min --reference r.fa --region '{region}' -o i.wdfa; wdfa stats i.wdfa"
        ));
        assert!(ran.stdout.contains(&format!("{contig}: ")), "{region}: {ran:?}");
        assert!(
            ran.stderr.contains(note) && ran.stderr.contains("note") != note.is_empty(),
            "{ran:?}"
        );
    }
}

#[test]
fn a_cut_out_reference_takes_the_variants_of_its_contig() {
    let folder = Folder::new();
    let sample: String = folder.text("data/sample.fa").lines().skip(1).collect();
    let region =
        folder.stats("--reference data/sample.fa --vcf data/sample.vcf --region sample:1001-9000");
    assert!(region["variants_used"].as_u64() > Some(20));
    // As samtools and bedtools name it, and with the other style of contig name.
    for name in ["sample:1001-9000", "sample:1000-9000", "chrsample:1,001-9,000"] {
        folder.write("r.fa", format!(">{name}\n{}\n", &sample[1000..9000]));
        let cut = folder.stats("--reference r.fa --vcf data/sample.vcf");
        assert_eq!((&cut["alleles"], &cut["states"]), (&region["alleles"], &region["states"]));
    }
    folder.write("r.fa", format!(">c:1-20\n{}\n>c:11-99\n{}\n", &BASES[..20], &BASES[10..]));
    folder.write("v.vcf", "c\t5\t.\tT\tA\nc\t15\t.\tC\tG\nc\t20\t.\tCT\tC\n");
    assert_says(&folder, BUILD, 0, &["onto 'c:1-20', 'c:11-99'", "4 used"]);
    let places = folder.ok("wdfa search i.wdfa ATCGAAG --locate | cut -f 2,3");
    assert_eq!(places, "c:1-20\t12\nc:11-99\t2\n");
}

#[test]
fn reads_that_are_empty_spaced_or_no_reads_at_all() {
    let folder = with_reference();
    folder.ok("wdfa min --reference r.fa -o i.wdfa");
    folder.write("reads.fq", "@trimmed\n\n+\n\n@b\nGCATGGATCC\n+\nIIIIIIIIII\n");
    assert_eq!(found(&folder, "'' --patterns reads.fq --both-strands"), "001");
    folder.write("lines", "# a remark\n GCATG GATCC\nGCAT-GGA\n");
    assert_eq!(found(&folder, "--patterns lines"), "10");
    assert_says(
        &folder,
        "wdfa search i.wdfa < lines",
        0,
        &["1 pattern had characters that are no bases"],
    );
    assert_says(&folder, "wdfa search i.wdfa reads.fq --locate", 0, &["--patterns reads.fq"]);
    assert_says(&folder, "wdfa align i.wdfa data/sample.vcf", 2, &["has no reads"]);
    assert_says(
        &folder,
        "wdfa align i.wdfa reads.fq | wdfa align i.wdfa -",
        2,
        &["samtools fastq"],
    );
}

#[test]
fn bgzip_with_no_end_marker_is_read_only_as_reads() {
    use std::io::Write;

    let folder = with_reference();
    let block = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut block = block.write(Vec::new(), flate2::Compression::fast());
    block.write_all(b">a\nGCATGGATCC\n").unwrap();
    folder.write("q.gz", block.finish().unwrap());
    assert_says(&folder, "wdfa min --reference q.gz", 2, &["end marker is missing"]);
    folder.ok("wdfa min --reference r.fa -o i.wdfa");
    assert_eq!(found(&folder, "--patterns q.gz"), "1");
    for command in ["search i.wdfa --patterns", "align i.wdfa"] {
        assert_says(&folder, &format!("wdfa {command} q.gz"), 0, &["q.gz has no bgzip end marker"]);
    }
}

#[test]
fn fastq_after_fasta_is_not_taken_for_bases() {
    let folder = Folder::new();
    folder.write("mixed", ">one\nGATTACA\n@two\nGATTACA\n+\nIIIIIII\n");
    folder.ok("wdfa min --reference data/sample.fa --region sample:1-500 -o i.wdfa");
    for command in [
        "align i.wdfa",
        "map i.wdfa",
        "mems i.wdfa",
        "sites i.wdfa",
        "search i.wdfa --patterns",
        "min --reference",
    ] {
        let message = folder.fails(&format!("wdfa {command} mixed"), 2);
        assert!(
            message.contains("mixed, line 3: a FASTQ record stands among FASTA records"),
            "{message}"
        );
    }
}

#[test]
fn a_verdict_says_what_it_is_about() {
    let folder = Folder::new();
    folder.write("in.dfa", "5 4 0 1\n0 a 1\n2 a 3\n2 a 4\n3 b 4\n1\n");
    let verdict = folder.ok("wdfa check --automaton in.dfa");
    assert!(verdict.contains("once it is trimmed to the 2 of its 5 states"), "{verdict}");
    assert!(folder.ok("wdfa check --automaton in.dfa --json").contains("\"input_states\": 5"));
    let verdict = folder.ok("wdfa check --regex '(ac)*a'");
    assert!(
        verdict.contains("DFA has co-lex width 2.\nThe language itself has width 1"),
        "{verdict}"
    );
}
