//! The primary records of a SAM file, as far as a benchmark scores them.

use std::path::Path;

use anyhow::{Context, Result};
use wdfa_io::Input;

/// A place with this MAPQ counts as sure.
pub const GOOD_MAPQ: u8 = 20;
const PROPER: u16 = 2;
const UNALIGNED: u16 = 4;
const REVERSE: u16 = 16;
const FIRST: u16 = 64;
const DUPLICATE: u16 = 1024;
const SECONDARY_OR_SUPPLEMENTARY: u16 = 256 | 2048;
/// Starts that are no further apart are one place. Gaps near a read's end can move it this much.
const SAME_PLACE_BASES: u64 = 20;

pub struct Record {
    pub name: String,
    pub placement: Option<Placement>,
    flags: u16,
    /// POS, from 1.
    pub position: u64,
    pub cigar: Vec<Operation>,
    /// wdfa's tag `vr`, or nothing.
    pub variants: String,
}

/// An operation of a CIGAR.
#[derive(Clone, Copy)]
pub struct Operation {
    pub len: u64,
    pub code: char,
}

#[derive(Clone, Copy)]
pub struct Placement {
    /// Where the read would start and end if nothing were clipped, from 1.
    start: u64,
    end: u64,
    is_reverse: bool,
    pub mapq: u8,
    /// `NM`.
    pub differences: Option<u32>,
}

impl Record {
    pub fn is_proper(&self) -> bool {
        self.flags & PROPER != 0
    }

    pub fn is_first(&self) -> bool {
        self.flags & FIRST != 0
    }

    pub fn is_duplicate(&self) -> bool {
        self.flags & DUPLICATE != 0
    }
}

impl Operation {
    pub fn reference_bases(self) -> u64 {
        if "MD=X".contains(self.code) { self.len } else { 0 }
    }
}

impl Placement {
    pub fn starts_near(&self, start: u64) -> bool {
        self.start.abs_diff(start) <= SAME_PLACE_BASES
    }

    /// Whether the read's first base as it was sequenced is at its end of a fragment.
    pub fn is_in_fragment(&self, [first, last]: [u64; 2]) -> bool {
        let distance =
            if self.is_reverse { self.end.abs_diff(last) } else { self.start.abs_diff(first) };
        distance <= SAME_PLACE_BASES
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        self.is_reverse == other.is_reverse && self.starts_near(other.start)
    }
}

/// One record for each read, in the order of the file.
pub fn read(path: &Path) -> Result<Vec<Record>> {
    let mut lines = Input::open(path)?.into_lines();
    let mut records = Vec::new();
    while lines.advance()? {
        let line = std::str::from_utf8(lines.line())?;
        if !line.starts_with('@') {
            records.extend(parse(line).with_context(|| format!("in {}: {line}", path.display()))?);
        }
    }
    Ok(records)
}

fn parse_cigar(cigar: &str) -> Result<Vec<Operation>> {
    let parse_operation = |text: &str| {
        let (len, code) = text.split_at(text.len() - 1);
        Ok(Operation { len: len.parse()?, code: code.parse()? })
    };
    let operations = cigar.split_inclusive(|character: char| !character.is_ascii_digit());
    operations.filter(|&text| text != "*").map(parse_operation).collect()
}

fn parse(line: &str) -> Result<Option<Record>> {
    let fields: Vec<&str> = line.split('\t').collect();
    let &[name, flags, _, position, mapq, cigar] =
        fields.first_chunk().context("too few fields")?;
    let flags: u16 = flags.parse()?;
    if flags & SECONDARY_OR_SUPPLEMENTARY != 0 {
        return Ok(None);
    }
    let tag = |prefix: &str| fields.iter().skip(11).find_map(|tag| tag.strip_prefix(prefix));
    let position: u64 = position.parse()?;
    let cigar = parse_cigar(cigar)?;
    let clipped =
        |end: Option<&Operation>| end.filter(|end| end.code == 'S').map_or(0, |end| end.len);
    let covered: u64 = cigar.iter().map(|operation| operation.reference_bases()).sum();
    let placement = Placement {
        start: position.saturating_sub(clipped(cigar.first())),
        end: (position + covered + clipped(cigar.last())).saturating_sub(1),
        is_reverse: flags & REVERSE != 0,
        mapq: mapq.parse()?,
        differences: tag("NM:i:").and_then(|count| count.parse().ok()),
    };
    Ok(Some(Record {
        name: name.into(),
        placement: (flags & UNALIGNED == 0).then_some(placement),
        flags,
        position,
        cigar,
        variants: tag("vr:Z:").unwrap_or_default().into(),
    }))
}
