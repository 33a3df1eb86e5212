//! Several contigs: checkpoints, merging and verifying.

use crate::support::folder::Folder;
use crate::support::random;

pub const GENOME: &str = "--reference genome.fa --vcf genome.vcf --reverse";

/// The sample, 30 scaffolds, and the contig `dup` with this many SNPs in both of its copies.
pub fn genome(snps: u32) -> Folder {
    let (folder, rng) = (Folder::new(), &mut random::rng(4));
    let (mut fasta, mut vcf) = (folder.text("data/sample.fa"), folder.text("data/sample.vcf"));
    for scaffold in (0..30).map(|number| format!("HLA-A*01:{number}")) {
        let bases = random::bases(rng, 500, "ACGT");
        fasta += &format!(">{scaffold}\n{bases}\n");
        vcf += &random::vcf(&scaffold, &random::calls(rng, &bases, 5, false));
    }
    folder.write("genome.fa", fasta + &folder.text("data/duplication.fa"));
    folder.write("genome.vcf", vcf + &folder.text(&format!("data/duplication-{snps}.vcf")));
    folder
}

#[test]
fn parts_built_apart_merge_into_the_same_file() {
    let folder = genome(10);
    folder.ok(&format!(
        "wdfa min {GENOME} -o whole.wdfa --threads 3; wdfa verify {GENOME} --wdfa whole.wdfa"
    ));
    assert_eq!(folder.names(), ["genome.fa", "genome.vcf", "whole.wdfa"]);
    let scaffolds: String =
        (0..30).map(|number| format!(" --region 'HLA-A*01:{number}'")).collect();
    folder.ok(&format!("wdfa min {GENOME} --region sample -o 1.wdfa; wdfa min {GENOME} {scaffolds} -o 2.wdfa -t 1; wdfa min {GENOME} --region dup -o 3.wdfa"));
    folder.ok("wdfa merge 1.wdfa 2.wdfa 3.wdfa -o - | cmp - whole.wdfa; wdfa convert whole.wdfa --region dup -o - | cmp - 3.wdfa");
    folder.ok(&format!("wdfa verify {GENOME} --region dup --wdfa whole.wdfa"));
    assert!(
        folder
            .fails(&format!("wdfa verify {GENOME} --wdfa 1.wdfa"), 1)
            .contains("no contig 'HLA-A*01:0'")
    );
    assert!(folder.fails("wdfa verify --reference data/sample.fa --vcf data/sample.vcf --reverse --wdfa whole.wdfa", 1).contains("31 contigs"));
    assert!(
        folder
            .fails("wdfa merge whole.wdfa 3.wdfa -o out.wdfa", 2)
            .contains("'dup' is also in whole.wdfa")
    );
    assert!(folder.fails("wdfa min --reference genome.fa --region dup -o - | wdfa merge 1.wdfa - -o out.wdfa", 2).contains("--reverse"));
}

#[test]
fn a_limited_run_keeps_its_contigs_while_their_inputs_stay() {
    let folder = genome(16);
    let limited = format!("wdfa min {GENOME} -o out.wdfa --max-states 300000 --threads 1");
    assert!(folder.fails(&limited, 3).contains("Kept 31 finished contigs in out.wdfa.parts"));
    assert_eq!(folder.ok("ls out.wdfa.parts | wc -l"), "1\n");
    // The last part is cut short, another is damaged, and a third's contig has lost a variant.
    let mut parts = folder.read("out.wdfa.parts/finished.part");
    parts.truncate(parts.len() - 100);
    let middle_name = parts.windows(11).position(|name| name == b"HLA-A*01:15").unwrap();
    parts[middle_name] ^= 1;
    folder.write("out.wdfa.parts/finished.part", parts);
    folder.ok("grep -v '^sample.226.rs' genome.vcf > less; mv less genome.vcf");
    assert_eq!(folder.stats(&format!("{GENOME} -o out.wdfa"))["contigs_resumed"], 28);
    folder.ok(&format!("wdfa min {GENOME} -o - | cmp - out.wdfa; test ! -e out.wdfa.parts"));

    folder.fails(&limited, 3);
    assert_eq!(folder.stats(&format!("{GENOME} -o out.wdfa --no-locate"))["contigs_resumed"], 0);
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let folder = genome(45);
    let build = format!(
        "wdfa min {GENOME} --prune --max-states 400000 --hotspots hot.bed --dropped dropped.vcf"
    );
    folder.ok(&format!(
        "{build} -o expected.wdfa; cp hot.bed expected.bed; cp dropped.vcf expected.vcf"
    ));
    // Nobody reads the pipe, so the run cannot finish before it is killed.
    let killed = format!(
        "mkfifo stats; {build} -o out.wdfa --stats stats &\n\
         until grep -qsa 'HLA-A.01:15' out.wdfa.parts/*; do sleep 0.01; done; kill -KILL $!; wait $!"
    );
    folder.fails(&killed, 137);
    assert!(folder.run(&format!("{build} -o out.wdfa")).stderr.contains("resumed)"));
    folder.ok("cmp out.wdfa expected.wdfa; cmp hot.bed expected.bed; cmp dropped.vcf expected.vcf");
}

#[test]
fn contigs_are_listed_as_a_build_reads_them() {
    let folder = Folder::new();
    folder.write("ref.fa", "\u{feff}> one first\r\nGAT-TA\r\nca\r\n>empty\r\n>HLA:1\r\nNN");
    let ran = folder.run("gzip < ref.fa | wdfa contigs -");
    assert_eq!((ran.status, &*ran.stdout), (Some(0), "one\t7\nempty\t0\nHLA:1\t2\n"));
    assert!(ran.stderr.contains("left out 1 gap"), "{ran:?}");

    folder.write("twice.fa", ">a\nAC\n>a\nGT\n");
    let ran = folder.run("wdfa contigs twice.fa");
    assert_eq!((ran.status, &*ran.stdout), (Some(2), ""));
    assert!(ran.stderr.contains("twice.fa, line 3: a second contig"), "{ran:?}");
}
