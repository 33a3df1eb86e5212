//! Lists the sites of a CRISPR guide in the sample, and the maximal matches of a read.

use wdfa_build::{Builder, Source};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::genome("data/sample.fa", ["data/sample.vcf"]).reverse(true);
    let index = Builder::new(source).build()?.into_index()?;

    let cas9 = index.sites()?.pam("NGG")?.mismatches(2);
    for site in cas9.find("CTGTAATCCCAGCACTTTGG")? {
        println!("{}:{} {} {}", site.contig(), site.start(), site.strand(), site.bases());
    }

    let read = b"GAAGCAGAATGAGGGAGGAAACCCTAGCCAGCTCGGGCTTGATCATGGCA";
    for found in &index.search().both_strands(true).maximal_matches(&[read], 19)?[0] {
        println!("{:?}", found.bases()); // 0..24, then 25..50
    }
    Ok(())
}
