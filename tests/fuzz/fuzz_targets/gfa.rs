#![no_main]

use wdfa_fuzz::{exercise, input};
use wdfa_pangenome::{GfaLanguage, SequenceGraph};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for language in [GfaLanguage::Walks, GfaLanguage::Paths] {
        let read = |file| SequenceGraph::read(file, language, &mut Vec::new());
        let Ok(mut graph) = input(bytes).and_then(read) else { continue };
        exercise(Ok(graph.to_nfa()));
        if graph.can_be_pruned() && graph.unfold(&graph.around(&[0], 1)) {
            graph.notes_on_loss();
            exercise(Ok(graph.to_nfa()));
        }
    }
});
