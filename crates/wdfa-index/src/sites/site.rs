//! A site with its place, and the choice among the walks that have one place.

use std::sync::Arc;

use wdfa_graph::{
    Base, ExactMatcher, Frame, FramePlace, Graph, SiteWalk, Strand, Variant, WalkEnd,
};

use crate::error::Error;
use crate::index::Index;

/// One place where a query fits, with its PAM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    contig: Arc<str>,
    place: Place,
    end: u64,
    mismatches: u32,
    bases: String,
    variants: Vec<Variant>,
}

/// What tells two sites apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// The number of a contig, or of a sequence of the frame if there is one.
    sequence: usize,
    start: u64,
    strand: Strand,
    /// The end of a site that starts before its segment does. All such sites have the start 1.
    end_if_cut: Option<u64>,
}

impl Site {
    /// The contig's name. In a graph, that of a segment or a path.
    pub fn contig(&self) -> &str {
        &self.contig
    }

    /// The place of the site's leftmost base, from 1 and PAM included.
    pub fn start(&self) -> u64 {
        self.place.start
    }

    /// The place of the site's rightmost base, from 1 and PAM included.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// Forward if the query runs from the start to the end, and reverse if it runs the other way.
    pub fn strand(&self) -> Strand {
        self.place.strand
    }

    /// The bases of the query that the site does not match.
    pub fn mismatches(&self) -> u32 {
        self.mismatches
    }

    /// The site's own bases with its PAM, on the strand of the query and in upper case.
    pub fn bases(&self) -> &str {
        &self.bases
    }

    /// The variants that the site uses wholly or in part, from left to right. A graph has none.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    /// Of the sites at one place, the one that is least in this is kept. It does not depend on how the index was built.
    fn rank(&self) -> (Place, u32, usize, u64, &str, &[Variant]) {
        (self.place, self.mismatches, self.variants.len(), self.end, &self.bases, &self.variants)
    }
}

/// The sites of one query, as they are found.
pub(super) struct SiteList<'a> {
    index: &'a Index,
    /// An index of a graph has one.
    frame: Option<&'a Frame<'a>>,
    matcher: ExactMatcher,
    sites: Vec<Site>,
}

/// What `bases` spell on `strand`.
fn spell(bases: &[Base], strand: Strand) -> String {
    match strand {
        Strand::Forward => Base::spell(bases.iter().copied()),
        Strand::Reverse => Base::spell(bases.iter().rev().map(|base| base.complement())),
    }
}

/// The end of a site of `len` bases from `start`. If its other end is not among the later `places` of that sequence,
/// the end is counted along the site.
fn end_of_site(start: FramePlace, len: usize, places: &[FramePlace]) -> u64 {
    let counted = start.position.saturating_add(len as u64 - 1);
    let is_end = |end: &&FramePlace| {
        end.sequence == start.sequence
            && end.strand == Strand::Reverse
            && end.position >= start.position
    };
    let ends = places.iter().filter(is_end).map(|end| end.position);
    ends.min_by_key(|&end| (end.abs_diff(counted), end)).unwrap_or(counted)
}

impl<'a> SiteList<'a> {
    pub(super) fn new(index: &'a Index, frame: Option<&'a Frame<'a>>) -> Self {
        Self { index, frame, matcher: ExactMatcher::default(), sites: Vec::new() }
    }

    /// Adds a walk of a contig's graph, which `strand` of the query fits.
    pub(super) fn add(
        &mut self,
        contig: usize,
        walk: &SiteWalk,
        strand: Strand,
    ) -> Result<(), Error> {
        let graph = self.index.contigs()[contig].graph()?;
        let places = match self.frame {
            Some(frame) => self.places_in(frame, graph, walk, strand),
            None => {
                let [start, end] = [walk.first, walk.last].map(|own| graph.layout().on_contig(own));
                let place = |start| Place { sequence: contig, start, strand, end_if_cut: None };
                Vec::from_iter(start.map(place).zip(end))
            }
        };
        for (place, end) in places {
            self.sites.push(Site {
                contig: self.name_of(place.sequence),
                place,
                end,
                mismatches: walk.mismatches,
                bases: spell(&walk.bases, strand),
                variants: walk.variants.clone(),
            });
        }
        Ok(())
    }

    fn name_of(&self, sequence: usize) -> Arc<str> {
        match (self.sites.last(), self.frame) {
            (Some(latest), _) if latest.place.sequence == sequence => Arc::clone(&latest.contig),
            (_, Some(frame)) => frame.name(sequence).into(),
            (_, None) => self.index.contigs()[sequence].name().into(),
        }
    }

    /// The places of a walk in a graph, each with its end. A graph has no left, so a site starts at each of its ends
    /// from which it runs towards the higher positions of a sequence.
    fn places_in(
        &mut self,
        frame: &Frame<'_>,
        graph: &Graph,
        walk: &SiteWalk,
        strand: Strand,
    ) -> Vec<(Place, u64)> {
        let [mut query_start, mut query_end] =
            [WalkEnd::First(walk.first), WalkEnd::Last(walk.last)].map(|end| {
                let mut places = Vec::new();
                self.matcher.each_place(graph, frame, &walk.bases, end, |place| places.push(place));
                places
            });
        if strand == Strand::Reverse {
            std::mem::swap(&mut query_start, &mut query_end);
        }

        let mut places = Vec::new();
        let ways = [
            (Strand::Forward, &query_start, &query_end),
            (Strand::Reverse, &query_end, &query_start),
        ];
        for (strand, starts, ends) in ways {
            for &start in starts.iter().filter(|start| start.strand == Strand::Forward) {
                let place = Place {
                    sequence: start.sequence,
                    start: start.position,
                    strand,
                    end_if_cut: None,
                };
                places.push((place, end_of_site(start, walk.bases.len(), ends)));
            }
        }
        // Across an inversion, a site can run towards the start of a segment from both its ends.
        if places.is_empty() && frame.is_of_segments() {
            for &FramePlace { sequence, position: end, strand, .. } in &query_start {
                places.push((Place { sequence, start: 1, strand, end_if_cut: Some(end) }, end));
            }
        }
        places
    }

    /// The best site at each place, in order.
    pub(super) fn finish(mut self) -> Vec<Site> {
        self.sites.sort_unstable_by(|one, other| one.rank().cmp(&other.rank()));
        self.sites.dedup_by_key(|site| site.place);
        self.sites
    }
}
