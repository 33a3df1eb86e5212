//! The SAM records of one read.

use std::borrow::Cow;
use std::io::{self, Write};

use wdfa_io::Sequence;

use super::header::Header;
use super::{Chunk, SamSummary};
use crate::bases::reverse_complement;
use crate::{Alignment, Strand};

const MAX_NAME_BYTES: usize = 254;
const UNALIGNED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY: u16 = 256;

/// A read's own fields, as SAM can hold them. An empty one is written as `*`.
struct Fields<'a> {
    name: Cow<'a, [u8]>,
    bases: Vec<u8>,
    qualities: &'a [u8],
}

pub(super) fn write(
    read: &Sequence<'_>,
    alignments: &[Alignment<'_>],
    header: &Header,
    chunk: &mut Chunk,
) {
    let Chunk { lines, summary } = chunk;
    let fields = Fields::new(read, summary);
    summary.reads += 1;
    // Writing to a vector cannot fail.
    let Some(primary) = alignments.first() else {
        let _ = fields.write_unaligned(lines);
        return;
    };
    summary.aligned += 1;
    summary.unique += u64::from(primary.mapq() > 0);
    summary.secondary += alignments.len() as u64 - 1;
    for (rank, alignment) in alignments.iter().enumerate() {
        let flags = if rank == 0 { 0 } else { SECONDARY };
        let _ =
            fields.write_aligned(alignment, flags, &header.names[alignment.contig_number], lines);
    }
}

fn or_star(field: &[u8]) -> &[u8] {
    if field.is_empty() { b"*" } else { field }
}

/// Whether all bytes pass, in one sweep without branches.
fn all(bytes: &[u8], passes: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, &byte| so_far & passes(byte))
}

impl<'a> Fields<'a> {
    fn new(read: &Sequence<'a>, summary: &mut SamSummary) -> Self {
        let suits_name = |byte: u8| byte.is_ascii_graphic() & (byte != b'@');
        let mut name = Cow::Borrowed(read.name);
        if name.len() > MAX_NAME_BYTES || !all(&name, suits_name) {
            let kept = read.name.iter().take(MAX_NAME_BYTES);
            name = kept.map(|&byte| if suits_name(byte) { byte } else { b'_' }).collect();
            summary.mended_read_names += 1;
        }

        let mut bases = read.letters.to_ascii_uppercase();
        let is_common =
            |base: u8| (base == b'A') | (base == b'C') | (base == b'G') | (base == b'T');
        let is_code = |base: &u8| b"ACGTNRYSWKMBDHV".contains(base);
        let is_plain = all(&bases, is_common);
        if !is_plain && bases.contains(&b'U') {
            bases.iter_mut().filter(|base| **base == b'U').for_each(|base| *base = b'T');
            summary.rna_reads += 1;
        }
        if !is_plain && !bases.iter().all(is_code) {
            bases.iter_mut().filter(|base| !is_code(base)).for_each(|base| *base = b'N');
            summary.mended_sequences += 1;
        }

        let mut qualities = read.qualities;
        if !all(qualities, |quality| quality.is_ascii_graphic()) {
            qualities = &[];
            summary.dropped_qualities += 1;
        }
        Self { name, bases, qualities }
    }

    fn write_unaligned(&self, line: &mut Vec<u8>) -> io::Result<()> {
        line.extend(or_star(&self.name));
        write!(line, "\t{UNALIGNED}\t*\t0\t0\t*")?;
        self.write_sequence(Strand::Forward, line);
        writeln!(line)
    }

    fn write_aligned(
        &self,
        alignment: &Alignment<'_>,
        flags: u16,
        contig: &str,
        line: &mut Vec<u8>,
    ) -> io::Result<()> {
        let flags = flags | if alignment.strand() == Strand::Reverse { REVERSE } else { 0 };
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
