//! `wdfa sites`, and `wdfa mems` beside `bwa fastmap`. Each is checked on the bare reference too.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::aligners::{READS, recipe};
use super::bench::{Bench, median, percent, time};
use crate::bench::floor;
use crate::calibrated::TYPICAL;
use crate::reads;
use crate::sequences::{Contig, reverse_complement};

const GUIDES: usize = 100;
const GUIDE_LEN: usize = 20;
/// A guide and its PAM, NGG.
const SITE_LEN: usize = GUIDE_LEN + 3;
const MISMATCHES: usize = 4;
const REPEATS: usize = 3;
/// bwa fills the runs of N with random bases, and matches across the join of the two strands. So a few reads differ.
const LEAST_PERCENT_ALIKE: f64 = 99.9;

/// The time of a command, and what it prints.
struct Timed {
    seconds: f64,
    floors: f64,
    output: String,
}

pub fn run(bench: &Bench) -> Result<()> {
    let mut contigs = [bench.contig(TYPICAL)?];
    let typical = bench.index("typical", &contigs, &[])?;
    let reads = bench.scratch.join("simulated.fq");
    reads::write(&contigs[0], recipe(READS / bench.thinning), &reads)?;
    contigs[0].variants.clear();
    let bare = bench.index("bare", &contigs, &[])?;
    sites(bench, &contigs[0], &typical, &bare)?;
    matches(bench, &reads, &typical, &bare)
}

fn wdfa(bench: &Bench, subcommand: &str, index: &Path, queries: &Path) -> Command {
    let mut command = Command::new(&bench.wdfa);
    command.args([subcommand, "--threads", "1"]).arg(index).arg(queries);
    command
}

/// Runs a command several times, each after a floor, and gives the medians.
fn measure(bench: &Bench, mut command: Command) -> Result<Timed> {
    let path = bench.scratch.join("output.txt");
    let mut times = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..REPEATS {
        let floor_seconds = floor(&bench.set.reference)?;
        let seconds = time(command.stdout(File::create(&path)?))?;
        times.push(seconds);
        ratios.push(seconds / floor_seconds);
    }
    Ok(Timed { seconds: median(times), floors: median(ratios), output: fs::read_to_string(path)? })
}

impl Timed {
    fn print(&self, name: &str, count: usize, noun: &str) {
        println!("{name:<32} {:>7.3} s, {:.2} floors, {count} {noun}", self.seconds, self.floors);
    }

    /// The fields of each line but the header.
    fn rows(&self) -> impl Iterator<Item = Vec<&str>> {
        self.output
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| line.split('\t').collect())
    }
}

fn has_pam(site: &[u8]) -> bool {
    site.ends_with(b"GG") && site[GUIDE_LEN] != b'N'
}

/// Guides from random places of the reference that have a PAM.
fn choose_guides(bases: &[u8], count: usize) -> Vec<&[u8]> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sites = std::iter::repeat_with(|| {
        &bases[rng.random_range(0..bases.len() - SITE_LEN)..][..SITE_LEN]
    });
    let usable = sites.filter(|site| has_pam(site) && !site.contains(&b'N'));
    usable.map(|site| &site[..GUIDE_LEN]).take(count).collect()
}

/// The guide's number, the start and the strand of each site of the bare reference, by trying every place.
fn scan_for_sites(bases: &[u8], guides: &[&[u8]]) -> BTreeSet<String> {
    let mut sites = BTreeSet::new();
    let mut other_strand = reverse_complement(bases);
    for (base, _) in other_strand.iter_mut().zip(bases.iter().rev()).filter(|pair| *pair.1 == b'N')
    {
        *base = b'N';
    }
    for (strand, text) in [('+', bases), ('-', &other_strand)] {
        for (offset, site) in text.windows(SITE_LEN).enumerate().filter(|(_, site)| has_pam(site)) {
            let start = if strand == '+' { offset + 1 } else { text.len() - SITE_LEN - offset + 1 };
            for (number, guide) in guides.iter().enumerate() {
                let mismatches =
                    (0..GUIDE_LEN).filter(|&column| guide[column] != site[column]).count();
                if mismatches <= MISMATCHES {
                    sites.insert(format!("{number} {start} {strand}"));
                }
            }
        }
    }
    sites
}

fn sites(bench: &Bench, contig: &Contig, typical: &Path, bare: &Path) -> Result<()> {
    let bases = contig.bases.to_ascii_uppercase();
    let guides = choose_guides(&bases, GUIDES);
    let path = bench.scratch.join("guides.fa");
    let records = guides
        .iter()
        .enumerate()
        .map(|(number, guide)| format!(">{number}\n{}\n", guide.escape_ascii()));
    fs::write(&path, records.collect::<String>())?;

    println!("\n{GUIDES} guides with NGG and {MISMATCHES} mismatches:");
    let sites_in = |name: &str, index: &Path| -> Result<BTreeSet<String>> {
        let mut command = wdfa(bench, "sites", index, &path);
        command.args(["--pam", "NGG", "--mismatches", &MISMATCHES.to_string()]);
        let timed = measure(bench, command)?;
        timed.print(name, timed.rows().count(), "sites");
        Ok(timed.rows().map(|row| format!("{} {} {}", row[0], row[2], row[4])).collect())
    };
    let with_variants = sites_in("wdfa sites, typical variants", typical)?;
    let without = sites_in("wdfa sites, no variants", bare)?;
    ensure!(
        without == scan_for_sites(&bases, &guides),
        "wdfa sites differs from a scan of the reference"
    );
    ensure!(without.is_subset(&with_variants), "wdfa sites loses a site to the variants");
    println!("a scan of the reference finds the same {} sites", without.len());
    Ok(())
}

fn matches(bench: &Bench, reads: &Path, typical: &Path, bare: &Path) -> Result<()> {
    println!("\nthe maximal matches of {} simulated reads of 150 bases:", READS / bench.thinning);
    let matches_in = |name: &str, index: &Path| -> Result<BTreeSet<String>> {
        let timed = measure(bench, wdfa(bench, "mems", index, reads))?;
        timed.print(name, timed.rows().count(), "matches");
        Ok(timed.rows().map(|row| row[..3].join(" ")).collect())
    };
    matches_in("wdfa mems, typical variants", typical)?;
    let ours = matches_in("wdfa mems, no variants", bare)?;

    let Some(index) = bench.bwa_index(&bare.with_extension("fa"))? else { return Ok(()) };
    let mut command = Command::new("bwa");
    // With -w 0 it locates nothing, as wdfa does not.
    command.args(["fastmap", "-l", "19", "-w", "0"]).arg(index).arg(reads);
    let timed = measure(bench, command)?;
    let mut theirs = BTreeSet::new();
    let mut read = None;
    for row in timed.rows() {
        match row[..] {
            ["SQ", name, ..] => read = Some(name),
            ["EM", start, end, ..] => {
                theirs.insert(format!(
                    "{} {start} {end}",
                    read.context("a match comes before any read")?
                ));
            }
            _ => {}
        }
    }
    timed.print("bwa fastmap, no variants", theirs.len(), "matches");
    let alike = percent(ours.intersection(&theirs).count(), ours.union(&theirs).count());
    println!("{alike:.3}% of the matches with no variants are the same in both");
    ensure!(alike >= LEAST_PERCENT_ALIKE, "wdfa mems differs from bwa fastmap");
    Ok(())
}
