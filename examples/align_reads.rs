//! Aligns one read with an error, and then a file of reads to SAM.

use wdfa_build::{AlignmentWriter, Builder, Input, SequenceReader, Source};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::genome("data/sample.fa", ["data/sample.vcf"]).reverse(true);
    let index = Builder::new(source).build()?.into_index()?;

    let aligner = index.aligner()?.edits(3);
    for found in aligner.align("GAAGCAGAATGAGGCAGGAAACCC")? {
        let place = format!("{}:{}", found.contig(), found.start());
        println!("{place} {} {} edit", found.strand(), found.distance()); // sample:1001 + 1 edit
    }

    let mut reads = SequenceReader::new(Input::open("data/sample-reads.fq")?)?;
    let mut sam = AlignmentWriter::new(aligner, std::io::stdout().lock())?;
    sam.write_reads(&mut reads, |so_far| eprintln!("{} reads", so_far.reads))?;
    sam.finish()?;
    Ok(())
}
