#![no_main]

#[allow(dead_code)]
#[path = "../../../crates/cli/src/search/patterns.rs"]
mod patterns;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reader = wdfa_fuzz::input(bytes)
        .and_then(|file| patterns::Reader::new(file.into_lines(), |_| false));
    let Ok(mut reader) = reader else { return };
    while reader.next_batch().is_ok_and(|batch| !batch.entries.is_empty()) {}
});
