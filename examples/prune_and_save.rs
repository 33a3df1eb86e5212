//! Builds a genome that explodes: first to see its hot spots, then pruned, into the file named.

use wdfa_build::{Builder, Error, Source};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args().nth(1).ok_or("name the .wdfa file to write")?;
    let languages = Source::genome("data/duplication.fa", ["data/duplication-45.vcf"]).read()?;

    if let Err(Error::Limit(limit)) = Builder::new(languages.clone()).max_states(200_000).build() {
        for stop in limit.stops() {
            for spot in stop.report().hot_spots() {
                let contig = stop.report().name();
                println!("{contig}:{} has {} extra states", spot.place(), spot.extra_states());
            }
        }
    }

    let mut built = Builder::new(languages)
        .max_states(200_000)
        .prune(true)
        .resume_in(format!("{output}.parts"))
        .on_progress(|progress| eprintln!("{}: {}", progress.contig, progress.step.name()))
        .build()?;
    built.save(&output)?;
    let totals = built.totals();
    println!("{} states, without {} variants", totals.states, totals.variants_pruned);
    Ok(())
}
