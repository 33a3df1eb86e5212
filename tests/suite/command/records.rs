//! What `wdfa align` puts in its records and headers, and the names of outputs.

use super::align::{READS, records, with_sample};
use crate::support::folder::{Folder, checkout};
use crate::support::random;

/// Bases 1001 to 1024 of the sample.
const BASES: &str = "GAAGCAGAATGAGGGAGGAAACCC";
/// The last 28 bytes of every whole BGZF file.
const BGZF_END: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

/// A FASTA file with that read under each header.
fn reads_named(headers: &[&str]) -> String {
    headers.iter().map(|header| format!(">{header}\n{BASES}\n")).collect()
}

#[test]
fn one_indel_is_one_gap_and_leftmost_in_both_orientations() {
    let folder = with_sample();
    let script =
        "echo GAAGCAGAATGAGGGAGGAAAAGCCAGCTCGGGCTTGATC | wdfa align sample.wdfa - --edits 4";
    assert_eq!(records(&folder.ok(script))[0][3..6], ["1001", "30", "20M4D20M"]);
    folder.write("r.fa", ">c\nGATTGCATAGGTCAGTATCTTCACCGACAATGGCTAGTCATGAGT\n");
    for flag in ["", "--reverse"] {
        let sam = folder.ok(&format!(
            "wdfa min --reference r.fa {flag} -o i.wdfa\n\
             echo GATTGCATAGGTCAGTATCTTCCGACAATGGCTAGTCATGAGT | wdfa align i.wdfa -"
        ));
        assert_eq!(records(&sam)[0][5], "21M2D22M");
    }
}

/// Known deletions let the read start at 60 or 80, and end at 113 or 133.
#[test]
fn alignments_that_a_third_joins_are_one_locus() {
    let folder = Folder::new();
    let reference = "TTAATGGCGGGACCGTTGCCAACCCTGGAACAGTGATTGTTTCTTATGCGCTGTCTTCGGAGAAAAAGGTTTACCGGTGGCTGC\
                     ACGATCTCTGGGGGCAGTGATGTAGAGCTCCGAACAGAAAAAGCCGAATCATAGTAATCGACAGATAGACTAAGCATAACGGAC";
    let deletion = |position: usize| {
        (position, reference[position - 1..position + 20].to_owned(), "C".to_owned())
    };
    folder.write("r.fa", format!(">c\n{reference}\n"));
    folder.write("v.vcf", random::vcf("c", &[deletion(61), deletion(112)]));
    folder.write("read", &reference[79..113]);
    for flag in ["", "--reverse"] {
        folder.ok(&format!("wdfa min --reference r.fa --vcf v.vcf {flag} -o i.wdfa"));
        let sam = folder.ok("wdfa align i.wdfa read --all");
        assert!(
            records(&sam).iter().map(|record| &record[3..6]).eq([["80", "30", "34M"]]),
            "{sam}"
        );
        assert_eq!(folder.ok("wdfa search i.wdfa --patterns read --locate | cut -f 3"), "60\n80\n");
    }
}

