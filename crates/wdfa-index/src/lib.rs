#![doc = include_str!("../README.md")]

mod batch;
mod contig;
mod index;
mod locate;
mod sampler;
mod screen;
mod search;

pub use contig::{Contig, Matches};
pub use index::{Found, Index};
pub use sampler::{DEFAULT_SAMPLE_RATE, Sampler};
pub use search::{Hit, Search, Strand};

/// Why an index cannot answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be opened.
    #[error(transparent)]
    Input(#[from] wdfa_io::InputError),
    /// The index has no locate samples.
    #[error("it has no locate samples")]
    NoSamples,
    /// The locate samples do not fit the automaton.
    #[error("the file is damaged: its locate samples do not fit its automaton; build it again")]
    DamagedSamples,
    /// Both strands were asked for, and the letters are not DNA.
    #[error("only an index of DNA has two strands")]
    NotDna,
}
