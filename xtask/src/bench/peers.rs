//! What wdfa is compared with: a bare suffix sort, hisat2-build and GCSA.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use libsais::SuffixArrayConstruction;

use super::case::Prepared;
use super::row::{Cost, Peer};
use super::setup::Setup;
use crate::process::{self, Caps, Ending};
use crate::sequences::{Variant, first_contig, read_variants};

/// Ten times what hisat2-build usually takes. On a graph that explodes it shows no sign of ending.
const HISAT2_TIME_PER_MEGABASE: Duration = Duration::from_secs(10);

pub fn print_floor(fasta: &Path) -> Result<()> {
    let (bases, started) = (first_contig(fasta)?.bases, Instant::now());
    let sorted =
        SuffixArrayConstruction::for_text(&bases).in_owned_buffer32().single_threaded().run()?;
    println!("{}", started.elapsed().as_secs_f64());
    std::hint::black_box(sorted);
    Ok(())
}

pub fn floor(fasta: &Path) -> Result<f64> {
    Ok(process::output(Command::new(std::env::current_exe()?).arg("floor").arg(fasta))?
        .trim()
        .parse()?)
}

/// Runs each peer that is installed and can take the input.
pub fn run(setup: &Setup<'_>, prepared: &Prepared) -> Result<Vec<Peer>> {
    let mut peers = Vec::new();
    if let Some((fasta, vcf)) = &prepared.for_peers {
        if process::is_on_path("hisat2-build") {
            peers.push(Peer { name: "hisat2-build", cost: hisat2(setup, fasta, vcf)? });
        } else {
            eprintln!("hisat2-build is not on the PATH; Debian's package is hisat2");
        }
    }
    if process::is_on_path("build_index")
        && (prepared.automaton.is_some() || prepared.for_peers.is_some())
    {
        let automaton =
            prepared.automaton.clone().map_or_else(|| setup.to_automaton(&prepared.input), Ok)?;
        peers.push(Peer { name: "GCSA build_index", cost: gcsa(setup, &automaton)? });
    }
    Ok(peers)
}

/// HISAT2's own list of variants, which has only SNPs and plain indels.
pub fn snp_list(contig: &str, variants: &[Variant]) -> String {
    let mut list = String::new();
    for (index, Variant { start, reference, alternative, .. }) in variants.iter().enumerate() {
        let (kind, start, data) = match (
            reference.strip_prefix(&alternative[..]),
            alternative.strip_prefix(&reference[..]),
        ) {
            (Some(deleted), _) => {
                ("deletion", start + alternative.len(), deleted.len().to_string())
            }
            (_, Some(inserted)) => {
                ("insertion", start + reference.len(), inserted.escape_ascii().to_string())
            }
            _ if reference.len() == 1 && alternative.len() == 1 => {
                ("single", *start, alternative.escape_ascii().to_string())
            }
            _ => continue,
        };
        let _ = writeln!(list, "v{index}\t{kind}\t{contig}\t{start}\t{data}");
    }
    list
}

/// From its start to its last "Generation" line, when its graph is sorted.
fn hisat2(setup: &Setup<'_>, fasta: &Path, vcf: &Path) -> Result<Result<Cost, String>> {
    let folder = tempfile::tempdir_in(setup.scratch)?;
    std::fs::write(
        folder.path().join("input.snp"),
        snp_list(&first_contig(fasta)?.name, &read_variants(vcf)?),
    )?;
    let mut command = Command::new("hisat2-build");
    command
        .args(["-p", &setup.threads.to_string(), "--snp", "input.snp"])
        .arg(fasta)
        .arg("index")
        .current_dir(&folder);
    let patience = HISAT2_TIME_PER_MEGABASE * (1 + fasta.metadata()?.len() / 1_000_000) as u32;
    let caps = Caps { time: setup.caps.time.min(patience), ..setup.caps };
    let measured = process::measure(&mut command, caps, Some("Generating edges"))?;
    let last = measured.lines.iter().rfind(|line| line.2.starts_with("Generation"));
    Ok(match (measured.ending, last) {
        (Ending::Stopped | Ending::Exited(Some(0)), Some(&(seconds, peak_bytes, _))) => {
            Ok(Cost { seconds, peak_bytes })
        }
        (ending, _) => Err(ending.describe()),
    })
}

/// The whole of `build_index`, which writes beside its input and so gets a link to it.
fn gcsa(setup: &Setup<'_>, automaton: &Path) -> Result<Result<Cost, String>> {
    let folder = tempfile::tempdir_in(setup.scratch)?;
    for name in ["graph", "graph.automaton"] {
        let link = folder.path().join(name);
        std::fs::hard_link(automaton, &link)
            .or_else(|_| std::fs::copy(automaton, &link).map(drop))?;
    }
    let mut command = Command::new("build_index");
    command.arg("graph").env("OMP_NUM_THREADS", setup.threads.to_string()).current_dir(&folder);
    let measured = process::measure(&mut command, setup.caps, None)?;
    Ok(match measured.ending {
        Ending::Exited(Some(0)) => {
            Ok(Cost { seconds: measured.seconds, peak_bytes: measured.peak_bytes })
        }
        ending => Err(ending.describe()),
    })
}
