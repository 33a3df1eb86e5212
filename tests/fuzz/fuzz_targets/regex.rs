#![no_main]

libfuzzer_sys::fuzz_target!(|pattern: &str| {
    // Longer counts only make the compiler work up to its size limit.
    if pattern.bytes().filter(u8::is_ascii_digit).count() < 4 {
        wdfa_fuzz::exercise(wdfa_automaton::formats::regex(pattern));
    }
});
