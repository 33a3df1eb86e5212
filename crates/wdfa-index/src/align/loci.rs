//! One hit for each locus.

use std::collections::BTreeSet;

use super::confirm::Hit;

/// A start or an end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    contig: usize,
    coordinate: u32,
}

/// The starts and ends of some hits.
#[derive(Default)]
struct Taken {
    starts: BTreeSet<Place>,
    ends: BTreeSet<Place>,
}

impl Taken {
    fn add(&mut self, hit: &Hit) {
        self.starts.insert(Place { contig: hit.contig, coordinate: hit.start });
        self.ends.insert(Place { contig: hit.contig, coordinate: hit.end });
    }

    fn is_near(&self, hit: &Hit, reach: u32) -> bool {
        let around = |coordinate: u32| {
            let at = |coordinate| Place { contig: hit.contig, coordinate };
            at(coordinate.saturating_sub(reach))..=at(coordinate.saturating_add(reach))
        };
        self.starts.range(around(hit.start)).next().is_some()
            || self.ends.range(around(hit.end)).next().is_some()
    }
}

/// Sorts the hits, best first. It drops each one whose start or end is within `reach` of that of a
/// better hit, or of an equal one that is kept.
pub(super) fn keep_distinct(hits: &mut Vec<Hit>, reach: u32) {
    hits.sort_unstable();
    // Most reads are found at one place, once for each piece.
    hits.dedup_by_key(|hit| (hit.contig, hit.start, hit.end));
    if hits.len() < 2 {
        return;
    }
    let mut taken = Taken::default();
    for equals in std::mem::take(hits).chunk_by(|a, b| a.distance == b.distance) {
        for hit in equals {
            if !taken.is_near(hit, reach) {
                taken.add(hit);
                hits.push(*hit);
            }
        }
        equals.iter().for_each(|hit| taken.add(hit));
    }
}
