//! The rows of `--simulated-genome`: many contigs, joined and apart.

use anyhow::Result;

use super::case::{Case, DEPTH, Prepared};
use crate::calibrated::{self, SEED, TYPICAL};
use crate::data::Set;
use crate::genomes::{cut_into, permutations};
use crate::sequences::Contig;

const SCAFFOLDS: usize = 100_000;
/// A limit under which the genome needs several automata.
const LITTLE_MEMORY: u64 = 4 << 30;

pub fn cases(chr20: &Set) -> Vec<Case> {
    let case = |name: &str, make: fn(&Contig) -> Vec<Contig>| {
        let chr20 = chr20.clone();
        Case::new(name, move |setup| -> Result<Prepared> {
            Prepared::of_contigs(&make(&calibrated::simulate(&chr20, TYPICAL, SEED)?), setup, false)
        })
    };
    let genome = |options: &str| {
        case(
            &format!("24 permutations of chr20 + simulated typical variants{options}"),
            permutations,
        )
    };
    let scaffolds = |options: &str| {
        let name = format!("chr20 + simulated typical variants as 100,000 scaffolds{options}");
        case(&name, |whole| cut_into(SCAFFOLDS, whole))
    };
    let joined = |case: Case| Case { joins: true, depth: Some(DEPTH), ..case };
    vec![
        joined(genome(", joined")),
        Case { max_memory: Some(LITTLE_MEMORY), ..joined(genome(", --max-memory 4G")) },
        genome(", apart"),
        joined(scaffolds(", joined")),
        scaffolds(", apart"),
        Case { is_streamed: true, ..scaffolds(", apart, to a stream") },
    ]
}
