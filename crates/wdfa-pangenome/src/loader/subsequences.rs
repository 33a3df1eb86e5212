//! Contigs that were cut out of a longer one, and whose names say so, such as `20:1001-5000`.
//!
//! Variants that were called on the longer contig are moved onto these subsequences.

use std::ops::Range;

use hashbrown::HashMap;

use crate::calls::Call;
use crate::fasta::Reference;
use crate::names::canonical;

/// The subsequences in a reference, by the canonical name of the contig that they were cut from.
/// Each list is sorted by start.
pub(super) struct Subsequences(HashMap<String, Vec<Subsequence>>);

/// A contig of the reference that is a part of a longer one.
pub(super) struct Subsequence {
    /// The subsequence's own number among the contigs of the reference.
    pub(super) contig: usize,
    /// The bases that it covers on the longer contig, counted from 0.
    pub(super) bases: Range<u64>,
    /// The furthest end of this subsequence and all earlier ones, which tells a backward search
    /// when to stop.
    furthest_end: u64,
}

/// The bases that `FROM-TO` stands for, in the name of a sequence that has `len` bases. The result
/// is `None` if the text is no range, or is too short a range.
fn parse_range(range: &str, len: u64) -> Option<Range<u64>> {
    // bedtools may add the strand.
    let range = range.trim_end_matches("(+)").trim_end_matches("()").replace(',', "");
    let (from, to) = range.split_once('-')?;
    let from: u64 = from.parse().ok()?;
    let to: u64 = to.parse().ok()?;
    // bedtools counts from 0. samtools counts from 1, and gives less at the end of a contig.
    let counts_from_zero = to.checked_sub(from)? == len;
    let start = if counts_from_zero { from } else { from.checked_sub(1)? };
    (len <= to - start).then(|| start..start + len)
}

impl Subsequences {
    /// Finds the subsequences among the contigs of `reference`.
    pub(super) fn of(reference: &Reference) -> Self {
        let mut by_origin: HashMap<String, Vec<Subsequence>> = HashMap::new();
        for (contig, name) in reference.names.in_order.iter().enumerate() {
            let Some((origin, range)) = name.rsplit_once(':') else { continue };
            let sequence = reference.sequences[contig].as_ref();
            let len = sequence.map_or(0, |sequence| sequence.bases.len() as u64);
            if let Some(bases) = parse_range(range, len) {
                let subsequence = Subsequence { contig, bases, furthest_end: 0 };
                by_origin.entry_ref(canonical(origin)).or_default().push(subsequence);
            }
        }
        for subsequences in by_origin.values_mut() {
            subsequences.sort_by_key(|subsequence| subsequence.bases.start);
            let mut furthest_end = 0;
            for subsequence in subsequences {
                furthest_end = subsequence.bases.end.max(furthest_end);
                subsequence.furthest_end = furthest_end;
            }
        }
        Self(by_origin)
    }

    /// The subsequences that were cut from the contig with this name.
    pub(super) fn of_contig(&self, name: &str) -> &[Subsequence] {
        self.0.get(canonical(name)).map_or(&[], Vec::as_slice)
    }

    /// Whether any subsequence was cut from the contig with this name.
    pub(super) fn has_any_of(&self, name: &str) -> bool {
        !self.of_contig(name).is_empty()
    }
}

impl Subsequence {
    /// The members of one contig's `subsequences` that contain all of a record's REF.
    pub(super) fn containing<'a>(
        subsequences: &'a [Self],
        call: &Call,
    ) -> impl Iterator<Item = &'a Self> {
        // The end of REF, counted from 0 and excluded. An empty REF counts as one base.
        let end = call.position.saturating_add(call.reference.len().max(1) as u64) - 1;
        let started =
            subsequences.partition_point(|subsequence| subsequence.bases.start < call.position);
        let earlier = &subsequences[..started];
        let near =
            earlier.iter().rev().take_while(move |subsequence| subsequence.furthest_end >= end);
        near.filter(move |subsequence| subsequence.bases.end >= end)
    }
}
