#![doc = include_str!("../README.md")]

mod batch;
mod contig;
mod index;
mod locate;
mod sampler;
mod screen;

pub use contig::{Contig, Matches};
pub use index::{Found, Index};
pub use sampler::{DEFAULT_SAMPLE_RATE, Sampler};

/// Why an index cannot answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be opened.
    #[error(transparent)]
    Input(#[from] wdfa_automaton::input::InputError),
    /// The index has no locate samples.
    #[error("it has no locate samples; build it again with `wdfa min`, without --no-locate")]
    NoSamples,
    /// The locate samples do not fit the automaton.
    #[error("the file is damaged: its locate samples do not fit its automaton; build it again")]
    DamagedSamples,
}
