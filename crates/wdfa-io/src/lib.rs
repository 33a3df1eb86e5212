#![doc = include_str!("../README.md")]

mod batch;
mod compression;
mod error;
mod gzip;
mod input;
mod lines;
mod note;
mod pending;
mod sequences;
mod text;

pub use batch::{Sequence, SequenceBatch};
pub use error::{Cause, Hint, InputError, quote};
pub use input::Input;
#[doc(hidden)]
pub use lines::{Lines, number, words};
pub use note::Note;
#[doc(hidden)]
pub use note::counted;
pub use pending::PendingFile;
#[doc(hidden)]
pub use pending::discard_pending_files;
pub use sequences::SequenceReader;
#[doc(hidden)]
pub use text::{decode, is_base_code, path_name};
