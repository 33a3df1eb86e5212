//! GAF, the format of alignments with a graph.

use std::io::{self, Write};

use wdfa_graph::{Segments, Strand};

use super::record::{ReadFields, Record, Sink};
use super::summary::AlignmentSummary;
use super::tags::TagName;
use crate::align::Alignment;
use crate::cigar::{ColumnCounts, Cs, ExtendedCigar};
use crate::error::Error;
use crate::map::Mate;

const ALIGNMENT_TAGS: &[TagName] = &[*b"tp", *b"NM", *b"cg", *b"cs", *b"MD", *b"ve"];

/// The sink exists only for a graph whose names GAF can hold.
pub(super) struct Gaf(());

/// Whether a name is such as `chr1:60-120`. In a path, that means an interval of a stable sequence.
fn looks_like_interval(name: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let bounds = name.rsplit_once(':').and_then(|(_, range)| range.split_once('-'));
    bounds.is_some_and(|(start, end)| is_number(start) && is_number(end))
}

impl Gaf {
    /// A name that was mended would be no segment of the user's graph, so such names are refused.
    pub(super) fn new(segments: &Segments, summary: &mut AlignmentSummary) -> Result<Self, Error> {
        let breaks_a_path = |character: char| "<> ".contains(character) || character.is_control();
        for name in (0..segments.count()).map(|segment| segments.name(segment)) {
            if name.contains(breaks_a_path) {
                return Err(Error::NoGafName { segment: name.to_owned() });
            }
            summary.interval_like_segments += u64::from(looks_like_interval(name));
        }
        Ok(Self(()))
    }
}

impl Sink for Gaf {
    fn header(&self) -> &[u8] {
        &[]
    }

    fn alignment_tags(&self) -> &[TagName] {
        ALIGNMENT_TAGS
    }

    fn mend(&self, read: &mut ReadFields<'_>, summary: &mut AlignmentSummary) {
        // A line that starts with @ is a header line to vg.
        let is_allowed = |index: usize, byte: u8| {
            !byte.is_ascii_control() && byte != b' ' && (index, byte) != (0, b'@')
        };
        let bytes = read.name.iter().copied().enumerate();
        if !bytes.clone().all(|(index, byte)| is_allowed(index, byte)) {
            let mend = |(index, byte)| if is_allowed(index, byte) { byte } else { b'_' };
            read.name = bytes.map(mend).collect();
            summary.mended_read_names += 1;
        }
    }

    fn write(&self, record: &Record<'_>, line: &mut Vec<u8>) -> io::Result<()> {
        let read_len = record.read.bases.len();
        line.extend(record.read.written_name());
        match record.alignment {
            None => write!(line, "\t{read_len}\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0")?,
            Some(alignment) => {
                let [start, clipped_at_end] = alignment.clipped();
                let end = read_len - clipped_at_end as usize;
                write!(line, "\t{read_len}\t{start}\t{end}\t+\t")?;
                write_place(alignment, line)?;
                write_alignment_tags(alignment, record.is_secondary, line)?;
            }
        }
        record.write_scores(line);
        write_pair_tags(record, line)?;
        line.extend(&record.read.tags);
        line.push(b'\n');
        Ok(())
    }
}

/// GAF has no flags. It names the next or the previous read of a fragment, which tells the two mates apart.
fn write_pair_tags(record: &Record<'_>, line: &mut Vec<u8>) -> io::Result<()> {
    let Some(pair) = record.pair else { return Ok(()) };
    line.extend(if pair.own == Mate::First { b"\tfn:Z:" } else { b"\tfp:Z:" });
    line.extend(record.read.written_name());
    write!(line, "\tpr:i:{}", u8::from(pair.is_proper))
}

/// The columns from the path to the MAPQ.
fn write_place(alignment: &Alignment<'_>, line: &mut Vec<u8>) -> io::Result<()> {
    let mut path_len = 0;
    for step in alignment.steps() {
        line.push(if step.strand == Strand::Forward { b'>' } else { b'<' });
        line.extend(step.segment.as_bytes());
        path_len += step.bases - step.overlap;
    }
    let counts = ColumnCounts::of(alignment.operations());
    let columns = counts.matches + counts.differences();
    let start = alignment.start() - 1;
    let end = start + counts.target_bases();
    write!(
        line,
        "\t{path_len}\t{start}\t{end}\t{}\t{columns}\t{}",
        counts.matches,
        alignment.mapq()
    )
}

fn write_alignment_tags(
    alignment: &Alignment<'_>,
    is_secondary: bool,
    line: &mut Vec<u8>,
) -> io::Result<()> {
    let kind = if is_secondary { 'S' } else { 'P' };
    let distance = alignment.distance();
    let operations = alignment.operations();
    write!(line, "\ttp:A:{kind}\tNM:i:{distance}\tcg:Z:{}", ExtendedCigar(operations))?;
    write!(line, "\tMD:Z:{}\tve:i:{distance}\tcs:Z:{}", alignment.md(), Cs(operations))
}
