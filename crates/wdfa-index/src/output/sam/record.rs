//! The SAM records of one read.

use std::borrow::Cow;
use std::io::{self, Write};

use wdfa_io::Sequence;

use crate::bases::reverse_complement;
use crate::output::{AlignmentSummary, all, or_star};
use crate::{Alignment, Strand};

const MAX_NAME_BYTES: usize = 254;
const UNALIGNED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY: u16 = 256;

/// A read's own fields, as SAM can hold them. An empty one is written as `*`.
pub(super) struct Fields<'a> {
    name: Cow<'a, [u8]>,
    bases: Vec<u8>,
    qualities: &'a [u8],
}

impl<'a> Fields<'a> {
    pub(super) fn new(read: &Sequence<'a>, summary: &mut AlignmentSummary) -> Self {
        let suits_name = |byte: u8| byte.is_ascii_graphic() & (byte != b'@');
        let mut name = Cow::Borrowed(read.name);
        if name.len() > MAX_NAME_BYTES || !all(&name, suits_name) {
            let kept = read.name.iter().take(MAX_NAME_BYTES);
            name = kept.map(|&byte| if suits_name(byte) { byte } else { b'_' }).collect();
            summary.mended_read_names += 1;
        }

        let bases = summary.mend_bases(read.letters);
        let mut qualities = read.qualities;
        if !all(qualities, |quality| quality.is_ascii_graphic()) {
            qualities = &[];
            summary.dropped_qualities += 1;
        }
        Self { name, bases, qualities }
    }

    pub(super) fn write_unaligned(&self, line: &mut Vec<u8>) -> io::Result<()> {
        line.extend(or_star(&self.name));
        write!(line, "\t{UNALIGNED}\t*\t0\t0\t*")?;
        self.write_sequence(Strand::Forward, line);
        writeln!(line)
    }

    pub(super) fn write_aligned(
        &self,
        alignment: &Alignment<'_>,
        is_secondary: bool,
        contig: &str,
        line: &mut Vec<u8>,
    ) -> io::Result<()> {
        let mut flags = if is_secondary { SECONDARY } else { 0 };
        if alignment.strand() == Strand::Reverse {
            flags |= REVERSE;
        }
        line.extend(or_star(&self.name));
        write!(line, "\t{flags}\t{contig}\t{}\t{}\t", alignment.start(), alignment.mapq())?;
        alignment.cigar().iter().try_for_each(|operation| write!(line, "{operation}"))?;
        self.write_sequence(alignment.strand(), line);
        write!(line, "\tNM:i:{}\tMD:Z:{}", alignment.reference_distance(), alignment.md())?;
        write!(line, "\tve:i:{}", alignment.distance())?;
        for (index, variant) in alignment.variants().iter().enumerate() {
            write!(line, "{}{variant}", if index == 0 { "\tvr:Z:" } else { "," })?;
        }
        writeln!(line)
    }

    /// The fields from the mate's, which are empty, to the qualities.
    fn write_sequence(&self, strand: Strand, line: &mut Vec<u8>) {
        line.extend(b"\t*\t0\t0\t");
        match strand {
            Strand::Forward => line.extend(or_star(&self.bases)),
            Strand::Reverse => line.extend(reverse_complement(&self.bases)),
        }
        line.push(b'\t');
        match strand {
            Strand::Forward => line.extend(or_star(self.qualities)),
            Strand::Reverse => line.extend(or_star(self.qualities).iter().rev()),
        }
    }
}
