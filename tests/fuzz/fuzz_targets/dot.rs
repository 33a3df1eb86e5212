#![no_main]

use wdfa_automaton::formats::{Format, read_dot};
use wdfa_fuzz::{exercise, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = input(bytes).and_then(|file| Format::detect(&file));
    exercise(input(bytes).and_then(read_dot).map(|read| read.0));
});
