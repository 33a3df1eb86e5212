#![doc = include_str!("../README.md")]

mod alignment_format;
mod batch;
#[cfg(feature = "compress")]
mod bgzf;
mod compression;
#[cfg(feature = "compress")]
mod compressor;
mod error;
mod gzip;
mod input;
mod lines;
mod note;
mod pairs;
mod pending;
mod sequences;
mod text;

pub use alignment_format::AlignmentFormat;
pub use batch::{Sequence, SequenceBatch};
#[cfg(feature = "compress")]
pub use bgzf::BgzfEncoder;
#[cfg(feature = "compress")]
pub use compressor::{Codec, Compressor};
pub use error::{Cause, Hint, InputError, quote};
pub use input::Input;
pub use lines::{Lines, number, words};
pub use note::{Note, counted};
pub use pairs::PairReader;
pub use pending::{PendingFile, discard_pending_files};
pub use sequences::SequenceReader;
pub use text::{decode, is_base_code, path_name};
