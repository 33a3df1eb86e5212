//! Batches of 100-base patterns, against genedex.

use std::process::Command;

use anyhow::{Result, ensure};
use genedex::{FmIndexConfig, alphabet};
use wdfa_index::Index;

use super::bench::{Bench, median, seconds};
use crate::sequences::first_contig;
use crate::simulate::Simulator;
use crate::{in_checkout, process};

const PATTERNS: usize = 500_000;
const PATTERN_BASES: usize = 100;
const REPEATS: usize = 5;

pub fn run(bench: &Bench) -> Result<()> {
    let Bench { wdfa, set, scratch, thinning, .. } = bench;
    let path = scratch.join("uniform.wdfa");
    // The sample has only its own variants.
    let variants = match thinning {
        1 => in_checkout("data/chr20-simulated.vcf.gz"),
        _ => set.variants.clone(),
    };
    for (flags, label) in [(&["--no-locate"][..], "without"), (&[], "with")] {
        let mut build = Command::new(wdfa);
        build.args(["min", "--reverse", "--reference"]).arg(&set.reference).args(flags);
        process::output(build.arg("--vcf").arg(&variants).arg("-o").arg(&path))?;
        let (bytes, states) =
            (path.metadata()?.len(), Index::open(&path)?.contigs()[0].automaton().state_count());
        println!(
            "size {label} samples and reference: {:.1} MB, {:.2} bits a state",
            bytes as f64 / 1e6,
            bytes as f64 * 8.0 / states as f64
        );
    }
    let one_search = |_| {
        seconds(|| {
            process::output(
                Command::new(wdfa).arg("search").arg(&path).args(["GATTACAGATTAC", "--locate"]),
            )
        })
    };
    println!(
        "one search from the shell, with --locate: {:.0} ms",
        median((0..REPEATS).map(one_search).collect()) * 1e3
    );

    let (index, bases) = (Index::open(&path)?, first_contig(&set.reference)?.bases);
    let (ours, plain) = (
        &index.contigs()[0],
        FmIndexConfig::<i32>::new().construct_index([&bases], alphabet::ascii_dna_with_n()),
    );
    let mut simulator = Simulator::new(1);
    let windows = std::iter::repeat_with(|| {
        &bases[simulator.below(bases.len() - PATTERN_BASES)..][..PATTERN_BASES]
    });
    // Copied, so that reading a pattern is no cache miss of its own.
    let text: Vec<u8> = windows
        .filter(|window| !window.contains(&b'N'))
        .take(PATTERNS / thinning)
        .flatten()
        .copied()
        .collect();
    let patterns: Vec<&[u8]> = text.chunks(PATTERN_BASES).collect();
    ensure!(
        ours.find_many(&patterns).iter().all(|matches| !matches.is_empty()),
        "wdfa missed a pattern"
    );
    ensure!(
        plain.count_many(patterns.iter().copied()).all(|count| count > 0),
        "genedex missed a pattern"
    );

    let (mut own_times, mut plain_times) = (Vec::new(), Vec::new());
    for _ in 0..REPEATS {
        own_times.push(seconds(|| {
            ours.find_many(&patterns)
                .iter()
                .map(|&matches| ours.states(matches).count())
                .sum::<usize>()
        }));
        plain_times.push(seconds(|| plain.count_many(patterns.iter().copied()).sum::<usize>()));
    }
    let [own, plain] =
        [own_times, plain_times].map(|times| median(times) * 1e6 / patterns.len() as f64);
    println!(
        "a {PATTERN_BASES}-base search: wdfa {own:.2} µs, genedex {plain:.2} µs, ratio {:.2}",
        own / plain
    );
    Ok(())
}
