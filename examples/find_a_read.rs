//! Indexes a reference with its variants, and finds a read on either strand.

use wdfa_build::{Builder, Source};

fn main() -> Result<(), wdfa_build::Error> {
    let source = Source::genome("data/sample.fa", ["data/sample.vcf"]).reverse(true);
    let index = Builder::new(source).build()?.into_index()?;
    for hit in index.search().both_strands(true).locate("GAAGCAGAATGAGGGAGGAAACCC")? {
        println!("{} {:?} {}", hit.contig(), hit.start(), hit.strand()); // sample Some(1001) +
    }
    Ok(())
}
