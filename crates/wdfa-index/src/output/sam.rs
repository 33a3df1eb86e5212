//! SAM 1.6.

use std::io::{self, Write};

use wdfa_graph::Strand;

use super::header::Header;
use super::record::{Place, ReadFields, Record, Sink, all, or_star, write_number};
use super::summary::AlignmentSummary;
use super::tags::TagName;
use crate::align::Alignment;
use crate::cigar::CigarOp;
use crate::map::Mate;

const MAX_NAME_BYTES: usize = 254;
const PAIRED: u16 = 1;
const PROPER: u16 = 2;
const UNALIGNED: u16 = 4;
const MATE_UNALIGNED: u16 = 8;
const REVERSE: u16 = 16;
const MATE_REVERSE: u16 = 32;
const FIRST: u16 = 64;
const SECOND: u16 = 128;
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
        write_number("\t", flags(record), line);
        let place = record.place();
        self.write_place(place, None, line);
        write_number("\t", record.alignment.map_or(0, Alignment::mapq), line);
        line.push(b'\t');
        match record.alignment {
            None => line.push(b'*'),
            Some(alignment) => write_cigar(alignment.cigar(), line),
        }
        self.write_place(record.mate_place(), place, line);
        write_number("\t", record.template_len(), line);
        line.push(b'\t');
        write_sequence(record.read, record.strand(), line);
        write_own_tags(record, line)?;
        line.extend(&record.read.tags);
        line.push(b'\n');
        Ok(())
    }
}

impl Sam {
    /// The fields of a contig and a start, each after a tab. The contig is `=` if it is that of `earlier`.
    fn write_place(&self, place: Option<Place>, earlier: Option<Place>, line: &mut Vec<u8>) {
        let Some(Place { contig, start }) = place else { return line.extend(b"\t*\t0") };
        let is_repeated = earlier.is_some_and(|earlier| earlier.contig == contig);
        let name = if is_repeated { "=" } else { &self.0.sequences[contig].name };
        line.push(b'\t');
        line.extend(name.as_bytes());
        write_number("\t", start, line);
    }
}

pub(super) fn flags(record: &Record<'_>) -> u16 {
    let flag_if = |holds: bool, flag: u16| if holds { flag } else { 0 };
    let pair_flags = record.pair.map_or(0, |pair| {
        let strand = record.mate_alignment().map(Alignment::strand);
        PAIRED
            | flag_if(pair.is_proper, PROPER)
            | flag_if(strand.is_none(), MATE_UNALIGNED)
            | flag_if(strand == Some(Strand::Reverse), MATE_REVERSE)
            | if pair.own == Mate::First { FIRST } else { SECOND }
    });
    pair_flags
        | flag_if(record.alignment.is_none(), UNALIGNED)
        | flag_if(record.strand() == Strand::Reverse, REVERSE)
        | flag_if(record.is_secondary, SECONDARY)
}

fn write_cigar(cigar: &[CigarOp], line: &mut Vec<u8>) {
    for (len, character) in cigar.iter().map(|operation| operation.len_and_character()) {
        write_number("", len, line);
        line.push(character);
    }
}

/// The fields of the bases and the qualities.
fn write_sequence(read: &ReadFields<'_>, strand: Strand, line: &mut Vec<u8>) {
    line.extend(or_star(&read.bases_on(strand)));
    line.push(b'\t');
    match strand {
        Strand::Forward => line.extend(or_star(read.qualities)),
        Strand::Reverse => line.extend(or_star(read.qualities).iter().rev()),
    }
}

/// The tags that describe the alignments of a read and its mate, each after a tab.
pub(super) fn write_own_tags(record: &Record<'_>, line: &mut Vec<u8>) -> io::Result<()> {
    if let Some(alignment) = record.alignment {
        write_number("\tNM:i:", alignment.reference_distance(), line);
        line.extend(b"\tMD:Z:");
        line.extend(alignment.md().as_bytes());
    }
    if let Some(found) = record.found() {
        write_number("\tve:i:", found.distance(), line);
        for (index, variant) in found.variants().iter().enumerate() {
            let separator = if index == 0 { "\tvr:Z:" } else { "," };
            write!(line, "{separator}{variant}")?;
        }
    }
    record.write_scores(line);
    if let Some(mate) = record.mate_alignment() {
        line.extend(b"\tMC:Z:");
        write_cigar(mate.cigar(), line);
    }
    Ok(())
}