#[test]
fn a_read_group_is_in_the_header_and_on_every_record() {
    let folder = with_sample();
    folder.write("reads.fa", reads_named(&["a"]) + ">b\nNNNN\n");
    let sam = folder.ok(r"wdfa align sample.wdfa reads.fa -R '@RG\tID:lane 1\tSM:Zoë\\t'");
    let header: Vec<&str> = sam.lines().take(3).collect();
    assert_eq!(
        header,
        ["@HD\tVN:1.6\tSO:unsorted", "@SQ\tSN:sample\tLN:200000", "@RG\tID:lane 1\tSM:Zoë\\t"]
    );
    assert!(records(&sam).iter().map(|record| record[record.len() - 1]).eq(["RG:Z:lane 1"; 2]));
    assert_eq!(
        folder.ok(r"wdfa align sample.wdfa reads.fa -R $'@RG\tID:lane 1\tSM:Zoë\\\\t\r'"),
        sam
    );

    for (line, reason) in [
        (r"@RG\tID:a", "is it in quotes?"),
        (r"'@RG\tSM:s'", "no ID"),
        (r"'@RG\tID:a\tID:b'", "ID twice"),
        (r"'@RG\tID:a\tsample'", "'sample' is no field"),
        (r"$'@RG\tID:a\n@SQ'", "is no field"),
        (r"'@RG\tID:é'", "ASCII"),
    ] {
        let message = folder.fails(&format!("wdfa align sample.wdfa reads.fa -R {line}"), 2);
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn tags_are_copied_on_request_and_all_that_is_left_out_is_counted() {
    let folder = with_sample();
    let headers =
        ["a RX:Z:AC-GT CB:Z:TT", "b 1:N:0:ACGT\tXN:i:7", "c NM:i:9\tRG:Z:x\tXA:A:a\tXA:A:b", "d"];
    folder.write("reads.fa", reads_named(&headers).replace('\n', "\r\n"));
    let tags = |sam: &str| -> Vec<String> {
        records(sam).iter().map(|record| record[14..].join(" ")).collect()
    };

    let plain = folder.run("wdfa align sample.wdfa reads.fa");
    assert_eq!(tags(&plain.stdout), [""; 4]);
    assert!(plain.stderr.contains("3 reads had SAM tags") && plain.stderr.contains("--copy-tags"));

    let copied = folder.run(r"wdfa align sample.wdfa reads.fa -C -R '@RG\tID:g'");
    assert_eq!(
        tags(&copied.stdout),
        ["RG:Z:g RX:Z:AC-GT CB:Z:TT", "RG:Z:g XN:i:7", "RG:Z:g XA:A:a", "RG:Z:g"]
    );
    assert!(
        copied.stderr.contains("1 read had text") && copied.stderr.contains("1 read had a tag")
    );
    assert!(!copied.stderr.contains("@RG"));

    let without_group = folder.run("wdfa align sample.wdfa reads.fa -C");
    assert_eq!(tags(&without_group.stdout)[2], "RG:Z:x XA:A:a");
    assert!(without_group.stderr.contains("1 read had an RG tag"), "{}", without_group.stderr);
}

#[test]
fn mates_get_a_note_in_two_files_or_in_one() {
    let folder = with_sample();
    folder.write("r1.fa", reads_named(&["a 1:N", "b 1:N"]));
    folder.write("r2.fa", reads_named(&["a 2:N", "b 2:N"]));
    folder.write("other.fa", reads_named(&["c", "d"]));
    let pairs: Vec<String> =
        (0..2001).map(|read| format!("p{}/{}", read / 2, read % 2 + 1)).collect();
    folder.write("both.fa", reads_named(&Vec::from_iter(pairs.iter().map(String::as_str))));
    folder.write("lines", format!("{BASES}\n{BASES}\n"));
    let notes = |files: &str| folder.run(&format!("wdfa align sample.wdfa {files}")).stderr;
    assert!(notes("r1.fa other.fa r2.fa").contains("note: 2 reads or more looked like"));
    folder.write("marked.fa", reads_named(&["a/1", "b/1", "c 2:N:0:AC", "a/2", "b/2"]));
    assert!(notes("marked.fa").contains("note: 3 reads or more"));
    assert!(notes("both.fa").contains("note: 1,000 reads or more looked like"));
    assert!(notes("r1.fa other.fa lines lines").starts_with("reads  "));
}

#[test]
fn a_refused_read_ends_the_run_only_without_keep_going() {
    let folder = with_sample();
    folder.ok(&format!("(cat {READS}; printf '@stub\\nACG\\n+\\nIII\\n'; cat {READS}) > reads.fq"));
    let command = "wdfa align sample.wdfa reads.fq --edits 3 --all";
    let message = folder.fails(&format!("{command} -o out.sam"), 2);
    assert!(
        message.contains("reads.fq: read 201:") && message.contains("--keep-going"),
        "{message}"
    );
    assert!(!folder.path("out.sam").exists());

    let ran = folder.run(&format!("{command} --keep-going"));
    assert!(ran.stderr.contains("1 read would have taken too long"), "{}", ran.stderr);
    let (stubs, others): (Vec<_>, Vec<_>) =
        records(&ran.stdout).into_iter().partition(|record| record[0] == "stub");
    assert_eq!(stubs.concat().join(" "), "stub 4 * 0 0 * * 0 0 ACG III vk:i:3");
    let without = folder.ok(&format!("wdfa align sample.wdfa {READS} {READS} --edits 3 --all"));
    assert!(others.len() >= 400 && others == records(&without));
}

#[test]
fn the_advice_on_a_refused_share_is_a_share() {
    let folder = with_sample();
    folder.write("long", "ACGT".repeat(140_000));
    let message = folder.fails(&format!("wdfa align sample.wdfa {READS} long"), 2);
    assert!(
        message.contains("17676 is the most") && message.contains("Give --edits 3.1% or"),
        "{message}"
    );
}

#[test]
fn unaligned_reads_can_be_left_out() {
    let folder = with_sample();
    folder.write(
        "reads.fa",
        format!(">none\nNNNNNNNN\n>both\n{BASES}\n>graph\nGTCAGCATTCGGATGAGCC\n"),
    );
    let ran = folder.run("wdfa align sample.wdfa reads.fa --edits 0 --aligned-only");
    assert!(records(&ran.stdout).iter().map(|record| record[0]).eq(["both"]));
    assert!(ran.stderr.starts_with("reads        3\naligned      1 "), "{}", ran.stderr);
    let gaf = folder.ok(
        "wdfa min data/sample.gfa -o g.wdfa; wdfa align g.wdfa reads.fa --aligned-only | cut -f 1",
    );
    assert_eq!(gaf, "both\ngraph\n");
}

#[test]
fn k_may_be_a_share_of_each_reads_length() {
    let folder = with_sample();
    let align = |limit: &str| folder.ok(&format!("wdfa align sample.wdfa {READS} {limit}"));
    assert_eq!(align("--edits 1%"), align("--edits 1"));
    assert_eq!(align("--mismatches 0.4%"), align("--mismatches 0"));
    assert_ne!(align("--edits 1%"), align("--edits 0%"));
    for bad in ["0.06", "101%", "%", "nan%", "=-1%"] {
        let separator = if bad.starts_with('=') { "" } else { " " };
        let message =
            folder.fails(&format!("wdfa align sample.wdfa {READS} --edits{separator}{bad}"), 2);
        assert!(message.contains("such as 6%"), "{message}");
    }
}

#[test]
fn names_that_gaf_would_misread_are_refused_noted_or_mended() {
    let folder = Folder::new();
    folder.write("read.fa", ">@r@ XN:i:1\nGATTACAGGCATCG\n");
    let align = |segment: &str| {
        folder.write("g.gfa", format!("S\t{segment}\tGATTACAGGCATCGTTAGC\n"));
        folder.run(r"wdfa -q min g.gfa -o g.wdfa; wdfa align g.wdfa read.fa -C -R '@RG\tID:g' | cut -f 1,6,19-")
    };
    let refused = align("seg 1");
    assert!(refused.status == Some(2) && refused.stderr.contains("'seg 1'"), "{refused:?}");
    let noted = align("chr1:60-120");
    assert_eq!(noted.stdout, "_r@\t>chr1:60-120\tRG:Z:g\tXN:i:1\n");
    assert!(
        noted.stderr.contains("1 segment name had") && noted.stderr.contains("1 read name had")
    );
    assert!(!align("chr1:60").stderr.contains("segment name"));
}

#[test]
fn an_output_is_what_its_name_says() {
    let folder = with_sample();
    // Enough for several rounds of blocks.
    folder.ok(&format!("for _ in $(seq 60); do cat {READS}; done > reads.fq"));
    let align = "wdfa align sample.wdfa reads.fq";
    folder.ok(&format!("{align} -o plain.sam"));
    for name in ["x.sam.gz", "x.SAM.GZ", "x.sam.bgz"] {
        folder.ok(&format!("{align} -o {name}; gzip -dc < {name} | cmp - plain.sam"));
        assert!(folder.read(name).ends_with(BGZF_END), "{name}");
    }
    folder.ok(&format!(
        "{align} -t 1 -o x.BAM; {align} -t 5 -o y.bam; cmp x.BAM y.bam; gzip -dc < y.bam > raw"
    ));
    assert!(folder.read("raw").starts_with(b"BAM\x01") && folder.read("y.bam").ends_with(BGZF_END));

    for (extension, magic) in
        [("gz", &BGZF_END[..4]), ("zst", b"\x28\xb5"), ("xz", b"\xfd7z"), ("bz2", b"BZh")]
    {
        let name = format!("packed.wdfa.{extension}");
        folder.ok(&format!(
            "wdfa merge sample.wdfa -o {name}; wdfa merge {name} -o - | cmp - sample.wdfa"
        ));
        assert!(folder.read(&name).starts_with(magic), "{name}");
    }
}

#[test]
fn a_name_that_promises_something_else_is_refused() {
    let folder = with_sample();
    folder.ok("wdfa min data/sample.gfa -o graph.wdfa");
    let before = folder.names();
    for (command, reason) in [
        (format!("align sample.wdfa {READS} -o x.CRAM"), "SAM or BAM"),
        (format!("align sample.wdfa {READS} -o x.gaf.gz"), "SAM or BAM"),
        (format!("align sample.wdfa {READS} -o x.bam.gz"), "compressed already"),
        (format!("align sample.wdfa {READS} -o x.sam.zip"), "only as .gz"),
        (format!("align sample.wdfa {READS} -o x.sam.gz.gz"), "only as .gz"),
        (format!("align graph.wdfa {READS} -o x.Bam"), "is GAF"),
        ("merge sample.wdfa -o m.dot".into(), "a .wdfa file"),
        ("stats sample.wdfa --plot p.png".into(), "SVG"),
        ("min data/sample.gfa --prune --kept k.fa".into(), "GFA"),
        ("min --reference data/sample.fa --prune --dropped d.bcf".into(), "VCF"),
    ] {
        let message = folder.fails(&format!("wdfa {command}"), 2);
        assert!(message.contains(reason), "{command}: {message}");
    }
    assert_eq!(folder.names(), before);
    folder.ok(&format!("wdfa align sample.wdfa {READS} -o reads.v1.txt"));
}

#[test]
fn a_damaged_section_is_named_with_what_it_breaks() {
    let folder = Folder::new();
    let file =
        wdfa_io::Input::open(checkout().join("tests/cases/version-1-reference.wdfa")).unwrap();
    let sound = wdfa_build::Archive::read(file).unwrap().into_records().remove(0);
    for (tag, byte, fault) in [
        (b"SNPB", 9, "section SNPB has a code that is no base"),
        (b"LOCH", 0, "section LOCH gives values of no bits"),
    ] {
        let mut record = sound.clone();
        record.attach(*tag, vec![byte; sound.attachment(*tag).unwrap().len()]);
        let mut damaged = Vec::new();
        wdfa_build::Archive::new(vec![record]).write(&mut damaged).unwrap();
        folder.write("i.wdfa", damaged);
        let message = folder.fails("wdfa search i.wdfa A --locate", 2);
        assert!(message.contains(&format!("in contig '{}', {fault}", sound.name())), "{message}");
    }
}
