//! What the places in a GFA graph are counted along: its segments, or some of its paths.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::layout::Layout;
use crate::path_choice::{NoSuchPath, PathChoice};
use crate::side::Side;
use crate::stored::nodes::Nodes;
use crate::stored::routes::NamedRoute;
use crate::stored::segments::SideBase;
use crate::strand::Strand;

/// Named sequences that give the bases of a GFA graph their places: its segments, or some of its paths.
///
/// `wdfa-index` hands one out by `Index::segments` and `Index::path`, and locates in it by `Search::on`.
pub struct Frame<'a> {
    nodes: &'a Nodes,
    /// None if the sequences are the segments.
    paths: Option<Paths<'a>>,
}

struct Paths<'a> {
    names: Vec<Cow<'a, str>>,
    /// By segment.
    visits: Vec<Visit>,
}

/// One step of a path.
struct Visit {
    side: Side,
    /// The number of the path's name.
    sequence: u32,
    /// The path's bases before this step.
    start: u64,
}

/// One base in a [`Frame`], and the direction in which something runs from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FramePlace {
    /// The sequence's number, for [`Frame::name`].
    pub sequence: usize,
    /// The base's place on the sequence, from 1.
    pub position: u64,
    /// Forward if it runs towards higher places.
    pub strand: Strand,
}

impl<'a> Frame<'a> {
    /// The frame whose sequences are the segments. A reference has none.
    pub fn of_segments(layout: &'a Layout) -> Option<Self> {
        Some(Self { nodes: layout.nodes()?, paths: None })
    }

    /// The frame of the same graph whose sequences are the paths that `name` means: those with that
    /// name, else those of that sample or haplotype, else those of that sequence. A P line whose name ends
    /// with a range is a part of the sequence that the rest names.
    ///
    /// # Errors
    /// If there is no such path.
    pub fn along(&self, name: &str) -> Result<Self, NoSuchPath> {
        let nodes = self.nodes;
        let choice = PathChoice::new(nodes, name)?;
        let mut paths = Paths { names: Vec::new(), visits: Vec::new() };
        let mut numbers: HashMap<&str, u32> = HashMap::new();
        for route @ NamedRoute { name, start, steps } in choice.routes() {
            let sequence = *numbers.entry(name).or_insert_with(|| {
                paths.names.push(choice.shown_name(name));
                paths.names.len() as u32 - 1
            });
            for (&side, bases) in steps.iter().zip(route.bases_of_steps(&nodes.segments)) {
                paths.visits.push(Visit {
                    side,
                    sequence,
                    start: start.saturating_add(bases.start),
                });
            }
        }
        paths.visits.sort_by_key(|visit| visit.side.segment());
        Ok(Self { nodes, paths: Some(paths) })
    }

    /// Whether this is a frame of the graph with `layout`.
    pub fn is_of(&self, layout: &Layout) -> bool {
        layout.nodes().is_some_and(|nodes| std::ptr::eq(self.nodes, nodes))
    }

    /// Whether the sequences are the segments, and not paths.
    pub fn is_of_segments(&self) -> bool {
        self.paths.is_none()
    }

    /// The name of a sequence.
    ///
    /// # Panics
    /// If no [`FramePlace`] of this frame can have that number.
    pub fn name(&self, sequence: usize) -> &str {
        match &self.paths {
            Some(paths) => &paths.names[sequence],
            None => self.nodes.segments.name(sequence),
        }
    }

    /// Reports each place of a base, for something that runs from there on `strand` of its side.
    /// A path that passes the base's segment twice gives two places.
    pub(crate) fn each_place(
        &self,
        base: SideBase,
        strand: Strand,
        mut report: impl FnMut(FramePlace),
    ) {
        let SideBase { side, bases_before } = base;
        let segment = side.segment();
        // The place on a sequence that has `step` after its first `start` bases.
        let place = |step: Side, sequence: usize, start: u64| {
            let (in_step, strand) = match step == side {
                true => (bases_before + 1, strand),
                false => (self.nodes.segments.len_of(segment) - bases_before, strand.opposite()),
            };
            FramePlace { sequence, position: start.saturating_add(in_step.into()), strand }
        };
        let Some(Paths { visits, .. }) = &self.paths else {
            return report(place(Side::new(segment, Strand::Forward), segment, 0));
        };
        let later = &visits[visits.partition_point(|visit| visit.side.segment() < segment)..];
        for visit in later.iter().take_while(|visit| visit.side.segment() == segment) {
            report(place(visit.side, visit.sequence as usize, visit.start));
        }
    }
}

impl std::fmt::Debug for Frame<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let paths = self.paths.as_ref().map(|paths| &paths.names);
        formatter.debug_struct("Frame").field("paths", &paths).finish_non_exhaustive()
    }
}
