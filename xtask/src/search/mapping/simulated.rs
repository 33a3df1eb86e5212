//! Speed and accuracy on simulated pairs, and how often each MAPQ is wrong.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::mappers::{Mapper, Mappers};
use crate::bench::{DEPTH, paralog_variants, typical_and_paralogs};
use crate::pairs::{self, true_ends};
use crate::search::bench::{median, percent, time};
use crate::search::sam::{self, GOOD_MAPQ, Record};
use crate::sequences::Contig;

const PAIRS: usize = 100_000;
/// The fast programs run this many times in turn, since noise matters for them.
const REPEATS: usize = 5;
const MAPQ_CLASSES: [RangeInclusive<u8>; 7] =
    [0..=0, 1..=9, 10..=19, 20..=29, 30..=39, 40..=59, 60..=60];

pub fn run(mappers: &Mappers<'_>, contig: &Contig, index: &Path) -> Result<()> {
    let pairs = PAIRS / mappers.bench.thinning;
    let reads = mappers.pair_paths("simulated");
    pairs::write(contig, pairs, None, &reads)?;
    println!("\n{pairs} simulated pairs with adapters and novel indels:");
    compare(mappers, index, &reads)?;
    compare_threads(mappers, index, &reads)?;

    show_mapq(mappers, "those pairs", index, &reads)?;
    show_mapq(mappers, "their first reads alone", index, &reads[..1])?;
    // The paralog variants are of the whole chromosome.
    if mappers.bench.thinning == 1 {
        show_mapq_in_paralogs(mappers, index)?;
    }
    Ok(())
}

/// The MAPQ of a record that is aligned, and whether it is misplaced.
fn verdict(record: &Record) -> Option<(u8, bool)> {
    let placement = record.placement?;
    let is_right = true_ends(&record.name).is_some_and(|ends| placement.is_in_fragment(ends));
    Some((placement.mapq, !is_right))
}

fn describe(records: &[Record]) -> String {
    let verdicts = || records.iter().filter_map(verdict);
    let good = || verdicts().filter(|&(mapq, _)| mapq >= GOOD_MAPQ);
    let proper = records.iter().filter(|record| record.is_proper()).count();
    let [aligned, proper, good_share] =
        [verdicts().count(), proper, good().count()].map(|count| percent(count, records.len()));
    let misplaced = good().filter(|&(_, is_misplaced)| is_misplaced).count();
    format!(
        "{aligned:.2}% aligned, {proper:.2}% proper, {good_share:.2}% at MAPQ {GOOD_MAPQ}, \
         {misplaced} of those misplaced"
    )
}

fn compare(mappers: &Mappers<'_>, index: &Path, reads: &[PathBuf]) -> Result<()> {
    let fast = [Some(Mapper::Wdfa(index)), mappers.strobealign()];
    let all: Vec<Mapper<'_>> =
        fast.into_iter().chain([mappers.minimap2(), mappers.bwa()]).flatten().collect();
    let mut floors = Vec::new();
    let mut times = vec![Vec::new(); all.len()];
    let mut accuracies = Vec::new();
    for repeat in 0..REPEATS {
        floors.push(mappers.floor()?);
        let count = if repeat == 0 { all.len() } else { fast.iter().flatten().count() };
        for (&mapper, times) in all.iter().zip(&mut times).take(count) {
            times.push(mappers.map(mapper, reads, &[])?);
            if repeat == 0 {
                accuracies.push(describe(&sam::read(&mappers.sam())?));
            }
        }
    }
    let floor = median(floors);
    for ((mapper, times), accuracy) in all.iter().zip(times).zip(accuracies) {
        let (name, seconds) = (mapper.name(), median(times));
        println!("{name:<15} {seconds:>6.2} s, {:>5.2} floors, {accuracy}", seconds / floor);
    }
    Ok(())
}

fn compare_threads(mappers: &Mappers<'_>, index: &Path, reads: &[PathBuf]) -> Result<()> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..REPEATS {
        for (threads, times) in ["1", "2"].into_iter().zip(&mut times) {
            let mut command = Command::new(&mappers.bench.wdfa);
            command.args(["map", "--threads", threads]).arg(index).args(reads);
            times.push(time(command.arg("-o").arg(mappers.bench.scratch.join("mapped.bam")))?);
        }
    }
    let [one, two] = times.map(median);
    println!("to BAM: {one:.2} s on one thread, {two:.2} s on two, {:.2} times as fast", one / two);
    Ok(())
}

fn show_mapq_in_paralogs(mappers: &Mappers<'_>, index: &Path) -> Result<()> {
    let sites: Vec<usize> = paralog_variants()?.iter().map(|variant| variant.start).collect();
    let sample = typical_and_paralogs(&mappers.bench.set)?;
    let reads = mappers.pair_paths("paralogs");
    pairs::write(&sample, PAIRS, Some(&sites), &reads)?;
    show_mapq(mappers, "pairs near the paralog variants, which the index lacks", index, &reads)?;

    let depth = format!("--depth={DEPTH}");
    let index = mappers.bench.index("paralogs", &[sample], &[depth.as_ref()])?;
    show_mapq(
        mappers,
        &format!("the same, in an index that has them, with {depth}"),
        &index,
        &reads,
    )
}

/// For each class of MAPQ, the reads that are misplaced, and how many the MAPQs predict.
fn show_mapq(mappers: &Mappers<'_>, title: &str, index: &Path, reads: &[PathBuf]) -> Result<()> {
    let seconds = mappers.map(Mapper::Wdfa(index), reads, &[])?;
    let verdicts: Vec<(u8, bool)> = sam::read(&mappers.sam())?.iter().filter_map(verdict).collect();
    println!("\n{title}, in {seconds:.2} s:\n  MAPQ    reads  misplaced  predicted");
    for class in MAPQ_CLASSES {
        let members = || verdicts.iter().filter(|(mapq, _)| class.contains(mapq));
        let misplaced = members().filter(|(_, is_misplaced)| *is_misplaced).count();
        let chance = |&(mapq, _): &(u8, bool)| 10f64.powf(-f64::from(mapq) / 10.0);
        let predicted = members().map(chance).fold(0.0, |sum, more| sum + more);
        let (reads, (least, most)) = (members().count(), class.clone().into_inner());
        // MAPQ 0 stands for even odds or worse, and predicts no number.
        let predicted = if most == 0 { String::new() } else { format!("{predicted:.1}") };
        println!("{least:>3}-{most:<2} {reads:>8} {misplaced:>10} {predicted:>10}");
    }
    Ok(())
}
