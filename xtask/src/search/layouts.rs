//! The whole of `wdfa search` on the same bases, laid out in different ways.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::Result;

use super::bench::{Bench, median, time};
use crate::calibrated::{DENSE, TYPICAL};
use crate::genomes::cut_into;
use crate::reads::{self, Recipe};
use crate::sequences::Contig;

const PATTERNS: usize = 1_000_000;
const REPEATS: usize = 3;

struct Layout {
    name: &'static str,
    index: PathBuf,
}

pub fn run(bench: &Bench) -> Result<()> {
    let typical = bench.contig(TYPICAL)?;
    let bare = Contig { name: "bare".into(), bases: typical.bases.clone(), variants: Vec::new() };
    let recipe = Recipe {
        reads: PATTERNS / bench.thinning,
        bases: 100,
        error_rate: 0.0,
        forward_only: true,
        seed: 1,
    };
    reads::write(&bare, recipe, &bench.scratch.join("patterns.fq"))?;
    println!("\n{} stretches of 100 bases of the reference, whole commands:", recipe.reads);

    let layout = |name, contigs: &[Contig]| {
        anyhow::Ok(Layout { name, index: bench.index(name, contigs, &[])? })
    };
    compare(
        bench,
        &[
            layout("typical variants, one contig", &cut_into(1, &typical))?,
            layout("the same as 24 contigs", &cut_into(24, &typical))?,
            layout("the same as 5,000 scaffolds", &cut_into(5000, &typical))?,
            Layout {
                name: "those scaffolds, joined",
                index: bench.joined_index("joined", &cut_into(5000, &typical))?,
            },
        ],
    )?;
    compare(
        bench,
        &[layout("no variants", &[bare])?, layout("dense variants", &[bench.contig(DENSE)?])?],
    )
}

/// Times the layouts in turns, and prints each against the first.
fn compare(bench: &Bench, layouts: &[Layout]) -> Result<()> {
    let mut times = vec![Vec::new(); layouts.len()];
    for _ in 0..REPEATS {
        for (layout, own_times) in layouts.iter().zip(&mut times) {
            let mut search = Command::new(&bench.wdfa);
            search.args(["search", "--threads", "1"]).arg(&layout.index);
            search.arg("--patterns").arg(bench.scratch.join("patterns.fq")).stdout(Stdio::null());
            own_times.push(time(&mut search)?);
        }
    }
    for (layout, own_times) in layouts.iter().zip(&times) {
        let ratio =
            median(own_times.iter().zip(&times[0]).map(|(own, first)| own / first).collect());
        println!("{:<30} {:>6.2} s  {ratio:.2}×", layout.name, median(own_times.clone()));
    }
    Ok(())
}
