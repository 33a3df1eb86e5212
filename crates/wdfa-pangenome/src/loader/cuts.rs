//! Contigs that were cut out of a longer one, and whose names say so, such as `20:1001-5000`.

use std::ops::Range;

use hashbrown::HashMap;

use crate::calls::Call;
use crate::fasta::Reference;
use crate::names::canonical;

/// The cuts of a reference, by the plain name of what they were cut from. Each list is by start.
pub(super) struct Cuts(HashMap<String, Vec<Cut>>);

pub(super) struct Cut {
    /// Its number in the reference.
    pub(super) contig: usize,
    /// On the contig that it was cut from, counted from 0.
    pub(super) bases: Range<u64>,
    /// The furthest end of this cut and those before it.
    reach: u64,
}

/// The bases that `FROM-TO` stands for in the name of a sequence with `len` of them.
fn bases_named(range: &str, len: u64) -> Option<Range<u64>> {
    // bedtools may add the strand.
    let range = range.trim_end_matches("(+)").trim_end_matches("()").replace(',', "");
    let (from, to) = range.split_once('-')?;
    let from: u64 = from.parse().ok()?;
    let to: u64 = to.parse().ok()?;
    // bedtools counts from 0. samtools counts from 1, and gives less at the end of a contig.
    let start = if to.checked_sub(from)? == len { from } else { from.checked_sub(1)? };
    (len <= to - start).then(|| start..start + len)
}

impl Cuts {
    pub(super) fn of(reference: &Reference) -> Self {
        let mut by_origin: HashMap<String, Vec<Cut>> = HashMap::new();
        for (contig, name) in reference.names.in_order.iter().enumerate() {
            let Some((origin, range)) = name.rsplit_once(':') else { continue };
            let sequence = reference.sequences[contig].as_ref();
            let len = sequence.map_or(0, |sequence| sequence.bases.len() as u64);
            if let Some(bases) = bases_named(range, len) {
                by_origin.entry_ref(canonical(origin)).or_default().push(Cut {
                    contig,
                    bases,
                    reach: 0,
                });
            }
        }
        for cuts in by_origin.values_mut() {
            cuts.sort_by_key(|cut| cut.bases.start);
            let mut reach = 0;
            for cut in cuts {
                reach = cut.bases.end.max(reach);
                cut.reach = reach;
            }
        }
        Self(by_origin)
    }

    /// Those that were cut from the contig with this name.
    pub(super) fn from(&self, name: &str) -> &[Cut] {
        self.0.get(canonical(name)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn are_from(&self, name: &str) -> bool {
        !self.from(name).is_empty()
    }
}

impl Cut {
    /// Those of one contig's `cuts` that hold all of a record's REF.
    pub(super) fn around<'a>(cuts: &'a [Self], call: &Call) -> impl Iterator<Item = &'a Self> {
        let end = call.position.saturating_add(call.reference.len().max(1) as u64) - 1;
        let earlier = &cuts[..cuts.partition_point(|cut| cut.bases.start < call.position)];
        let near = earlier.iter().rev().take_while(move |cut| cut.reach >= end);
        near.filter(move |cut| cut.bases.end >= end)
    }
}
