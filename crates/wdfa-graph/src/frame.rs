//! What the places in a GFA graph are counted along: its segments, or some of its paths.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use wdfa_io::path_name;

use crate::layout::Layout;
use crate::position::TextPosition;
use crate::side::Side;
use crate::stored::nodes::{Node, Nodes};
use crate::stored::routes::NamedRoute;
use crate::strand::Strand;

/// An error lists this many of the names that there are.
const NAMES_SHOWN: usize = 5;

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

/// A graph has no path, sample or stable sequence with the name that was asked for.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the graph has no path, sample or stable sequence of that name")]
#[non_exhaustive]
pub struct NoSuchPath {
    /// The first few names that there are.
    pub known: Vec<String>,
}

/// A W line's sequence, or else the whole name.
fn short_name(stored: &str) -> &str {
    stored.rsplit('\t').next().unwrap_or(stored)
}

/// The routes that `name` means: those with that name, else those of that sample or haplotype, else
/// those of that sequence.
fn routes_named<'a>(nodes: &'a Nodes, name: &str) -> Vec<NamedRoute<'a>> {
    let prefix = format!("{name}#");
    let suffix = format!("#{name}");
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|full| full == name, &|full| full.starts_with(&prefix), &|full| full.ends_with(&suffix)];
    let passing = |test: &dyn Fn(&str) -> bool| -> Vec<NamedRoute<'a>> {
        nodes.routes.all().filter(|route| test(&path_name(route.name))).collect()
    };
    tests.into_iter().map(passing).find(|routes| !routes.is_empty()).unwrap_or_default()
}

fn no_such_path(nodes: &Nodes) -> NoSuchPath {
    let mut known = Vec::new();
    for route in nodes.routes.all() {
        let sample_or_name = route.name.split('\t').next().unwrap_or_default().to_owned();
        if known.len() < NAMES_SHOWN && !known.contains(&sample_or_name) {
            known.push(sample_or_name);
        }
    }
    NoSuchPath { known }
}

impl<'a> Frame<'a> {
    /// The frame whose sequences are the segments. A reference has none.
    pub fn of_segments(layout: &'a Layout) -> Option<Self> {
        Some(Self { nodes: layout.nodes()?, paths: None })
    }

    /// The frame of the same graph whose sequences are the paths that `name` means: those with that
    /// name, else those of that sample or haplotype, else those of that sequence.
    ///
    /// # Errors
    /// If there is no such path.
    pub fn along(&self, name: &str) -> Result<Self, NoSuchPath> {
        let nodes = self.nodes;
        let routes = routes_named(nodes, name);
        if routes.is_empty() {
            return Err(no_such_path(nodes));
        }
        let stored_names: BTreeSet<&str> = routes.iter().map(|route| route.name).collect();
        let short_names: BTreeSet<&str> = stored_names.iter().copied().map(short_name).collect();
        let are_short_names_clear = short_names.len() == stored_names.len();

        let mut paths = Paths { names: Vec::new(), visits: Vec::new() };
        let mut numbers: HashMap<&str, u32> = HashMap::new();
        for NamedRoute { name, mut start, steps } in routes {
            let sequence = *numbers.entry(name).or_insert_with(|| {
                let shown =
                    if are_short_names_clear { short_name(name).into() } else { path_name(name) };
                paths.names.push(shown);
                paths.names.len() as u32 - 1
            });
            for &side in steps {
                paths.visits.push(Visit { side, sequence, start });
                start = start.saturating_add(nodes.segments.len_of(side.segment()).into());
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

    /// Reports each place of a position, for something that runs from there on `strand` of the text.
    /// A path that passes the position's segment twice gives two places.
    pub fn each_place(
        &self,
        position: TextPosition,
        strand: Strand,
        mut report: impl FnMut(FramePlace),
    ) {
        let Node { side, positions } = self.nodes.holding(position);
        let segment = side.segment();
        // The place on a sequence that has `step` after its first `start` bases.
        let place = |step: Side, sequence: usize, start: u64| {
            let (in_step, strand) = match step == side {
                true => (position - positions.start + 1, strand),
                false => (positions.end - position, strand.opposite()),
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
