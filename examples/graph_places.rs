//! Indexes a GFA graph, and finds a pattern on its segments and along one of its paths.

use wdfa_build::{Builder, Source};

fn main() -> Result<(), wdfa_build::Error> {
    let index = Builder::new(Source::file("data/sample.gfa")).prune(true).build()?.into_index()?;
    for frame in [index.segments()?, index.path("ref")?] {
        for hit in index.search().on(&frame).locate("GTCAGCATTCGGATG")? {
            println!("{} {:?}", hit.contig(), hit.start()); // s4 Some(8), then chr1 Some(1027)
        }
    }
    Ok(())
}
