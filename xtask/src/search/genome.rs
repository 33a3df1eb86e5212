//! Aligning and mapping at the scale of a genome, and on many scaffolds.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::aligners::{READS, Run, recipe};
use super::bench::{Bench, STROBEALIGN_OPTIONS, median, time};
use super::sam;
use crate::bench::floor;
use crate::calibrated::TYPICAL;
use crate::genomes::{cut_into, permutations};
use crate::reads::{self, Recipe};
use crate::sequences::Contig;

const REPEATS: usize = 3;
const SCAFFOLDS: usize = 10_000;
/// So few reads show what loading many contigs costs.
const FEW_READS: usize = 2000;

/// A command that prints SAM, and the name of its row.
struct Row {
    name: String,
    command: Command,
}

pub fn run(bench: &Bench, real_reads: Option<&Path>) -> Result<()> {
    let contig = bench.contig(TYPICAL)?;
    on_permutations(bench, &contig)?;
    on_scaffolds(bench, contig, real_reads)
}

fn wdfa(bench: &Bench, subcommand: &str, layout: &str, index: &Path, reads: &Path) -> Row {
    let mut command = Command::new(&bench.wdfa);
    command.args([subcommand, "--threads", "1"]).arg(index).arg(reads);
    Row { name: format!("wdfa {subcommand}, {layout}"), command }
}

fn on_permutations(bench: &Bench, contig: &Contig) -> Result<()> {
    let contigs = permutations(contig);
    let reads = bench.scratch.join("genome.fq");
    let count = write_reads(&contigs, READS / bench.thinning, &reads)?;
    let index = bench.joined_index("genome", &contigs)?;
    drop(contigs);
    println!("\n{count} simulated reads of 150 bases, on 24 permutations of the chromosome:");
    println!("the joined index has {:.1} MB", index.metadata()?.len() as f64 / 1e6);
    let mut rows = Vec::from(
        ["align", "map"].map(|subcommand| wdfa(bench, subcommand, "joined", &index, &reads)),
    );
    if let Some(peer_index) = bench.strobealign_index(&index.with_extension("fa"))? {
        let mut command = Command::new("strobealign");
        command.args(STROBEALIGN_OPTIONS).arg(peer_index).arg(&reads);
        rows.push(Row { name: "strobealign".into(), command });
    }
    let floor_before = floor(&bench.set.reference)?;
    let runs = in_turns(bench, rows)?;
    let floor_seconds = floor_before.midpoint(floor(&bench.set.reference)?);
    for run in runs {
        let floors = run.seconds / floor_seconds;
        println!("{}, {} of those misplaced; {floors:.2} floors", run.describe(), run.misplaced());
    }
    Ok(())
}

/// Writes about `count` reads, as many of each contig, and returns their number. Consecutive reads are of
/// different contigs, as in a sequencing run.
fn write_reads(contigs: &[Contig], count: usize, path: &Path) -> Result<usize> {
    let reads_of_each = count.div_ceil(contigs.len());
    let mut texts = Vec::new();
    for (seed, contig) in (1..).zip(contigs) {
        reads::write(contig, Recipe { seed, ..recipe(reads_of_each) }, path)?;
        texts.push(fs::read_to_string(path)?);
    }
    let mut unwritten: Vec<_> = texts.iter().map(|text| text.split_inclusive('\n')).collect();
    let mut output = Vec::new();
    for _ in 0..reads_of_each {
        unwritten
            .iter_mut()
            .flat_map(|lines| lines.take(4))
            .for_each(|line| output.extend(line.bytes()));
    }
    fs::write(path, output)?;
    Ok(reads_of_each * contigs.len())
}

fn on_scaffolds(bench: &Bench, contig: Contig, real_reads: Option<&Path>) -> Result<()> {
    let all_reads = match real_reads {
        Some(path) => path.to_owned(),
        None => {
            let path = bench.scratch.join("simulated.fq");
            reads::write(&contig, recipe(READS / bench.thinning), &path)?;
            path
        }
    };
    let few_reads = bench.scratch.join("few.fq");
    copy_first_reads(&all_reads, &few_reads)?;
    let count = SCAFFOLDS / bench.thinning;
    let scaffolds = bench.joined_index("scaffolds", &cut_into(count, &contig))?;
    let whole = bench.joined_index("whole", &[contig])?;
    for (title, reads) in [("the first reads", &few_reads), ("all the reads", &all_reads)] {
        let layouts =
            [("one contig".to_owned(), &whole), (format!("{count} scaffolds, joined"), &scaffolds)];
        let rows = layouts.map(|(layout, index)| wdfa(bench, "align", &layout, index, reads));
        let runs = in_turns(bench, rows.into())?;
        println!("\n{title} ({}) of {}:", runs[0].records.len(), all_reads.display());
        for run in &runs {
            println!("{}; {:.2} times", run.describe(), run.seconds / runs[0].seconds);
        }
    }
    Ok(())
}

fn copy_first_reads(fastq: &Path, copy: &Path) -> Result<()> {
    let mut lines = wdfa_io::Input::open(fastq)?.into_lines();
    let mut text = Vec::new();
    while lines.line_number() < 4 * FEW_READS as u64 && lines.advance_any()? {
        text.extend(lines.line());
        text.push(b'\n');
    }
    Ok(fs::write(copy, text)?)
}

/// Runs the commands several times in turn, and gives each its median time.
fn in_turns(bench: &Bench, mut rows: Vec<Row>) -> Result<Vec<Run>> {
    let output_of = |number: usize| bench.scratch.join(format!("output{number}.sam"));
    let mut times = vec![Vec::new(); rows.len()];
    for _ in 0..REPEATS {
        for (number, row) in rows.iter_mut().enumerate() {
            times[number].push(time(row.command.stdout(File::create(output_of(number))?))?);
        }
    }
    let to_run = |(number, (row, times)): (usize, (Row, Vec<f64>))| {
        Ok(Run { name: row.name, seconds: median(times), records: sam::read(&output_of(number))? })
    };
    rows.into_iter().zip(times).enumerate().map(to_run).collect()
}
