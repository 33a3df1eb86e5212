//! A contig, or a part of one, as a user names it.

use std::ops::Range;
use std::str::FromStr;

use crate::names::{Names, plain, some_of};

/// `CONTIG` or `CONTIG:FROM-TO`, counted from 1 with both ends included, as samtools has it.
///
/// Numbers may have commas, and `TO` may be left out. A contig's name may itself hold a colon, so
/// if the reference has a contig whose name is the whole text, that one is meant. Braces leave no
/// doubt: `{HLA-A*01:01}` or `{HLA-A*01:01}:3-20`.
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

/// What a [`Region`] comes to in one reference.
pub(crate) struct Resolved {
    pub(crate) contig: usize,
    /// From 0. They may reach past the contig's end.
    pub(crate) bases: Range<u64>,
    /// How the text was read, if it could have meant something else.
    pub(crate) note: Option<String>,
}

const WHOLE_CONTIG: Range<u64> = 0..u64::MAX;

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

    /// The contig's name and the range: around the closing brace, or else the last colon.
    fn split(&self) -> (&str, &str) {
        let unbraced = || self.text.rsplit_once(':').unwrap_or((&self.text, ""));
        self.split_braces().unwrap_or_else(unbraced)
    }

    fn split_braces(&self) -> Option<(&str, &str)> {
        let (name, rest) = self.text.strip_prefix('{')?.rsplit_once('}')?;
        let range = if rest.is_empty() { rest } else { rest.strip_prefix(':')? };
        Some((name, range))
    }

    pub(crate) fn might_name(&self, contig: &str) -> bool {
        let (name, _) = self.split();
        plain(contig) == plain(&self.text) || plain(contig) == plain(name)
    }

    pub(crate) fn resolve(&self, names: &Names) -> Result<Resolved, String> {
        let text = &self.text;
        let (name, range) = self.split();
        if let Some(contig) = names.find(text) {
            let could_be_part = self.bases.is_some() && names.find(name).is_some();
            let note = could_be_part.then(|| {
                format!(
                    "took the region '{text}' as the whole contig of that name; for a part of \
                     '{name}', write '{{{name}}}:{range}'"
                )
            });
            return Ok(Resolved { contig, bases: WHOLE_CONTIG, note });
        }
        let contig = names.find(name).ok_or_else(|| {
            // What follows the last colon may well be the end of a name.
            let missing = if range.contains('-') || range.is_empty() { name } else { text };
            let known = some_of(&names.in_order);
            format!("it has no contig '{missing}' for the region; it has {known}")
        })?;
        let has_braces = self.split_braces().is_some();
        let bases = match &self.bases {
            Some(bases) => bases.clone(),
            None if has_braces && range.is_empty() => WHOLE_CONTIG,
            None => return Err(RegionError::Bounds(text.clone()).to_string()),
        };
        let could_be_name = !has_braces && !range.contains('-') && looks_like_a_name(name, names);
        let note = could_be_name.then(|| {
            format!(
                "there is no contig '{text}', so the region was taken as '{name}' from base {} on",
                bases.start + 1
            )
        });
        Ok(Resolved { contig, bases, note })
    }
}

/// Whether `name` with a colon and a number could be a name like the others, as those of HLA are.
fn looks_like_a_name(name: &str, names: &Names) -> bool {
    let start = format!("{name}:");
    name.contains(':') || names.in_order.iter().any(|other| other.starts_with(&start))
}
