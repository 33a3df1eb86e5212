//! A contig, or a part of one, as a user names it.

use std::ops::Range;
use std::str::FromStr;

use crate::names::{Names, plain, some_of};

/// `CONTIG` or `CONTIG:FROM-TO`, counted from 1 with both ends included, as samtools has it.
///
/// Numbers may have commas, and `TO` may be left out. A contig's name may itself hold a colon, so
/// if the reference has a contig whose name is the whole text, that one is meant.
///
/// ```
/// use wdfa_pangenome::{Region, RegionError};
///
/// assert!("20:1,001-5,000".parse::<Region>().is_ok());
/// assert!(matches!("20:5-2".parse::<Region>(), Err(RegionError::Bounds(_))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    text: String,
    /// The bases from 0 that follow the last colon, if a valid range does.
    bases: Option<Range<u64>>,
}

/// Why a text is no [`Region`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// There is no contig's name.
    #[error("the region names no contig")]
    NoContig,
    /// This text has a range that starts at 0, ends before its start, or is not numbers.
    #[error("the region '{0}' is not CONTIG:FROM-TO with 1 <= FROM <= TO")]
    Bounds(String),
}

impl FromStr for Region {
    type Err = RegionError;

    fn from_str(text: &str) -> Result<Self, RegionError> {
        let region = Self::new(text);
        let (contig, range) = region.split();
        if contig.is_empty() {
            Err(RegionError::NoContig)
        } else if range.contains('-') && region.bases.is_none() {
            Err(RegionError::Bounds(region.text))
        } else {
            Ok(region)
        }
    }
}

fn parse_bases(range: &str) -> Option<Range<u64>> {
    let range = range.replace(',', "");
    let (from, to) = range.split_once('-').unwrap_or((&range, ""));
    let from: u64 = from.parse().ok()?;
    let to = if to.is_empty() { u64::MAX } else { to.parse().ok()? };
    (1..=to).contains(&from).then(|| from - 1..to)
}

impl Region {
    /// The region that `text` names, even a contig whose name looks like a wrong range. Mistakes
    /// show only when the reference is read; parsing finds them at once.
    pub fn new(text: impl Into<String>) -> Self {
        let mut region = Self { text: text.into(), bases: None };
        region.bases = parse_bases(region.split().1);
        region
    }

    /// The text before and after the last colon.
    fn split(&self) -> (&str, &str) {
        self.text.rsplit_once(':').unwrap_or((&self.text, ""))
    }

    pub(crate) fn might_name(&self, contig: &str) -> bool {
        let (before_colon, _) = self.split();
        plain(contig) == plain(&self.text) || plain(contig) == plain(before_colon)
    }

    /// The contig, and the bases from 0. The range may reach past the contig's end.
    pub(crate) fn resolve(&self, names: &Names) -> Result<(usize, Range<u64>), String> {
        if let Some(contig) = names.find(&self.text) {
            return Ok((contig, 0..u64::MAX));
        }
        let (name, _) = self.split();
        let contig = names.find(name).ok_or_else(|| {
            format!("it has no contig '{name}' for the region; it has {}", some_of(&names.in_order))
        })?;
        match &self.bases {
            Some(bases) => Ok((contig, bases.clone())),
            None => Err(RegionError::Bounds(self.text.clone()).to_string()),
        }
    }
}
