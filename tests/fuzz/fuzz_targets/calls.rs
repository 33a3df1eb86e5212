#![no_main]

use wdfa_automaton::Limits;
use wdfa_fuzz::{exercise, input};
use wdfa_pangenome::{Loader, Region};

// VCF or BCF, as the bytes have it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choosy = Loader::new()
        .samples(vec!["ann".into()])
        .pass_only(true)
        .regions(vec![Region::new("1:3-9")]);
    for loader in [Loader::new().skip_mismatches(true), choosy] {
        let load = |calls| loader.load(input(b">1\nACGTYAAAANCG\n>2\n")?, [calls]);
        let Ok(genome) = input(bytes).and_then(load) else { continue };
        let pangenome = &genome.contigs()[0];
        if let Ok(dfa) =
            pangenome.to_nfa().reverse().determinize(&Limits::new().with_max_states(2000))
        {
            let dfa = dfa.minimize();
            pangenome.hot_spots(&dfa, &vec![2; dfa.state_count() as usize]);
        }
        exercise(Ok(pangenome.to_nfa()));
    }
});
