//! The primary records of a SAM file, as far as a benchmark scores them.

use std::path::Path;

use anyhow::{Context, Result};
use wdfa_io::Input;

const UNALIGNED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY_OR_SUPPLEMENTARY: u16 = 256 | 2048;
/// Starts that are no further apart are one place. Gaps near a read's end can move it this much.
const SAME_PLACE_BASES: u64 = 20;

pub struct Record {
    pub name: String,
    pub placement: Option<Placement>,
}

#[derive(Clone, Copy)]
pub struct Placement {
    /// Where the read would start if nothing were clipped, from 1.
    start: u64,
    is_reverse: bool,
    pub mapq: u8,
    /// `NM`.
    pub differences: Option<u32>,
}

impl Placement {
    pub fn starts_near(&self, start: u64) -> bool {
        self.start.abs_diff(start) <= SAME_PLACE_BASES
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

fn parse(line: &str) -> Result<Option<Record>> {
    let fields: Vec<&str> = line.split('\t').collect();
    let &[name, flags, _, position, mapq, cigar] =
        fields.first_chunk().context("too few fields")?;
    let flags: u16 = flags.parse()?;
    if flags & SECONDARY_OR_SUPPLEMENTARY != 0 {
        return Ok(None);
    }
    let clipped = cigar.split_once('S').and_then(|(len, _)| len.parse().ok()).unwrap_or(0);
    let placement = Placement {
        start: position.parse::<u64>()?.saturating_sub(clipped),
        is_reverse: flags & REVERSE != 0,
        mapq: mapq.parse()?,
        differences: fields.iter().rev().find_map(|tag| tag.strip_prefix("NM:i:")?.parse().ok()),
    };
    Ok(Some(Record { name: name.into(), placement: (flags & UNALIGNED == 0).then_some(placement) }))
}
