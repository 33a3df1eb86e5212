//! Writing alignments: one record, and a sink for each format.
//!
//! | file | job |
//! |---|---|
//! | [`options`], [`read_group`], [`summary`] | what is asked for, and what was done |
//! | [`tags`], [`mates`] | what the headers of reads say |
//! | [`record`] | one read with one alignment or none, and what a sink must do |
//! | [`sam`], [`header`], [`bam`], [`bam_tags`], [`gaf`] | the sinks |
//! | [`encoder`], [`destination`] | from alignments to bytes, and where those go |
//! | [`alignment_writer`], [`mapping_writer`] | take files of reads through the aligner or the mapper |

mod alignment_writer;
mod bam;
mod bam_tags;
mod destination;
mod encoder;
mod gaf;
mod header;
mod mapping_writer;
mod mates;
mod options;
mod read_group;
mod record;
mod sam;
mod summary;
mod tags;

pub use alignment_writer::AlignmentWriter;
pub use mapping_writer::MappingWriter;
pub use options::OutputOptions;
pub use read_group::{ReadGroup, ReadGroupError};
pub use summary::AlignmentSummary;
