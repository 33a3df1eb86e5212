//! The GAF records of one read.

use std::io::{self, Write};

use wdfa_io::Sequence;

use super::{Chunk, or_star};
use crate::graph::Segments;
use crate::{Alignment, CigarOp, Error, Strand};

/// It has no header, and exists only for a graph whose names it can hold.
pub(super) struct Gaf;

/// The bases of an alignment, by kind.
#[derive(Default)]
struct Lengths {
    aligned: u64,
    inserted: u64,
    deleted: u64,
}

impl Lengths {
    fn of(cigar: &[CigarOp]) -> Self {
        let mut lengths = Self::default();
        for operation in cigar {
            match *operation {
                CigarOp::Aligned(len) => lengths.aligned += u64::from(len),
                CigarOp::Inserted(len) => lengths.inserted += u64::from(len),
                CigarOp::Deleted(len) => lengths.deleted += u64::from(len),
            }
        }
        lengths
    }
}

impl Gaf {
    /// A name that was mended would be no segment of the user's graph, so such names are refused.
    pub(super) fn new(segments: &Segments) -> Result<Self, Error> {
        let breaks_a_path = |character: char| "<>".contains(character) || character.is_control();
        let mut names = (0..segments.count()).map(|segment| segments.name(segment));
        match names.find(|name| name.contains(breaks_a_path)) {
            Some(name) => Err(Error::NoGafName { segment: name.to_owned() }),
            None => Ok(Self),
        }
    }

    pub(super) fn write(
        &self,
        read: &Sequence<'_>,
        alignments: &[Alignment<'_>],
        Chunk { lines, summary }: &mut Chunk,
    ) -> io::Result<()> {
        let mend = |&byte: &u8| if byte.is_ascii_control() || byte == b' ' { b'_' } else { byte };
        let name: Vec<u8> = read.name.iter().map(mend).collect();
        summary.mended_read_names += u64::from(name != read.name);
        let read_len = summary.mend_bases(read.letters).len();
        if alignments.is_empty() {
            lines.extend(or_star(&name));
            writeln!(lines, "\t{read_len}\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0")?;
        }
        for (rank, alignment) in alignments.iter().enumerate() {
            lines.extend(or_star(&name));
            write!(lines, "\t{read_len}\t0\t{read_len}\t+\t")?;
            write_place(alignment, lines)?;
            let kind = if rank == 0 { 'P' } else { 'S' };
            let distance = alignment.distance();
            write!(lines, "\ttp:A:{kind}\tNM:i:{distance}\tcg:Z:")?;
            alignment.cigar().iter().try_for_each(|operation| write!(lines, "{operation}"))?;
            writeln!(lines, "\tMD:Z:{}\tve:i:{distance}", alignment.md())?;
        }
        Ok(())
    }
}

/// The columns from the path to the MAPQ.
fn write_place(alignment: &Alignment<'_>, line: &mut Vec<u8>) -> io::Result<()> {
    let mut path_len = 0;
    for step in alignment.steps() {
        line.push(if step.strand == Strand::Forward { b'>' } else { b'<' });
        line.extend(step.segment.as_bytes());
        path_len += step.bases;
    }
    let Lengths { aligned, inserted, deleted } = Lengths::of(alignment.cigar());
    let start = alignment.start() - 1;
    let end = start + aligned + deleted;
    let columns = aligned + inserted + deleted;
    let matches = columns - alignment.reference_distance();
    write!(line, "\t{path_len}\t{start}\t{end}\t{matches}\t{columns}\t{}", alignment.mapq())
}
