#![doc = include_str!("../README.md")]

// Each module uses only those above it.
mod error;

mod automaton;

mod contig;

mod screen;
mod seeds;

mod index;
mod matches;

mod cigar;
mod pipeline;

mod align;
mod search;
mod sites;

mod map;

mod output;

mod deprecated;

pub use align::{Aligner, Alignment, PathStep};
#[doc(hidden)]
pub use automaton::SampleValues;
pub use automaton::{DEFAULT_SAMPLE_RATE, Sampler};
pub use cigar::CigarOp;
pub use contig::Contig;
pub use error::Error;
pub use index::{DamagedContig, Found, Index};
pub use map::{InsertSizes, Mapper, Mapping, Orientation, PairMapping};
pub use matches::Matches;
pub use output::{
    AlignmentSummary, AlignmentWriter, MappingWriter, OutputOptions, ReadGroup, ReadGroupError,
};
pub use pipeline::Pipeline;
pub use search::{Hit, MaximalMatch, Search};
pub use sites::{Site, SiteSearch};
pub use wdfa_graph::{Damage, Frame, Strand, Variant};
