#![no_main]

use wdfa_automaton::formats::{Format, TextOptions, read_dot_with};
use wdfa_fuzz::{exercise, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = input(bytes).and_then(|file| Format::detect(&file));
    let reading = input(bytes).and_then(|file| read_dot_with(file, &TextOptions::new()));
    exercise(reading.map(|reading| reading.automaton));
});
