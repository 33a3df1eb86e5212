//! SAM 1.6.

mod header;
mod record;

use std::io;

use header::Header;
use record::Fields;
use wdfa_io::Sequence;

use super::{AlignmentSummary, Chunk};
use crate::{Alignment, Error, Index};

pub(super) struct Sam {
    header: Header,
}

impl Sam {
    pub(super) fn new(index: &Index, summary: &mut AlignmentSummary) -> Result<Self, Error> {
        let header = Header::new(index)?;
        summary.mended_contig_names = header.mended_names;
        Ok(Self { header })
    }

    pub(super) fn header(&self) -> &str {
        &self.header.text
    }

    pub(super) fn write(
        &self,
        read: &Sequence<'_>,
        alignments: &[Alignment<'_>],
        Chunk { lines, summary }: &mut Chunk,
    ) -> io::Result<()> {
        let fields = Fields::new(read, summary);
        if alignments.is_empty() {
            fields.write_unaligned(lines)?;
        }
        for (rank, alignment) in alignments.iter().enumerate() {
            let contig = &self.header.names[alignment.contig_number];
            fields.write_aligned(alignment, rank > 0, contig, lines)?;
        }
        Ok(())
    }
}
