#![no_main]

use wdfa_fuzz::input;
use wdfa_io::{PairReader, SequenceReader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let of_bases = input(bytes).and_then(SequenceReader::new);
    let of_text = input(bytes).and_then(|file| SequenceReader::verbatim(file, |_| false));
    for mut reader in [of_bases, of_text].into_iter().flatten() {
        while reader.next_batch().is_ok_and(|batch| !batch.is_empty()) {}
    }
    if let Ok(mut pairs) = input(bytes).and_then(SequenceReader::new).map(PairReader::interleaved) {
        while pairs.next_batch().is_ok_and(|batch| !batch.is_empty()) {}
    }
});
