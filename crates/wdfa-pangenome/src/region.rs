use std::ops::Range;

use crate::names::{Names, plain, some_of};

/// `CONTIG` or `CONTIG:FROM-TO`, counted from 1 with both ends included, as samtools has it.
///
/// Numbers may have commas, and `TO` may be left out. A contig's name may itself hold a colon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region(String);

impl Region {
    /// The region that `text` names. It is checked against the reference when that is read.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub(crate) fn might_name(&self, contig: &str) -> bool {
        let before_colon = self.0.rsplit_once(':').map(|parts| parts.0);
        [Some(&self.0[..]), before_colon]
            .into_iter()
            .flatten()
            .any(|name| plain(name) == plain(contig))
    }

    /// The contig, and the bases from 0. The range may reach past the contig's end.
    pub(crate) fn resolve(&self, names: &Names) -> Result<(usize, Range<u64>), String> {
        if let Some(contig) = names.find(&self.0) {
            return Ok((contig, 0..u64::MAX));
        }
        let (name, span) = self.0.rsplit_once(':').unwrap_or((&self.0, ""));
        let contig = names.find(name).ok_or_else(|| {
            format!("it has no contig '{name}' for the region; it has {}", some_of(&names.in_order))
        })?;
        let span = span.replace(',', "");
        let (from, to) = span.split_once('-').unwrap_or((&span, ""));
        match (from.parse::<u64>(), if to.is_empty() { Ok(u64::MAX) } else { to.parse() }) {
            (Ok(from), Ok(to)) if (1..=to).contains(&from) => Ok((contig, from - 1..to)),
            _ => Err(format!("the region '{}' is not CONTIG:FROM-TO with 1 <= FROM <= TO", self.0)),
        }
    }
}
