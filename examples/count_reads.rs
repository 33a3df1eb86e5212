//! Counts the reads of a FASTQ or FASTA file that occur in a `.wdfa` file.

use wdfa_build::{Index, Input};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [index_path, reads_path] = &arguments[..] else {
        return Err("name a .wdfa file and a file of reads".into());
    };
    let index = Index::open_copy(index_path)?;
    let mut reads = index.read_patterns(Input::open(reads_path)?)?;
    let mut found = 0;
    loop {
        let batch = reads.next_batch()?;
        if batch.is_empty() {
            break;
        }
        let patterns: Vec<&[u8]> = batch.iter().map(|read| read.letters).collect();
        let counts = index.search().both_strands(true).count_many(&patterns)?;
        found += counts.iter().filter(|&&states| states > 0).count();
    }
    println!("{found} found");
    Ok(())
}
