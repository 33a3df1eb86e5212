//! The Snakemake workflow, on this machine. `slurm.rs` runs it on a cluster.

use std::io::Write;

use crate::command::genome;
use crate::support::folder::{Folder, checkout};

/// Nothing is left in the working folder between jobs, as on nodes that share no file system.
pub const THROUGH_STORAGE: &str = "--default-storage-provider fs --default-storage-prefix store --shared-fs-usage \
                                   persistence software-deployment sources source-cache";

/// The command that runs the workflow, with its log on standard output.
pub fn snakemake(options: &str, config: &str) -> String {
    let snakefile = checkout().join("workflow/Snakefile");
    format!("snakemake --snakefile '{}' {options} --config {config} 2>&1", snakefile.display())
}

/// The log of a run that must succeed.
#[track_caller]
pub fn log_of(folder: &Folder, command: &str) -> String {
    let ran = folder.run(command);
    assert_eq!(ran.status, Some(0), "{command}\n{}", ran.stdout);
    ran.stdout
}

#[test]
#[ignore = "needs Snakemake"]
fn the_workflow_gives_the_single_commands_file() {
    let folder = genome(10);
    let config = "reference=genome.fa vcf=genome.vcf output='the genome.wdfa' batch_bases=8000 \
                  flags='--reverse --min-af 0.01'";
    let log = log_of(&folder, &snakemake("--cores 2", config));
    assert!(log.matches("rule build:").count() >= 3, "{log}");
    folder.ok("wdfa min --reference genome.fa --vcf genome.vcf --reverse --min-af 0.01 -o - | cmp - 'the genome.wdfa'");

    let config = "reference=genome.fa vcf=genome.vcf output=joined.wdfa batch_bases=210000 \
                  flags='--reverse --join --depth 32'";
    log_of(&folder, &snakemake("--cores 2", config));
    folder.ok("wdfa verify --reference genome.fa --vcf genome.vcf --reverse --wdfa joined.wdfa");
    assert_eq!(folder.ok("wdfa stats joined.wdfa | grep -c '^joined'"), "2\n");
}

/// As samtools once wrote it: one gzip member with a RAZF field, and an index after it.
fn razip(text: &str) -> Vec<u8> {
    let header = flate2::GzBuilder::new().extra(*b"RAZF\x01\x80\x00");
    let mut packer = header.write(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes()).unwrap();
    let mut file = packer.finish().unwrap();
    let sizes = [text.len(), file.len()].map(|size| (size as u64).to_be_bytes());
    file.extend([0; 12].into_iter().chain(sizes.concat()));
    file
}

#[test]
#[ignore = "needs Snakemake"]
fn the_workflow_takes_any_reference_that_the_command_does() {
    let fasta = "; a remark\r> c:1-5 first\rGATT-ACA\r>c\rCCGGA\r>$(touch${IFS}x)'\"{0}\rTTAG\r>empty\r>-d\rAC\r";
    let as_utf_16 = format!("\u{feff}{fasta}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [("razip.fa.gz", razip(fasta)), ("wide.fa", as_utf_16)] {
        let folder = Folder::new();
        folder.write(name, bytes);
        log_of(&folder, &snakemake("--cores 2", &format!("reference={name} batch_bases=9")));
        folder.ok(&format!("wdfa min --reference {name} -o - | cmp - genome.wdfa; test ! -e x"));
    }
}

#[test]
#[ignore = "needs Snakemake, its storage plugin fs, and rsync"]
fn the_workflow_fetches_all_its_files_from_storage() {
    let folder = Folder::new();
    folder.ok("mkdir store; cat data/sample.fa data/duplication.fa > store/genome.fa; cp data/sample.vcf store\n\
               head -n 300 data/sample.vcf > store/first.vcf; echo HG00096 > store/one.txt");
    let config = "reference=genome.fa vcf=sample.vcf exclude=first.vcf samples_file=one.txt batch_bases=1000";
    // After the first run the plan is only in storage, as it is after a job on another node.
    for options in ["--until plan", ""] {
        log_of(&folder, &snakemake(&format!("{options} --cores 2 {THROUGH_STORAGE}"), config));
    }
    folder.ok("cd store; wdfa min --reference genome.fa --vcf sample.vcf --exclude first.vcf \
               --samples-file one.txt -o - | cmp - genome.wdfa");
}

#[test]
#[ignore = "needs Snakemake"]
fn every_rule_asks_for_twice_as_much_on_a_retry() {
    let folder = Folder::new();
    folder.write("flaky", "#!/bin/sh\nif mkdir \"failed-$1\"; then exit 3; fi\nexec wdfa \"$@\"\n");
    folder.ok("chmod +x flaky");
    let log = log_of(
        &folder,
        &snakemake("--cores 1 --retries 1", "reference=data/sample.fa wdfa=./flaky"),
    );
    for resource in [" mem_mb=", " runtime="] {
        let amount = |rest: &str| rest.split([',', '\n']).next().unwrap().parse::<u32>().unwrap();
        let amounts: Vec<u32> = log.split(resource).skip(1).map(amount).collect();
        assert_eq!(amounts.len(), 6, "{log}");
        assert!(amounts.chunks(2).all(|tries| tries[0] > 0 && tries[1] == 2 * tries[0]), "{log}");
    }
}

#[test]
#[ignore = "needs Snakemake"]
fn the_workflow_follows_a_link_and_keeps_no_stale_result() {
    let folder = Folder::new();
    folder.ok("mkdir scratch; ln -s scratch/real.wdfa genome.wdfa");
    let log =
        log_of(&folder, &snakemake("--cores 2", "reference=data/sample.fa vcfs=data/sample.vcf"));
    assert!(log.contains("the config key 'vcfs' is ignored"), "{log}");

    folder.ok("rm -r scratch/real.wdfa.work");
    log_of(&folder, &snakemake("--cores 2", "reference=data/sample.fa vcf=data/sample.vcf"));
    folder.ok("test -L genome.wdfa; wdfa verify --reference data/sample.fa --vcf data/sample.vcf --wdfa scratch/real.wdfa");

    let log =
        log_of(&folder, &snakemake("--cores 2", "reference=data/sample.fa vcf=data/sample.vcf"));
    assert!(log.contains("Nothing to be done"), "{log}");
}

#[test]
#[ignore = "needs Snakemake and bcftools"]
fn the_workflow_lists_what_pruning_has_dropped() {
    let folder = Folder::new();
    folder.ok("(cat data/duplication.fa; sed s/dup/two/ data/duplication.fa) > in.fa\n\
               (cat data/duplication-45.vcf; sed s/dup/two/ data/duplication-45.vcf) > in.vcf");
    let config = "reference=in.fa vcf=in.vcf batch_bases=20K flags='--prune --max-states 100K'";
    log_of(&folder, &snakemake("--cores 2", config));
    folder.ok("wdfa verify --reference in.fa --vcf in.vcf --exclude genome.wdfa.dropped.vcf --wdfa genome.wdfa");
    assert_eq!(
        folder.ok("bcftools query -f '%CHROM\\n' genome.wdfa.dropped.vcf | uniq"),
        "dup\ntwo\n"
    );
}
