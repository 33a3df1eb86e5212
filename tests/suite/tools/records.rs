//! What other programs make of our SAM, BAM, GAF and BGZF.

use rand::Rng;

use crate::support::folder::{Folder, SAMPLE};
use crate::support::random;
use crate::support::words::{self, Edit};

const READ_GROUP: &str = r"-R '@RG\tID:lane1\tSM:sample\tPL:ILLUMINA'";

/// A folder with `ref.fa`, its index `ref.wdfa`, and `reads.fq`.
fn with_hard_reads() -> Folder {
    let folder = Folder::new();
    let rng = &mut random::rng(4);
    // Dense overlapping variants, runs of N and a second contig give every kind of CIGAR and MD.
    let reference = random::bases(rng, 3000, "ACGTACGTACGTACGTACGTACGTACGTACGTN");
    let calls = random::calls(rng, &reference, 400, false);
    let mut edits: Vec<Edit> = calls.iter().map(words::edit).collect();
    edits.sort();
    edits.dedup_by(|later, kept| later.start < kept.end || later.end == kept.start);
    let word = words::apply(&reference, &edits.iter().collect::<Vec<_>>()).unwrap().bases;
    let mut reads = String::new();
    for start in 0..word.len() - 40 {
        let mut read = word[start..start + 40].to_owned();
        let at = rng.random_range(0..38);
        read.replace_range(at..at + start % 3, &random::bases(rng, start / 3 % 3, "ACGTR"));
        let read = if start % 2 == 0 { words::reverse_complement(&read) } else { read };
        reads += &format!("@r{start}\n{read}\n+\n{}\n", "I".repeat(read.len()));
    }
    folder.write("hard.fq", reads);
    folder.write("dense.fa", format!(">dense\n{reference}\n"));
    folder.write("dense.vcf", random::vcf("dense", &calls));
    folder
        .ok("cat data/sample.fa dense.fa > ref.fa; cat data/sample-reads.fq hard.fq > reads.fq\n\
         wdfa min --reference ref.fa --vcf data/sample.vcf --vcf dense.vcf --reverse -o ref.wdfa");
    folder
}

#[test]
#[ignore = "needs samtools"]
fn samtools_takes_the_sam_and_finds_the_same_differences() {
    let folder = with_hard_reads();
    folder.ok("wdfa align ref.wdfa reads.fq --edits 4 --all -o ours.sam\n\
         samtools sort -o sorted.bam ours.sam; samtools index sorted.bam");
    let tags = |command: &str| -> Vec<String> {
        let is_tag = |field: &&str| field.starts_with("NM:i:") || field.starts_with("MD:Z:");
        folder.ok(command).split(['\t', '\n']).filter(is_tag).map(str::to_owned).collect()
    };
    let ours = tags("samtools view sorted.bam");
    assert!(ours.len() > 5000 && ours.iter().any(|tag| tag.contains('^')));
    assert_eq!(ours, tags("samtools view -h -x NM -x MD sorted.bam | samtools calmd - ref.fa"));
}

#[test]
#[ignore = "needs samtools"]
fn samtools_reads_the_bam_as_the_sam() {
    let folder = with_hard_reads();
    let tags = "XE:B:C\tXU:i:4294967295\tXS:i:-1\tXG:B:f,1.5,-2\tXT:B:s,-300\tXA:A:a\tXI:i:-70000\tXF:f:0.5\tXZ:Z:two words\tXH:H:1AE3\tML:B:C,0,255";
    folder
        .write("odd.fa", format!(">tags {tags}\nGAAGCAGAATGAGGGAGGAARCCC\n>empty\n>\nACGTTGCA\n"));
    let align = "wdfa align ref.wdfa reads.fq odd.fa --edits 10% --all --keep-going -C -R '@RG\\tID:a\\tSM:Zoë'";
    folder.ok(&format!("{align} -o ours.bam; samtools quickcheck ours.bam"));
    let sam = folder.ok(align);
    assert!(sam.contains(tags) && sam.lines().count() > 3000);
    assert_eq!(folder.ok("samtools view -h --no-PG ours.bam"), sam);
}

#[test]
#[ignore = "needs samtools, bcftools, Graphviz and Snakemake"]
fn the_examples_of_the_manual_run_with_other_programs() {
    crate::command::check_console_blocks(|_| true);
}

