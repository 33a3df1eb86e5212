#![doc = include_str!("../README.md")]

mod align;
mod bases;
mod batch;
mod contig;
mod graph;
mod index;
mod lanes;
mod locate;
mod places;
mod sam;
mod sampler;
mod screen;
mod search;

pub use align::{Aligner, Alignment, CigarOp, Variant};
pub use contig::{Contig, Matches};
#[doc(hidden)]
pub use graph::{Cut, ReferenceWriter};
pub use index::{Found, Index};
pub use sam::{SamSummary, SamWriter};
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
    /// A contig lacks its stored reference: it was not built from one, or without locate samples, or
    /// by a release that did not store it.
    #[error("{} has no stored reference to align to", match contig.as_str() {
        "" => "it".to_owned(),
        name => format!("its contig '{}'", name.escape_debug()),
    })]
    #[non_exhaustive]
    NoReference {
        /// The contig's name, or an empty one.
        contig: String,
    },
    /// The stored reference does not fit together.
    #[error("the file is damaged: its stored reference does not fit together; build it again")]
    DamagedReference,
    /// Finding every alignment within so many differences could take seconds for one read.
    #[error(
        "a search for all alignments within {differences} differences of a read of {read_len} \
         bases would take too long; in this index {most} is the most for that length"
    )]
    #[non_exhaustive]
    TooManyDifferences {
        /// The read's index in its batch, or in all that a [`SamWriter`] has been given.
        read: u64,
        /// Its bases.
        read_len: usize,
        /// What was asked for.
        differences: u32,
        /// The most that would be accepted.
        most: u32,
    },
    /// Two contigs would have one name in SAM, which cannot hold all characters.
    #[error("the contigs '{}' and '{}' would have one name in SAM", .0.escape_debug(), .1.escape_debug())]
    SameSamName(String, String),
    /// The output failed.
    #[error(transparent)]
    Output(std::io::Error),
}
