//! The workflow on a Slurm cluster: `cargo test --test suite -- --ignored slurm::`.
//!
//! These tests submit a few small jobs with `sbatch`, so nothing runs them unasked. The nodes must see the checkout
//! and `TMPDIR`. `WDFA_SLURM_OPTIONS` holds any further options that Snakemake needs there, such as an account.

use crate::command::genome;
use crate::support::folder::{Folder, WDFA};
use crate::tools::workflow::{THROUGH_STORAGE, log_of, snakemake};

/// Builds the genome in the folder `inputs` as jobs, and compares the result with the single command's.
fn build_as_jobs(folder: &Folder, options: &str, inputs: &str) {
    let options = format!("--executor slurm --jobs 4 {options} $WDFA_SLURM_OPTIONS");
    let config = format!(
        "reference=genome.fa vcf=genome.vcf flags=--reverse batch_bases=100000 wdfa='{WDFA}'"
    );
    let log = log_of(folder, &snakemake(&options, &config));
    assert_eq!(log.matches("has been submitted with SLURM jobid").count(), 4, "{log}");
    assert!(!log.contains("No wall time information given"), "{log}");
    folder.ok(&format!(
        "cd {inputs}; wdfa min --reference genome.fa --vcf genome.vcf --reverse -o - | cmp - genome.wdfa"
    ));
}

#[test]
#[ignore = "needs Slurm, and Snakemake with its executor plugin slurm"]
fn with_a_shared_file_system() {
    build_as_jobs(&genome(10), "", ".");
}

#[test]
#[ignore = "needs Slurm, rsync, and Snakemake with its plugins slurm and fs"]
fn with_a_storage_plugin() {
    let folder = genome(10);
    folder.ok("mkdir store; mv genome.* store");
    // Each job gets a folder of its own, so it sees only the files that are fetched for it.
    let options =
        format!("{THROUGH_STORAGE} --remote-job-local-storage-prefix 'node/$SLURM_JOB_ID'");
    build_as_jobs(&folder, &options, "store");
}
