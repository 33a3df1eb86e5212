//! BAM, before its compression.
//!
//! noodles encodes each record from its line of SAM, so the two formats cannot come to differ.

use std::io;

use noodles_sam::alignment::io::Write as _;

use super::record::{ReadFields, Record, Sink};
use super::sam::Sam;
use super::summary::AlignmentSummary;
use super::tags::TagName;

pub(super) struct Bam {
    sam: Sam,
    /// It tells noodles the number of each contig.
    parsed_header: noodles_sam::Header,
    encoded_header: Vec<u8>,
}

impl Bam {
    pub(super) fn new(sam: Sam) -> io::Result<Self> {
        let parsed_header = noodles_sam::io::Reader::new(sam.header()).read_header()?;
        let mut encoder = noodles_bam::io::Writer::from(Vec::new());
        encoder.write_header(&parsed_header)?;
        Ok(Self { sam, parsed_header, encoded_header: encoder.into_inner() })
    }
}

impl Sink for Bam {
    fn header(&self) -> &[u8] {
        &self.encoded_header
    }

    fn alignment_tags(&self) -> &[TagName] {
        self.sam.alignment_tags()
    }

    fn mend(&self, read: &mut ReadFields<'_>, summary: &mut AlignmentSummary) {
        self.sam.mend(read, summary);
    }

    fn write(&self, record: &Record<'_>, bytes: &mut Vec<u8>) -> io::Result<()> {
        let line_start = bytes.len();
        self.sam.write(record, bytes)?;
        let parsed = noodles_sam::Record::try_from(&bytes[line_start..])?;
        bytes.truncate(line_start);
        noodles_bam::io::Writer::from(bytes).write_alignment_record(&self.parsed_header, &parsed)
    }
}
