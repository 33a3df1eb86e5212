//! SAM 1.6.

use std::io::{self, Write};

use wdfa_graph::Strand;

use super::header::Header;
use super::record::{ReadFields, Record, Sink, all, or_star};
use super::summary::AlignmentSummary;
use super::tags::TagName;
use crate::align::Alignment;

const MAX_NAME_BYTES: usize = 254;
const UNALIGNED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY: u16 = 256;

/// BAM has a CIGAR of over 65,535 operations in `CG`.
const ALIGNMENT_TAGS: &[TagName] = &[*b"NM", *b"MD", *b"ve", *b"vr", *b"CG"];

pub(super) struct Sam(pub(super) Header);

impl Sink for Sam {
    fn header(&self) -> &[u8] {
        self.0.text.as_bytes()
    }

    fn alignment_tags(&self) -> &[TagName] {
        ALIGNMENT_TAGS
    }

    fn mend(&self, read: &mut ReadFields<'_>, summary: &mut AlignmentSummary) {
        let suits_name = |byte: u8| byte.is_ascii_graphic() & (byte != b'@');
        if read.name.len() > MAX_NAME_BYTES || !all(&read.name, suits_name) {
            let kept = read.name.iter().take(MAX_NAME_BYTES);
            read.name = kept.map(|&byte| if suits_name(byte) { byte } else { b'_' }).collect();
            summary.mended_read_names += 1;
        }
        if !all(read.qualities, |quality| quality.is_ascii_graphic()) {
            read.qualities = &[];
            summary.dropped_qualities += 1;
        }
    }

    fn write(&self, record: &Record<'_>, line: &mut Vec<u8>) -> io::Result<()> {
        line.extend(record.read.written_name());
        write!(line, "\t{}\t", flags(record))?;
        match record.alignment {
            None => line.extend(b"*\t0\t0\t*"),
            Some(alignment) => self.write_place(alignment, line)?,
        }
        write_sequence(record.read, record.strand(), line);
        if let Some(alignment) = record.alignment {
            write_alignment_tags(alignment, line)?;
        }
        line.extend(&record.read.tags);
        line.push(b'\n');
        Ok(())
    }
}

impl Sam {
    /// The fields from the contig to the CIGAR.
    fn write_place(&self, alignment: &Alignment<'_>, line: &mut Vec<u8>) -> io::Result<()> {
        let contig = &self.0.sequences[alignment.contig_number()].name;
        write!(line, "{contig}\t{}\t{}\t", alignment.start(), alignment.mapq())?;
        alignment.cigar().iter().try_for_each(|operation| write!(line, "{operation}"))
    }
}

pub(super) fn flags(record: &Record<'_>) -> u16 {
    let flag_if = |holds: bool, flag: u16| if holds { flag } else { 0 };
    flag_if(record.alignment.is_none(), UNALIGNED)
        | flag_if(record.strand() == Strand::Reverse, REVERSE)
        | flag_if(record.is_secondary, SECONDARY)
}

/// The fields from the mate's, which are empty, to the qualities.
fn write_sequence(read: &ReadFields<'_>, strand: Strand, line: &mut Vec<u8>) {
    line.extend(b"\t*\t0\t0\t");
    line.extend(or_star(&read.bases_on(strand)));
    line.push(b'\t');
    match strand {
        Strand::Forward => line.extend(or_star(read.qualities)),
        Strand::Reverse => line.extend(or_star(read.qualities).iter().rev()),
    }
}

/// The tags that describe an alignment, each after a tab.
pub(super) fn write_alignment_tags(
    alignment: &Alignment<'_>,
    line: &mut Vec<u8>,
) -> io::Result<()> {
    write!(line, "\tNM:i:{}\tMD:Z:{}", alignment.reference_distance(), alignment.md())?;
    write!(line, "\tve:i:{}", alignment.distance())?;
    for (index, variant) in alignment.variants().iter().enumerate() {
        let separator = if index == 0 { "\tvr:Z:" } else { "," };
        write!(line, "{separator}{variant}")?;
    }
    Ok(())
}
