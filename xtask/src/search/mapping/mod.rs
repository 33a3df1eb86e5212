//! `wdfa map` beside strobealign, minimap2 and bwa mem.
//!
//! | file | job |
//! |---|---|
//! | [`mappers`] | running each program |
//! | [`simulated`] | speed and accuracy on simulated pairs, and the error rate of each MAPQ |
//! | [`alleles`] | the share of reads that show an indel |
//! | [`long_reads`] | the time of long reads, true and foreign |
//! | [`calls`] | real pairs, through to variant calls |

mod alleles;
pub mod calls;
mod long_reads;
mod mappers;
mod simulated;

use anyhow::Result;

use self::mappers::Mappers;
use super::bench::Bench;
use crate::calibrated::TYPICAL;

pub fn run(bench: &Bench, real: &calls::Args) -> Result<()> {
    let contig = bench.contig(TYPICAL)?;
    let index = bench.index("typical", std::slice::from_ref(&contig), &[])?;
    let mappers = Mappers::new(bench, &index.with_extension("fa"))?;
    simulated::run(&mappers, &contig, &index)?;
    long_reads::run(&mappers, &contig, &index)?;
    alleles::run(&mappers, &contig)?;
    calls::run(&mappers, real)
}
