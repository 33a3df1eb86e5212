//! `cargo xtask data`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::download::{self, Remote, sha256};
use crate::{in_checkout, process};

/// Each file's Debian package, its path there, and its checksum.
const PACKAGED: [(&str, &str, &str); 3] = [
    (
        "vt-examples",
        "usr/share/doc/vt/examples/ref/20.fa.gz",
        "83c80b3fb23822ff0a66f26306e46f5db3c83d48fcff68bcddc353a3d8ef581b",
    ),
    (
        "shapeit4-example",
        "usr/share/doc/shapeit4/examples/test/reference.vcf.gz",
        "20afe8b05faafd482c2f134a1a43aaa8aa839f2f37646b68fe080d015d1f8515",
    ),
    (
        "wamerican",
        "usr/share/dict/american-english",
        "9f513f1ceadb6a01c5485b7dbdfd5118dc66cd70b59cae2851292112d4066a32",
    ),
];

const THOUSAND_GENOMES: &str = "https://ftp.1000genomes.ebi.ac.uk/vol1/ftp";
const GRCH37: &str = "technical/reference/human_g1k_v37.fasta.gz";
const GRCH37_SHA256: &str = "8b6c538abf0dd92d3f3020f36cc1dd67ce004ffa421c2781205f1eb690bdb442";
const PHASE_3_SITES: &str =
    "release/20130502/ALL.wgs.phase3_shapeit2_mvncall_integrated_v5c.20130502.sites.vcf.gz";

#[derive(clap::Args)]
pub struct Args {
    /// Put the files here [default: data/full]
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,

    /// Download all of GRCh37 and the 1000 Genomes phase 3 sites instead
    #[arg(long, conflicts_with = "urls")]
    genome: bool,

    /// Download these instead: a URL a line, perhaps followed by its SHA-256
    #[arg(long, value_name = "FILE")]
    urls: Option<PathBuf>,
}

/// A reference and its variants.
#[derive(Clone)]
pub struct Set {
    pub reference: PathBuf,
    pub variants: PathBuf,
}

pub fn default_folder() -> PathBuf {
    in_checkout("data/full")
}

/// The 200 kb that are in the checkout.
pub fn sample() -> Set {
    Set { reference: in_checkout("data/sample.fa"), variants: in_checkout("data/sample.vcf") }
}

pub fn run(args: &Args) -> Result<()> {
    let folder = args.into.clone().unwrap_or_else(default_folder);
    match &args.urls {
        Some(list) => drop(download::fetch_list(list, &folder)?),
        None if args.genome => drop(genome(&folder)?),
        None => drop(chr20(&folder)?),
    }
    eprintln!("the files are in {}", folder.display());
    Ok(())
}

pub fn genome(folder: &Path) -> Result<Set> {
    let fetch = |path: &str, sha256| {
        download::fetch(&Remote { url: &format!("{THOUSAND_GENOMES}/{path}"), sha256 }, folder)
    };
    Ok(Set {
        reference: fetch(GRCH37, Some(GRCH37_SHA256))?,
        variants: fetch(PHASE_3_SITES, None)?,
    })
}

pub fn chr20(folder: &Path) -> Result<Set> {
    fs::create_dir_all(folder)?;
    for (package, inside, checksum) in PACKAGED {
        let path = folder.join(inside.rsplit('/').next().unwrap_or(inside));
        if !sha256(&path).is_ok_and(|found| found == checksum) {
            unpack(package, inside, checksum, &path).with_context(|| {
                format!(
                    "cannot get {inside} from Debian 12's package {package}. Run `apt-get update`, or without apt, \
                     unpack that package elsewhere and copy the file to {}",
                    path.display()
                )
            })?;
        }
    }
    Ok(Set { reference: folder.join("20.fa.gz"), variants: folder.join("reference.vcf.gz") })
}

fn unpack(package: &str, inside: &str, checksum: &str, path: &Path) -> Result<()> {
    eprintln!("getting {package}");
    let scratch = tempfile::tempdir_in(path.parent().context("no folder")?)?;
    process::output(Command::new("apt-get").args(["download", package]).current_dir(&scratch))?;
    let archive = fs::read_dir(&scratch)?.next().context("apt-get fetched nothing")??.path();
    process::output(Command::new("dpkg").arg("-x").arg(archive).arg(scratch.path()))?;
    let found = sha256(&scratch.path().join(inside))?;
    ensure!(found == checksum, "its SHA-256 is {found}, not {checksum}");
    Ok(fs::rename(scratch.path().join(inside), path)?)
}
