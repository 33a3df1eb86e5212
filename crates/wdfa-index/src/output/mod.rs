//! Writing alignments: one record, and a sink for each format.
//!
//! | file | job |
//! |---|---|
//! | [`options`], [`read_group`], [`summary`] | what is asked for, and what was done |
//! | [`tags`], [`mates`] | what the headers of reads say |
//! | [`record`] | one read with one alignment or none, and what a sink must do |
//! | [`sam`], [`header`], [`bam`], [`bam_tags`], [`gaf`] | the sinks |
//! | [`writer`] | takes files of reads through the aligner to a sink |

mod bam;
mod bam_tags;
mod gaf;
mod header;
mod mates;
mod options;
mod read_group;
mod record;
mod sam;
mod summary;
mod tags;
mod writer;

pub use options::OutputOptions;
pub use read_group::{ReadGroup, ReadGroupError};
pub use summary::AlignmentSummary;
pub use writer::AlignmentWriter;
