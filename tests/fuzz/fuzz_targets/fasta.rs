#![no_main]

use wdfa_fuzz::{exercise, input};
use wdfa_pangenome::{Loader, Region};

// The first line is a region, and the rest the file.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (region, file) = bytes.split_at(bytes.iter().take_while(|&&byte| byte != b'\n').count());
    let regions = (!region.is_empty()).then(|| Region::new(String::from_utf8_lossy(region)));
    let genome = input(file)
        .and_then(|file| Loader::new().regions(regions.into_iter().collect()).load(file, []));
    exercise(genome.map(|genome| genome.contigs()[0].to_nfa()));
});
