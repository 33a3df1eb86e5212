//! The rows on a real reference: its real calls, and simulated variants of several kinds.

use anyhow::Result;

use super::case::{Case, DEPTH, Prepared};
use crate::calibrated::{self, DENSE, SEED, TYPICAL};
use crate::data::Set;
use crate::in_checkout;
use crate::sequences::{Contig, Variant, first_contig, read_variants};
use crate::simulate::{PAPER_SPACING, Simulator};

/// A row of one contig, on which the peers run too.
fn row(name: String, set: &Set, make: fn(&Set) -> Result<Contig>) -> Case {
    let set = set.clone();
    Case::new(name, move |setup| Prepared::of_contigs(&[make(&set)?], setup, true))
}

fn real(set: &Set) -> Result<Contig> {
    Ok(Contig { variants: read_variants(&set.variants)?, ..first_contig(&set.reference)? })
}

fn uniform(set: &Set) -> Result<Contig> {
    let Contig { name, bases, .. } = first_contig(&set.reference)?;
    Ok(Simulator::new(SEED).with_variants(&name, bases, PAPER_SPACING))
}

fn typical(set: &Set) -> Result<Contig> {
    calibrated::simulate(set, TYPICAL, SEED)
}

fn dense(set: &Set) -> Result<Contig> {
    calibrated::simulate(set, DENSE, SEED)
}

pub fn paralog_variants() -> Result<Vec<Variant>> {
    read_variants(&in_checkout("data/chr20-paralogs.vcf.gz"))
}

pub fn typical_and_paralogs(set: &Set) -> Result<Contig> {
    let mut contig = typical(set)?;
    contig.variants.extend(paralog_variants()?);
    contig.variants.sort_by_key(|variant| variant.start);
    Ok(contig)
}

pub fn cases(name: &str, set: &Set) -> Vec<Case> {
    vec![
        row(format!("{name} + 1000 Genomes"), set, real),
        row(format!("{name} + simulated variants"), set, uniform),
        row(format!("{name} + simulated typical variants"), set, typical),
        row(format!("{name} + simulated dense variants"), set, dense),
        super::bubbles::case(name, set),
    ]
}

/// Variants that explode in many places at once.
pub fn with_paralogs(chr20: Set) -> [Case; 2] {
    let name = "chr20 + simulated typical and paralog variants";
    let pruned = row(format!("{name}, --prune"), &chr20, typical_and_paralogs);
    // The peers have had the same input in the other row.
    let at_depth = Case::new(format!("{name}, --depth {DEPTH}"), move |setup| {
        Prepared::of_contigs(&[typical_and_paralogs(&chr20)?], setup, false)
    });
    [Case { depth: Some(DEPTH), ..at_depth }, Case { prunes: true, ..pruned }]
}