/// BAM's field holds 65,535 operations. The read takes 33,000 known deletions, after an empty contig.
#[test]
#[ignore = "needs samtools"]
fn samtools_reads_a_very_long_cigar() {
    let folder = Folder::new();
    let rng = &mut random::rng(3);
    let blocks: Vec<String> = (0..33_000).map(|_| random::bases(rng, 24, "ACG")).collect();
    let deletion = |(number, block): (usize, &String)| {
        (25 * number + 24, format!("{}T", &block[23..]), block[23..].to_owned())
    };
    let calls: Vec<_> = blocks[..blocks.len() - 1].iter().enumerate().map(deletion).collect();
    folder.write("r.fa", format!(">empty\n>c\n{}\n", blocks.join("T")));
    folder.write("v.vcf", random::vcf("c", &calls));
    folder.write("read.fa", format!(">long\n{}\n", blocks.concat()));
    let align = "wdfa align i.wdfa read.fa --edits 0";
    let sam = folder.ok(&format!(
        "wdfa min --reference r.fa --vcf v.vcf -o i.wdfa; {align} -o out.bam; {align}"
    ));
    assert_eq!(sam.matches("24M1D").count(), 32_999);
    assert!(folder.ok("samtools view -h --no-PG out.bam") == sam);
}

#[test]
#[ignore = "needs Picard"]
fn picard_finds_no_error() {
    let folder = with_hard_reads();
    for output in ["ours.sam", "ours.bam"] {
        let report = folder.ok(&format!(
            "wdfa align ref.wdfa reads.fq --edits 2 --all {READ_GROUP} -o {output}\n\
             PicardCommandLine ValidateSamFile -I {output} -M SUMMARY"
        ));
        assert!(report.contains("No errors found"), "{report}");
    }
}

/// Pairs of the hard reads, which lie every way and in every distance, and then the sample's.
fn with_hard_pairs() -> Folder {
    let folder = with_hard_reads();
    let hard = folder.text("hard.fq");
    let lines: Vec<&str> = hard.lines().collect();
    let reads: Vec<String> = lines.chunks(4).map(|record| record[1..].join("\n")).collect();
    let rng = &mut random::rng(6);
    let mut files = [1, 2].map(|mate| folder.text(&format!("data/sample-pairs_{mate}.fq")));
    for (number, read) in reads.iter().enumerate() {
        let foreign = format!("{}\n+\n{}", random::bases(rng, 40, "ACGT"), "I".repeat(40));
        let mate = reads.get(number + rng.random_range(0..400)).unwrap_or(&foreign);
        files[0] += &format!("@hard{number}\n{read}\n");
        files[1] += &format!("@hard{number}\n{mate}\n");
    }
    folder.write("1.fq", &files[0]);
    folder.write("2.fq", &files[1]);
    folder
}

#[test]
#[ignore = "needs samtools"]
fn samtools_finds_the_same_in_mapped_pairs() {
    let folder = with_hard_pairs();
    let sam = folder.ok("wdfa map ref.wdfa 1.fq 2.fq -o ours.bam; wdfa map ref.wdfa 1.fq 2.fq");
    assert_eq!(folder.ok("samtools view -h --no-PG ours.bam"), sam);
    // Of the flags, fixmate may only clear that of a proper pair.
    let fields = |command: &str| -> Vec<String> {
        let of_record = |line: &str| {
            let fields: Vec<&str> = line.split('\t').collect();
            let flags = fields[1].parse::<u16>().unwrap() & !2;
            let tag = |name: &str| {
                fields.iter().find(|field| field.starts_with(name) && **field != "MC:Z:*").copied()
            };
            format!(
                "{flags} {:?} {:?}",
                [fields[5], fields[6], fields[8]],
                ["NM:", "MD:", "MC:"].map(tag)
            )
        };
        folder.ok(command).lines().map(of_record).collect()
    };
    let ours = fields("samtools view ours.bam");
    assert!(ours.len() > 5000 && ours.iter().any(|record| record.contains('S')));
    let made_again = "samtools view -h -x NM -x MD -x MC ours.bam | samtools calmd - ref.fa | \
        samtools fixmate - - | samtools view";
    assert_eq!(ours, fields(made_again));
}

