#![doc = include_str!("../README.md")]

mod batch;
mod compression;
mod error;
mod gzip;
mod input;
mod lines;
mod pending;
mod sequences;

pub use batch::{Sequence, SequenceBatch};
pub use error::{Cause, Hint, InputError, quote};
pub use input::Input;
#[doc(hidden)]
pub use lines::{Lines, number, words};
pub use pending::PendingFile;
#[doc(hidden)]
pub use pending::discard_pending_files;
pub use sequences::SequenceReader;
