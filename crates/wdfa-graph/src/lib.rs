#![doc = include_str!("../README.md")]

mod base;
mod base_set;
mod damage;
mod frame;
mod graph;
mod layout;
mod local_alignment;
mod path_choice;
mod position;
mod projection;
mod scores;
mod side;
mod stored;
mod strand;
mod trace;
mod verify;
mod walk;
mod writers;

pub use base::{Base, reverse_complement};
pub use base_set::BaseSet;
pub use damage::Damage;
pub use frame::{Frame, FramePlace};
pub use graph::{Graph, GraphKind, StoredGraph};
pub use layout::{Layout, Locus};
pub use path_choice::NoSuchPath;
pub use position::{Coordinate, ReadOffset, SampleValue, TextPosition};
pub use projection::{Operation, Projection, Variant};
pub use side::Side;
pub use stored::edits::Extent;
pub use stored::segments::Segments;
pub use stored::table::Table;
pub use strand::{Direction, Strand};
pub use trace::Trace;
pub use walk::{
    Allowance, Anchor, ExactMatcher, Extender, Extension, SiteColumn, SiteMatcher, SiteWalk,
    WalkEnd,
};
pub use writers::{Cut, NodeClasses, PairedGraph, ReferenceWriter};
// These show a graph to its writer as `wdfa-pangenome` holds it in memory, and change with that.
#[doc(hidden)]
pub use {
    stored::routes::NamedRoute,
    verify::{Compared, Difference},
    writers::SegmentGraph,
};
// Local alignment is shaped by the policy of `wdfa-index`'s mapper, and changes with that.
#[doc(hidden)]
pub use {
    layout::Heading, local_alignment::LocalAlignment, position::BasePlace, scores::MISMATCH_LOSS,
    walk::LocalAligner,
};
