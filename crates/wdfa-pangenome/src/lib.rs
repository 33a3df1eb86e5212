#![doc = include_str!("../README.md")]

mod bases;
mod calls;
mod characters;
mod coordinates;
mod deprecated;
mod fasta;
mod genome;
mod gfa;
mod hot_spots;
mod loader;
mod msa;
mod names;
mod pangenome;
mod portion;
mod prune;
mod region;
mod variant;

pub use fasta::contig_lengths;
pub use genome::{AlleleCounts, Genome};
pub use gfa::{
    DEFAULT_CONTEXT, GfaLanguage, GraphLoss, LostLink, Route, Segment, SequenceGraph, read_gfa,
    write_gfa,
};
pub use hot_spots::HotSpot;
pub use loader::Loader;
pub use pangenome::Pangenome;
pub use portion::Portion;
pub use prune::{Alarm, Pruner, Thinner, Trigger};
pub use region::{Region, RegionError};
pub use variant::Allele;
