//! The time of long reads, from the reference and from elsewhere.

use std::path::Path;

use anyhow::Result;

use super::mappers::{Mapper, Mappers};
use crate::reads::{self, Recipe, true_start};
use crate::search::sam::{self, Record};
use crate::sequences::Contig;

const READS: usize = 200;
const BASES: usize = 15_000;
const ERROR_RATE: f64 = 0.01;

pub fn run(mappers: &Mappers<'_>, contig: &Contig, index: &Path) -> Result<()> {
    let count = READS / mappers.bench.thinning;
    let recipe =
        Recipe { reads: count, bases: BASES, error_rate: ERROR_RATE, forward_only: false, seed: 1 };
    // Read backwards and not complemented, a genome has its own kind of sequence, and matches nowhere.
    let backwards = contig.bases.iter().rev().copied().collect();
    let foreign = Contig { name: "foreign".into(), bases: backwards, variants: Vec::new() };

    println!("\n{count} simulated reads of {BASES} bases with {}% errors:", 100.0 * ERROR_RATE);
    let floor = mappers.floor()?;
    for (name, origin) in [("true", contig), ("foreign", &foreign)] {
        let path = mappers.bench.scratch.join("long.fq");
        reads::write(origin, recipe, &path)?;
        let seconds = mappers.map(Mapper::Wdfa(index), &[path], &[])?;
        let records = sam::read(&mappers.sam())?;
        let aligned = records.iter().filter(|record| record.placement.is_some()).count();
        let is_right = |record: &&Record| {
            let truth = record.placement.zip(true_start(&record.name));
            truth.is_some_and(|(placement, start)| placement.starts_near(start))
        };
        let right = records.iter().filter(is_right).count();
        let floors = seconds / floor;
        println!(
            "{name:<8} {seconds:>5.2} s, {floors:.2} floors, {aligned} aligned, {right} in place"
        );
    }
    Ok(())
}
