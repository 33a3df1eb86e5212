//! Maps one read with an adapter, and then two files of pairs to BAM.

use wdfa_build::{
    Builder, Input, MappingWriter, OutputOptions, PairReader, SequenceReader, Source,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::genome("data/sample.fa", ["data/sample.vcf"]).reverse(true);
    let index = Builder::new(source).build()?.into_index()?;

    let mapper = index.mapper()?;
    let mapping = mapper.map("GAAGCAGAATGAGGGAGGAAACCCAAGCCAGCTCGGAGATCGGAAGAGC")?;
    if let Some(found) = mapping.alignment() {
        println!("{} {:?}", found.start(), found.cigar()); // 1001 [Aligned(36), Clipped(13)]
    }

    let open = |path: &str| SequenceReader::new(Input::open(path)?);
    let mut pairs =
        PairReader::new(open("data/sample-pairs_1.fq")?, open("data/sample-pairs_2.fq")?);
    let mut bam = Vec::new();
    let mut writer = MappingWriter::new(mapper, &mut bam, OutputOptions::new().bam(true))?;
    writer.write_pairs(&mut pairs, |_| {})?;
    println!("{} proper pairs", writer.finish()?.proper_pairs); // 200 proper pairs
    Ok(())
}