#[test]
#[ignore = "needs Picard"]
fn picard_finds_no_error_in_mapped_pairs() {
    let folder = with_hard_pairs();
    for options in ["", "--aligned-only"] {
        let report = folder.ok(&format!(
            "wdfa map ref.wdfa 1.fq 2.fq {READ_GROUP} {options} -o ours.bam\n\
             PicardCommandLine ValidateSamFile -I ours.bam -M SUMMARY"
        ));
        assert!(report.contains("No errors found"), "{report}");
    }
}

#[test]
#[ignore = "needs bcftools"]
fn bcftools_calls_each_novel_indel_once() {
    let folder = Folder::new();
    let reference: String = folder.text("data/sample.fa").lines().skip(1).collect();
    let rng = &mut random::rng(5);
    let mut calls = Vec::new();
    let mut reads = String::new();
    for (len, position) in (1..=6).cycle().zip((2000..8000).step_by(500)) {
        let anchor = &reference[position - 1..position];
        let (old, new) = match position < 5000 {
            true => (reference[position - 1..position + len].to_owned(), anchor.to_owned()),
            false => (anchor.to_owned(), anchor.to_owned() + &random::bases(rng, len, "ACGT")),
        };
        let after = position - 1 + old.len();
        let word =
            [&reference[position - 91..position - 1], &new, &reference[after..after + 90]].concat();
        for start in (0..80).step_by(4) {
            reads += &format!(
                "@r{position}_{start}\n{}\n+\n{}\n",
                &word[start..start + 100],
                "I".repeat(100)
            );
        }
        calls.push((position, old, new));
    }
    folder.write("reads.fq", reads);
    folder.write("truth.vcf", random::vcf("sample", &calls));
    folder.ok(&format!(
        "cp data/sample.fa ref.fa; wdfa min {SAMPLE} --reverse -o ref.wdfa\n\
         wdfa align ref.wdfa reads.fq --edits 10% | samtools sort -o sorted.bam\n\
         bcftools mpileup -f ref.fa sorted.bam | bcftools call -mv -V snps -o called.vcf\n\
         (grep '^#' called.vcf | cut -f 1-8; grep -v '^#' truth.vcf) > expected.vcf"
    ));
    let normalized = |file: &str| {
        folder.ok(&format!("bcftools norm -f ref.fa {file} | grep -v '^#' | cut -f 2,4,5"))
    };
    assert_eq!(normalized("called.vcf"), normalized("expected.vcf"));
}

#[test]
#[ignore = "needs bcftools"]
fn bcftools_indexes_a_compressed_output() {
    let count = Folder::new().ok(
        "wdfa min --reference data/duplication.fa --vcf data/duplication-45.vcf --prune --max-states 50k --dropped dropped.vcf.gz\n\
         bcftools index dropped.vcf.gz; bcftools index --nrecords dropped.vcf.gz",
    );
    assert!(count.trim().parse::<u32>().unwrap() > 30, "{count}");
}

#[test]
#[ignore = "needs gaftools"]
fn gaftools_counts_our_differences_and_indexes_the_aligned() {
    let folder = Folder::new();
    let bases = random::bases(&mut random::rng(6), 100, "ACG");
    let segment = |name: usize, start: usize| {
        format!(
            "S\ts{name}\t{}\tLN:i:50\tSN:Z:chr1\tSO:i:{start}\tSR:i:0\n",
            &bases[start..start + 50]
        )
    };
    folder.write("g.gfa", segment(1, 0) + &segment(2, 50) + "L\ts1\t+\ts2\t+\t0M\n");
    let with = |new: &str, skipped: usize| [&bases[10..40], new, &bases[40 + skipped..90]].concat();
    let reads = [with("", 0), with("T", 1), with("TT", 0), with("", 3), "T".repeat(80)];
    folder.write("reads.txt", reads.join("\n"));
    let report = folder.ok(
        "wdfa min g.gfa -o g.wdfa; wdfa align g.wdfa reads.txt --aligned-only -o out.gaf\n\
         gaftools index out.gaf g.gfa; gaftools view out.gaf -g g.gfa -f stable > stable.gaf\n\
         gaftools stat --cigar out.gaf",
    );
    assert_eq!(folder.text("stable.gaf").lines().count(), 4);
    for line in [
        "Total deletion regions: 1 ",
        "Total insertion regions: 1 ",
        "Total substitution regions: 1 ",
        "Total perfect alignments (exact match): 1\n",
    ] {
        assert!(report.contains(line), "{line}\n{report}");
    }
}
