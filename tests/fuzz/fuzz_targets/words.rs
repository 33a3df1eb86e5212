#![no_main]

use wdfa_fuzz::{exercise, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exercise(
    input(bytes).and_then(wdfa_automaton::formats::read_words)
));
