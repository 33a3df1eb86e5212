//! The rows of `--explosive`: small inputs whose minimum Wheeler DFA is huge, or does not exist.

use std::fmt::Write;

use anyhow::Result;

use super::case::{Case, DEPTH, Prepared};
use super::scale::duplication;
use super::setup::Setup;
use crate::sequences::{Contig, Variant};
use crate::simulate::Simulator;

const SEED: u64 = 1;
const LOOPS: usize = 1000;
const BASES_BETWEEN_LOOPS: usize = 2000;
const PATHS: usize = 10;

pub fn cases() -> Vec<Case> {
    let at_depth = |case: Case| Case { depth: Some(DEPTH), ..case };
    let pruned = |case: Case| Case { prunes: true, ..case };
    let regex =
        |_: &Setup<'_>| Ok(Prepared { input: vec!["--regex=(aa)*".into()], ..Prepared::default() });
    let dense = |setup: &Setup<'_>| Prepared::of_contigs(&[dense_contig(30_000)], setup, false);
    let loops = format!("simulated: a 2 Mb graph with {LOOPS} loops");
    vec![
        at_depth(Case::new(format!("duplication-45, --depth {DEPTH}"), |_| Ok(duplication(45)))),
        at_depth(Case::new(format!("(aa)*, --depth {DEPTH}"), regex)),
        at_depth(Case::new(format!("{loops}, --depth {DEPTH}"), graph_with_loops)),
        pruned(Case::new(format!("{loops}, --prune"), graph_with_loops)),
        pruned(Case::new("simulated: 30 kb with an allele for each base, --prune", dense)),
    ]
}

/// Random bases and as many SNPs, most of them rare, as in a population's mitochondria.
fn dense_contig(len: usize) -> Contig {
    let mut simulator = Simulator::new(SEED);
    let bases = simulator.random_bases(len);
    let mut variants = Vec::new();
    for start in 0..len {
        let frequency = Some(0.5 / (1 + simulator.below(1000)) as f32);
        variants.push(Variant { frequency, ..simulator.substitution(&bases, start) });
    }
    Contig { name: "dense".into(), bases, variants }
}

/// A chain of tandem repeats, each of them a loop that every path takes a different number of times.
fn graph_with_loops(setup: &Setup<'_>) -> Result<Prepared> {
    let mut simulator = Simulator::new(SEED);
    let mut text = String::new();
    let mut paths = vec![String::new(); PATHS];
    for number in 0..LOOPS {
        let flank = String::from_utf8(simulator.random_bases(BASES_BETWEEN_LOOPS))?;
        let unit_len = [1, 1, 2, 2, 3, 4, 30][simulator.below(7)];
        let unit = String::from_utf8(simulator.random_bases(unit_len))?;
        writeln!(text, "S\tf{number}\t{flank}\nS\tu{number}\t{unit}")?;
        writeln!(text, "L\tf{number}\t+\tu{number}\t+\t0M\nL\tu{number}\t+\tu{number}\t+\t0M")?;
        writeln!(text, "L\tu{number}\t+\tf{}\t+\t0M", number + 1)?;
        for path in &mut paths {
            write!(path, "f{number}+,{}", format!("u{number}+,").repeat(5 + simulator.below(16)))?;
        }
    }
    writeln!(text, "S\tf{LOOPS}\tACGTACGTACGT")?;
    for (number, path) in paths.iter().enumerate() {
        writeln!(text, "P\th{number}\t{path}f{LOOPS}+\t*")?;
    }
    let path = setup.scratch.join("input.gfa");
    std::fs::write(&path, text)?;
    Ok(Prepared { input: vec![path.into()], is_graph: true, ..Prepared::default() })
}
