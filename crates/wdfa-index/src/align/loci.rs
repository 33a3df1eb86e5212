//! One hit for each locus.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::confirm::Hit;
use crate::graph::Segments;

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

    fn is_near(&self, hit: &Hit, reach: u32, segments: Option<&Segments>) -> bool {
        let has_one_near = |places: &BTreeSet<Place>, coordinate: u32| {
            let has_one_in = |range: RangeInclusive<u32>| {
                let at = |coordinate| Place { contig: hit.contig, coordinate };
                places.range(at(*range.start())..=at(*range.end())).next().is_some()
            };
            match segments {
                Some(segments) => segments.around(coordinate, reach).into_iter().any(has_one_in),
                None => {
                    has_one_in(coordinate.saturating_sub(reach)..=coordinate.saturating_add(reach))
                }
            }
        };
        has_one_near(&self.starts, hit.start) || has_one_near(&self.ends, hit.end)
    }
}

/// Sorts the hits, best first. It drops each one whose start or end is within `reach` of that of a
/// better hit, or of an equal one that is kept. On a graph, that is measured along its `segments`.
pub(super) fn keep_distinct(hits: &mut Vec<Hit>, reach: u32, segments: Option<&Segments>) {
    hits.sort_unstable();
    // Most reads are found at one place, once for each piece.
    hits.dedup_by_key(|hit| (hit.contig, hit.start, hit.end));
    if hits.len() < 2 {
        return;
    }
    let mut taken = Taken::default();
    for equals in std::mem::take(hits).chunk_by(|a, b| a.distance == b.distance) {
        for hit in equals {
            if !taken.is_near(hit, reach, segments) {
                taken.add(hit);
                hits.push(*hit);
            }
        }
        equals.iter().for_each(|hit| taken.add(hit));
    }
}
