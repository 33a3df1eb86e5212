//! A contig, or a part of one, as a user names it.

use std::ops::Range;
use std::str::FromStr;

use crate::names::{ContigNames, canonical, list_some};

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
///
/// ```
/// use wdfa_io::Input;
/// use wdfa_pangenome::Loader;
///
/// // The loaded region counts from 0, and excludes its end.
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n"[..])?;
/// let genome = Loader::new().regions(vec!["chr1:2-5".parse()?]).load(fasta, [])?;
/// assert_eq!(genome.contigs()[0].region(), 1..5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    text: String,
    /// The range after the last colon, counted from 0 with its end excluded, if that text is a
    /// valid range.
    bases: Option<Range<u64>>,
}

/// Why a text is no [`Region`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// The text has no contig's name.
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

/// The contig and the bases that a [`Region`] names in one reference.
pub(crate) struct ResolvedRegion {
    /// The contig's number in the reference.
    pub(crate) contig: usize,
    /// The bases, counted from 0. The range may reach past the contig's end.
    pub(crate) bases: Range<u64>,
    /// A sentence on how the text was read, if it could also have meant something else.
    pub(crate) note: Option<String>,
}

const WHOLE_CONTIG: Range<u64> = 0..u64::MAX;

/// Parses `FROM-TO`, `FROM-` or `FROM`, which count from 1, into a range that counts from 0.
fn parse_bases(range: &str) -> Option<Range<u64>> {
    let range = range.replace(',', "");
    let (from, to) = range.split_once('-').unwrap_or((&range, ""));
    let from: u64 = from.parse().ok()?;
    let to = if to.is_empty() { u64::MAX } else { to.parse().ok()? };
    (1..=to).contains(&from).then(|| from - 1..to)
}

impl Region {
    /// The region that `text` names, even if that is a contig whose name looks like a wrong range.
    /// A mistake shows only when the reference is read, whereas [`str::parse`] finds it at once.
    pub fn new(text: impl Into<String>) -> Self {
        let mut region = Self { text: text.into(), bases: None };
        region.bases = parse_bases(region.split().1);
        region
    }

    /// Splits the text into the contig's name and the range, at the closing brace or else at the
    /// last colon.
    fn split(&self) -> (&str, &str) {
        let unbraced = || self.text.rsplit_once(':').unwrap_or((&self.text, ""));
        self.split_braces().unwrap_or_else(unbraced)
    }

    /// Splits `{NAME}` or `{NAME}:RANGE`. Any other text gives `None`.
    fn split_braces(&self) -> Option<(&str, &str)> {
        let (name, rest) = self.text.strip_prefix('{')?.rsplit_once('}')?;
        let range = if rest.is_empty() { rest } else { rest.strip_prefix(':')? };
        Some((name, range))
    }

    /// Whether the region could mean `contig`. This is asked while the FASTA file is read, before
    /// all its names are known, so that other contigs need not be stored.
    pub(crate) fn might_name(&self, contig: &str) -> bool {
        let (name, _) = self.split();
        canonical(contig) == canonical(&self.text) || canonical(contig) == canonical(name)
    }

    /// Finds the region among the contigs of a reference. The error is a message about that file.
    pub(crate) fn resolve(&self, names: &ContigNames) -> Result<ResolvedRegion, String> {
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
            return Ok(ResolvedRegion { contig, bases: WHOLE_CONTIG, note });
        }
        let contig = names.find(name).ok_or_else(|| {
            // Text after the last colon that has no dash may be the end of a name, so show it too.
            let missing = if range.contains('-') || range.is_empty() { name } else { text };
            let known = list_some(&names.in_order);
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
        Ok(ResolvedRegion { contig, bases, note })
    }
}

/// Whether `name` with a colon and a number could be a name like the others, as those of HLA are.
fn looks_like_a_name(name: &str, names: &ContigNames) -> bool {
    let start = format!("{name}:");
    name.contains(':') || names.in_order.iter().any(|other| other.starts_with(&start))
}
