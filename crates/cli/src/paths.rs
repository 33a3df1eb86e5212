//! What a path on the command line says: a standard stream, a compression, a format.

use std::path::{Path, PathBuf};

use wdfa_io::Codec;

/// The extensions of formats that programs tell by name. An output of another format must not have one.
/// Others, such as `.txt` or `.out`, promise nothing.
const FORMAT_EXTENSIONS: &[&str] = &[
    "sam",
    "bam",
    "ubam",
    "cram",
    "gbz",
    "vg",
    "og",
    "gaf",
    "gam",
    "paf",
    "vcf",
    "bcf",
    "bed",
    "bb",
    "bigbed",
    "fa",
    "fasta",
    "fq",
    "fastq",
    "gfa",
    "wdfa",
    "dfa",
    "dot",
    "gv",
    "att",
    "fst",
    "automaton",
    "json",
    "svg",
    "png",
    "jpg",
    "jpeg",
    "pdf",
    "xlsx",
];

/// The extensions of archives and compressions that no output can be.
const UNWRITTEN_PACKINGS: &[&str] = &["zip", "7z", "tar", "tgz", "lz", "lz4", "lzma", "svgz"];

/// Whether `path` is `-`, which stands for standard input or standard output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// `path` without the extension of a compression.
pub fn uncompressed(path: &Path) -> PathBuf {
    if Codec::of_name(path).is_some() { path.with_extension("") } else { path.into() }
}

/// The extension before any compression, in lower case.
pub fn extension(path: &Path) -> Option<String> {
    Some(uncompressed(path).extension()?.to_str()?.to_ascii_lowercase())
}

/// Whether the name promises a format, and that is none of the `fitting` extensions.
pub fn promises_other_format(path: &Path, fitting: &[&str]) -> bool {
    let is_other =
        |found: String| FORMAT_EXTENSIONS.contains(&&*found) && !fitting.contains(&&*found);
    extension(path).is_some_and(is_other)
}

/// Whether the name promises an archive, an unknown compression, or two compressions.
pub fn promises_unwritten_packing(path: &Path) -> bool {
    let is_unwritten = |found: String| UNWRITTEN_PACKINGS.contains(&&*found);
    extension(path).is_some_and(is_unwritten) || Codec::of_name(&uncompressed(path)).is_some()
}
