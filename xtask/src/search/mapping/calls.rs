//! Real pairs, through samtools markdup and bcftools, against a sample's known calls.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::mappers::{Mapper, Mappers};
use crate::process;
use crate::search::bench::percent;
use crate::search::sam::{self, Record};

const READ_GROUP: &str = r"@RG\tID:1\tSM:sample\tPL:ILLUMINA";

/// Marks duplicates and calls variants. Its arguments are the SAM file and the reference.
const CALLING: &str = r#"
samtools fixmate -m "$1" - | samtools sort - | samtools markdup - marked.sam
bcftools mpileup -f "$2" marked.sam | bcftools call -mv | bcftools view -i 'QUAL >= 20' -o called.vcf
"#;

/// Lists the alleles of a VCF file within some regions. Its arguments are those two and the reference.
const LISTING: &str = r#"
bcftools norm -m - -f "$3" "$1" | bcftools query -T "$2" -f '%REF %ALT %POS\n'
"#;

#[derive(clap::Args)]
#[group(id = "real_pairs")]
pub struct Args {
    /// Also map these real pairs of chromosome 20, and call variants; needs samtools and bcftools
    #[arg(long, num_args = 2, value_names = ["FASTQ", "MATES"])]
    #[arg(requires_all = ["population", "truth", "regions"])]
    pairs: Vec<PathBuf>,

    /// The variants of wdfa's index for those pairs
    #[arg(long, value_name = "VCF", requires = "pairs")]
    population: Option<PathBuf>,

    /// The true variants of their sample
    #[arg(long, value_name = "VCF", requires = "pairs")]
    truth: Option<PathBuf>,

    /// The regions in which those are all known
    #[arg(long, value_name = "BED", requires = "pairs")]
    regions: Option<PathBuf>,
}

/// Runs a script in the scratch folder. The paths are its arguments, so no shell reads them.
fn script(mappers: &Mappers<'_>, text: &str, paths: &[&Path]) -> Result<String> {
    let mut bash = Command::new("bash");
    bash.args(["-e", "-o", "pipefail", "-c", text, "bash"]).current_dir(&mappers.bench.scratch);
    for path in paths {
        bash.arg(std::path::absolute(path)?);
    }
    process::output(&mut bash)
}

fn is_snp(allele: &str) -> bool {
    allele.split(' ').take(2).all(|bases| bases.len() == 1)
}

pub fn run(mappers: &Mappers<'_>, args: &Args) -> Result<()> {
    let (Some(population), Some(truth), Some(regions)) =
        (&args.population, &args.truth, &args.regions)
    else {
        return Ok(());
    };
    let scratch = &mappers.bench.scratch;
    let index = scratch.join("population.wdfa");
    let mut build = Command::new(&mappers.bench.wdfa);
    build.args(["min", "--reverse", "--reference"]).arg(&mappers.fasta);
    process::output(build.arg("--vcf").arg(population).arg("-o").arg(&index))?;

    let alleles_of = |vcf: &Path| -> Result<HashSet<String>> {
        let listed = script(mappers, LISTING, &[vcf, regions, &mappers.fasta])?;
        Ok(listed.lines().map(str::to_owned).collect())
    };
    let true_alleles = alleles_of(truth)?;
    println!("\nthe pairs of {}:", args.pairs[0].display());
    for mapper in [Some(Mapper::Wdfa(&index)), mappers.bwa()].into_iter().flatten() {
        mappers.map(mapper, &args.pairs, &[OsStr::new("-R"), READ_GROUP.as_ref()])?;
        script(mappers, CALLING, &[&mappers.sam(), &mappers.fasta])?;
        println!("{:<9} {}", mapper.name(), describe(&sam::read(&scratch.join("marked.sam"))?));
        let called = alleles_of(&scratch.join("called.vcf"))?;
        for (kind, wants_snps) in [("SNPs", true), ("indels", false)] {
            let is_of_kind = |allele: &&String| is_snp(allele) == wants_snps;
            let all = true_alleles.iter().filter(is_of_kind).count();
            let found = called.intersection(&true_alleles).filter(is_of_kind).count();
            let wrong = called.difference(&true_alleles).filter(is_of_kind).count();
            println!("          {found} of {all} {kind} found, and {wrong} false");
        }
        println!("          {}", ask_picard(mappers)?);
    }
    Ok(())
}

fn describe(records: &[Record]) -> String {
    let count = |holds: fn(&Record) -> bool| records.iter().filter(|record| holds(record)).count();
    let aligned = percent(count(|record| record.placement.is_some()), records.len());
    let proper = percent(count(Record::is_proper), records.len());
    let duplicates = count(Record::is_duplicate);
    format!("{aligned:.2}% aligned, {proper:.2}% proper, {duplicates} duplicates")
}

/// What Picard says of the records as the mapper wrote them.
fn ask_picard(mappers: &Mappers<'_>) -> Result<String> {
    if !process::is_on_path("PicardCommandLine") {
        return Ok("Picard is not on the PATH".into());
    }
    let mut picard = Command::new("PicardCommandLine");
    picard.args(["ValidateSamFile", "-M", "SUMMARY", "-I"]).arg(mappers.sam());
    // Its status is not 0 if it finds a fault, and it lists those all the same.
    let said = String::from_utf8_lossy(&picard.output()?.stdout).into_owned();
    let is_finding =
        |line: &&str| ["No errors", "ERROR", "WARNING"].iter().any(|start| line.starts_with(start));
    Ok(format!("Picard: {}", said.lines().filter(is_finding).collect::<Vec<_>>().join("; ")))
}
