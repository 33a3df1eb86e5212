#![no_main]

use wdfa_fuzz::{exercise, input};
use wdfa_pangenome::{GfaLanguage, read_gfa};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for language in [GfaLanguage::Walks, GfaLanguage::Paths] {
        exercise(input(bytes).and_then(|file| read_gfa(file, language)));
    }
});
