//! From the hits of a read to its loci: the best one, the runner-up, and the rest.

use std::collections::BTreeMap;

use wdfa_graph::{Coordinate, Extension, Locus, Strand};

use super::read::Read;
use crate::contig::Contig;
use crate::error::Error;

/// The MAPQ of a read with no other locus as good. Fewer than one in a thousand such reads is
/// misplaced; `docs/performance.md` has the measurement.
const UNIQUE_MAPQ: u8 = 30;

/// A seed that has been extended to an alignment of the whole read. Better hits sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hit {
    pub(super) extension: Extension,
    /// The contig's number in the index.
    pub(super) contig: usize,
    pub(super) strand: Strand,
    pub(super) locus: Locus,
}

/// One locus of a read.
pub(super) struct Candidate {
    /// The best hit there.
    pub(super) hit: Hit,
    /// The other hits at its distance that are near it.
    pub(super) ties: Vec<Hit>,
}

/// The loci of a read, by distance.
///
/// A search that wants only the best locus still looks for a second at the same distance. So there is
/// a runner-up whenever one is as good, and with all loci whenever one is within the limit.
pub(super) struct Candidates(Vec<Candidate>);

/// Some loci, each with a label, to look up by nearness. Two loci are near each other if their starts,
/// or their ends, are no further apart than the read's limit.
pub(super) struct NearLoci<'a, L> {
    contigs: &'a [Contig],
    reach: u32,
    /// By contig and coordinate.
    starts: BTreeMap<(usize, Coordinate), L>,
    ends: BTreeMap<(usize, Coordinate), L>,
}

impl Hit {
    pub(super) fn distance(&self) -> u32 {
        self.extension.distance()
    }
}

/// Sorts hits, the best first, and drops repeats. Most reads are found at one place, once for each piece.
pub(super) fn sort_distinct(hits: &mut Vec<Hit>) {
    hits.sort_unstable();
    hits.dedup();
}

impl<'a, L: Copy> NearLoci<'a, L> {
    pub(super) fn new(contigs: &'a [Contig], read: &Read) -> Self {
        Self::within(contigs, read.limit)
    }

    /// As [`NearLoci::new`], with `reach` in place of the limit.
    pub(super) fn within(contigs: &'a [Contig], reach: u32) -> Self {
        Self { contigs, reach, starts: BTreeMap::new(), ends: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, contig: usize, locus: Locus, label: L) {
        self.starts.insert((contig, locus.start), label);
        self.ends.insert((contig, locus.end), label);
    }

    /// The label of a locus that is near this one.
    pub(super) fn near(&self, contig: usize, locus: Locus) -> Result<Option<L>, Error> {
        if self.starts.is_empty() {
            return Ok(None);
        }
        let layout = self.contigs[contig].graph()?.layout();
        let find_in = |known: &BTreeMap<(usize, Coordinate), L>, origin: Coordinate| {
            layout.find_near(origin, self.reach, |near| {
                let keys = (contig, *near.start())..=(contig, *near.end());
                known.range(keys).next().map(|(_, &label)| label)
            })
        };
        Ok(find_in(&self.starts, locus.start).or_else(|| find_in(&self.ends, locus.end)))
    }
}

impl Candidates {
    /// Groups hits that [`sort_distinct`] has ordered.
    ///
    /// A hit that is near a better hit is dropped. A hit that is near an equal candidate is a tie of
    /// that. Any other hit is a new candidate.
    pub(super) fn of(hits: &[Hit], contigs: &[Contig], read: &Read) -> Result<Self, Error> {
        if let &[hit] = hits {
            return Ok(Self(vec![Candidate { hit, ties: Vec::new() }]));
        }
        let mut candidates: Vec<Candidate> = Vec::new();
        let mut better_hits = NearLoci::new(contigs, read);
        for equals in hits.chunk_by(|a, b| a.distance() == b.distance()) {
            let mut equal_candidates: NearLoci<'_, usize> = NearLoci::new(contigs, read);
            for &hit in equals {
                if better_hits.near(hit.contig, hit.locus)?.is_some() {
                    continue;
                }
                match equal_candidates.near(hit.contig, hit.locus)? {
                    Some(candidate) => candidates[candidate].ties.push(hit),
                    None => {
                        equal_candidates.add(hit.contig, hit.locus, candidates.len());
                        candidates.push(Candidate { hit, ties: Vec::new() });
                    }
                }
            }
            equals.iter().for_each(|hit| better_hits.add(hit.contig, hit.locus, ()));
        }
        Ok(Self(candidates))
    }

    pub(super) fn best(&self) -> Option<&Candidate> {
        self.0.first()
    }

    /// The best of the other loci that have been found. One that is worse than the best is found only
    /// by a search for all loci.
    pub(super) fn runner_up(&self) -> Option<&Candidate> {
        self.0.get(1)
    }

    /// How sure it is that the best locus is the right one.
    pub(super) fn mapq(&self) -> u8 {
        match self.best().zip(self.runner_up()) {
            Some((best, runner_up)) if runner_up.hit.distance() == best.hit.distance() => 0,
            _ => UNIQUE_MAPQ,
        }
    }

    /// All the loci, by distance. The read itself picks which of the equally best comes first.
    pub(super) fn into_ranking(mut self, read: &Read) -> Vec<Candidate> {
        if let Some(least) = self.best().map(|best| best.hit.distance()) {
            let equals = self.0.partition_point(|candidate| candidate.hit.distance() == least);
            self.0[..=read.pick_among(equals)].rotate_right(1);
        }
        self.0
    }
}
