//! Each compression is undone, and its damage is named.

use std::io::{Cursor, Read};

use wdfa_io::{Cause, Input};

fn all_of(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

fn compress(kind: &str, text: &[u8]) -> Vec<u8> {
    match kind {
        "gzip" => all_of(flate2::read::GzEncoder::new(text, flate2::Compression::fast())),
        "zstd" => zstd::encode_all(text, 1).unwrap(),
        "xz" => all_of(liblzma::read::XzEncoder::new(text, 1)),
        _ => all_of(bzip2::read::BzEncoder::new(text, bzip2::Compression::new(6))),
    }
}

fn unpack(file: Vec<u8>) -> Result<Vec<u8>, String> {
    let input = Input::from_reader("test", Cursor::new(file));
    let mut text = Vec::new();
    let read = input.map_err(|error| error.to_string())?.read_to_end(&mut text);
    read.map(|_| text).map_err(|error| Cause::from(error).to_string())
}

#[test]
fn whole_joined_nested_and_cut() {
    let text: String = (0..30_000).map(|number| format!("{number}\n")).collect();
    let text = text.as_bytes();
    for kind in ["gzip", "zstd", "xz", "bzip2"] {
        let whole = compress(kind, text);
        let joined = [b"", &text[..9], &text[9..]].map(|part| compress(kind, part)).concat();
        for file in [whole.clone(), joined, compress("gzip", &whole)] {
            assert!(unpack(file).unwrap() == text, "{kind}");
        }
        for len in [20, whole.len() / 2, whole.len() - 1] {
            let error = unpack(whole[..len].to_vec()).unwrap_err();
            assert!(error.contains(&format!("its {kind} data is cut short")), "{error}");
        }
        assert!(
            unpack([&whole[..], b"stray text, long enough to be no header"].concat()).is_err(),
            "{kind}"
        );
    }
}

#[test]
fn pzstd_starts_with_a_frame_to_skip() {
    let file = [b"\x50\x2a\x4d\x18\x04\0\0\0size", &compress("zstd", b"ACGT")[..]].concat();
    assert_eq!(unpack(file).unwrap(), b"ACGT");
}
