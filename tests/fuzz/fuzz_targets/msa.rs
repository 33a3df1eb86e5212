#![no_main]

use wdfa_fuzz::{exercise, input};
use wdfa_pangenome::{GfaLanguage, SequenceGraph};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for context in [0, 2] {
        let read =
            |file| SequenceGraph::read_msa(file, context, GfaLanguage::Walks, &mut Vec::new());
        exercise(input(bytes).and_then(read).map(|graph| graph.to_nfa()));
    }
});
