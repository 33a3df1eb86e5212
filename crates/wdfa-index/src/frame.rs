//! What the places in a graph are counted along: its segments, or some of its paths.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use wdfa_io::path_name;

use crate::graph::{Node, Nodes, Route};
use crate::{Error, Strand};

/// An error lists this many of the names that there are.
const NAMES_SHOWN: usize = 5;

/// Named sequences that give the bases of a graph their places, for [`Search::on`](crate::Search::on).
///
/// It comes from [`Index::segments`](crate::Index::segments) or [`Index::path`](crate::Index::path).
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
    segment: u32,
    is_forward: bool,
    /// The number of the path's name.
    sequence: u32,
    /// The path's bases before it.
    start: u64,
}

/// One base in a frame, and the direction in which it is read.
pub(crate) struct Spot {
    pub(crate) sequence: u32,
    /// From 1.
    pub(crate) position: u64,
    pub(crate) strand: Strand,
}

/// A W line's sequence, or else the whole name.
fn short_name(stored: &str) -> &str {
    stored.rsplit('\t').next().unwrap_or(stored)
}

/// The routes that `name` means: those with that name, else those of that sample or haplotype, else
/// those of that sequence.
fn routes_named<'a>(nodes: &'a Nodes, name: &str) -> Vec<Route<'a>> {
    let prefix = format!("{name}#");
    let suffix = format!("#{name}");
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|own| own == name, &|own| own.starts_with(&prefix), &|own| own.ends_with(&suffix)];
    let passing = |test: &dyn Fn(&str) -> bool| -> Vec<Route<'a>> {
        nodes.routes.all().filter(|route| test(&path_name(route.name))).collect()
    };
    tests.into_iter().map(passing).find(|routes| !routes.is_empty()).unwrap_or_default()
}

fn no_such_path(nodes: &Nodes, name: &str) -> Error {
    let mut known = Vec::new();
    for route in nodes.routes.all() {
        let sample_or_name = route.name.split('\t').next().unwrap_or_default().to_owned();
        if known.len() < NAMES_SHOWN && !known.contains(&sample_or_name) {
            known.push(sample_or_name);
        }
    }
    Error::NoSuchPath { name: name.to_owned(), known }
}

impl<'a> Frame<'a> {
    pub(crate) fn of_segments(nodes: &'a Nodes) -> Self {
        Self { nodes, paths: None }
    }

    pub(crate) fn of_path(nodes: &'a Nodes, name: &str) -> Result<Self, Error> {
        let routes = routes_named(nodes, name);
        if routes.is_empty() {
            return Err(no_such_path(nodes, name));
        }
        let stored_names: BTreeSet<&str> = routes.iter().map(|route| route.name).collect();
        let short_names: BTreeSet<&str> = stored_names.iter().copied().map(short_name).collect();
        let are_short_names_clear = short_names.len() == stored_names.len();

        let mut paths = Paths { names: Vec::new(), visits: Vec::new() };
        let mut numbers: HashMap<&str, u32> = HashMap::new();
        for Route { name, mut start, steps } in routes {
            let sequence = *numbers.entry(name).or_insert_with(|| {
                let shown =
                    if are_short_names_clear { short_name(name).into() } else { path_name(name) };
                paths.names.push(shown);
                paths.names.len() as u32 - 1
            });
            for side in steps {
                let segment = side.segment();
                paths.visits.push(Visit {
                    segment,
                    is_forward: side.is_forward(),
                    sequence,
                    start,
                });
                start = start.saturating_add(nodes.segments.len_of(segment).into());
            }
        }
        paths.visits.sort_by_key(|visit| visit.segment);
        Ok(Self { nodes, paths: Some(paths) })
    }

    pub(crate) fn is_of(&self, nodes: &Nodes) -> bool {
        std::ptr::eq(self.nodes, nodes)
    }

    pub(crate) fn name(&self, sequence: u32) -> &str {
        match &self.paths {
            Some(paths) => &paths.names[sequence as usize],
            None => self.nodes.segments.name(sequence),
        }
    }

    /// Reports each place of a letter of the text, which is read on `strand` of that.
    pub(crate) fn each_spot(&self, letter: u32, strand: Strand, mut report: impl FnMut(Spot)) {
        let Node { side, letters } = self.nodes.holding(letter);
        let segment = side.segment();
        let reads_forwards = side.is_forward() == (strand == Strand::Forward);
        // Its place from 1 along a step that takes the segment in the given direction.
        let along = |is_forward: bool| {
            let position = match is_forward == side.is_forward() {
                true => letter - letters.start + 1,
                false => letters.end - letter,
            };
            let strand =
                if is_forward == reads_forwards { Strand::Forward } else { Strand::Reverse };
            Spot { sequence: segment, position: position.into(), strand }
        };
        let Some(Paths { visits, .. }) = &self.paths else { return report(along(true)) };
        let later = &visits[visits.partition_point(|visit| visit.segment < segment)..];
        for visit in later.iter().take_while(|visit| visit.segment == segment) {
            let Spot { position, strand, .. } = along(visit.is_forward);
            let position = visit.start.saturating_add(position);
            report(Spot { sequence: visit.sequence, position, strand });
        }
    }
}

impl std::fmt::Debug for Frame<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let paths = self.paths.as_ref().map(|paths| &paths.names);
        formatter.debug_struct("Frame").field("paths", &paths).finish_non_exhaustive()
    }
}
