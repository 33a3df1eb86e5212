//! The paths of a GFA graph that a name means.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use wdfa_io::{number, path_name};

use crate::stored::nodes::Nodes;
use crate::stored::routes::NamedRoute;
use crate::stored::segments::Segments;

/// An error lists this many of the names that there are.
const NAMES_SHOWN: usize = 5;

/// A graph has no path, sample or stable sequence with the name that was asked for.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the graph has no path, sample or stable sequence of that name")]
#[non_exhaustive]
pub struct NoSuchPath {
    /// The first few names that there are.
    pub known: Vec<String>,
}

/// The routes that a name means.
pub(crate) struct PathChoice<'a> {
    parts: Vec<Part<'a>>,
    /// The name of each route's sequence alone, unless two routes would then look alike.
    short_names: Option<BTreeMap<&'a str, &'a str>>,
}

/// A route as a part of some sequence.
#[derive(Clone, Copy)]
struct Part<'a> {
    route: NamedRoute<'a>,
    /// Whether a range has been taken off the route's name, and added to its start.
    had_range: bool,
}

/// The name of the sequence that a route is a part of, and the bases of that before the route, if the route's
/// name ends with a range.
fn split_range<'a>(route: NamedRoute<'a>, segments: &Segments) -> Option<(&'a str, u64)> {
    let parse = |digits: &str| number(digits.as_bytes());
    // vg writes `name[start]` or `name[start-end]`, from 0.
    if let Some((name, range)) = route.name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['))
    {
        let (start, end) = range.split_once('-').unwrap_or((range, range));
        return parse(end).and(parse(start)).map(|start| (name, start));
    }
    // odgi writes `name:start-end` from 0, and samtools from 1. Only the length tells them apart.
    let (name, range) = route.name.rsplit_once(':')?;
    let (start, end) = range.split_once('-')?;
    let (start, end) = (parse(start)?, parse(end)?);
    let bases_before = end.checked_sub(route.bases_of_steps(segments).last()?.end)?;
    matches!(start.checked_sub(bases_before)?, 0 | 1).then_some((name, bases_before))
}

impl<'a> Part<'a> {
    fn whole(route: NamedRoute<'a>) -> Self {
        Self { route, had_range: false }
    }

    fn without_range(route: NamedRoute<'a>, segments: &Segments) -> Self {
        // A W line has its start in a field of its own.
        let is_walk = route.name.contains('\t');
        let Some((name, bases_before)) = split_range(route, segments).filter(|_| !is_walk) else {
            return Self::whole(route);
        };
        let start = route.start.saturating_add(bases_before);
        Self { route: NamedRoute { name, start, ..route }, had_range: true }
    }

    /// The sequence of a W line, or of a P line that stands for one. Otherwise the whole name.
    fn short_name(&self) -> &'a str {
        let name = self.route.name;
        let stands_for_walk = self.had_range && name.matches('#').count() == 2;
        name.rsplit(if stands_for_walk { '#' } else { '\t' }).next().unwrap_or(name)
    }
}

/// The parts with that name, else those of that sample or haplotype, else those of that sequence.
fn named<'a>(parts: &[Part<'a>], name: &str) -> Option<Vec<Part<'a>>> {
    let prefix = format!("{name}#");
    let suffix = format!("#{name}");
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|full| full == name, &|full| full.starts_with(&prefix), &|full| full.ends_with(&suffix)];
    let passing = |test: &dyn Fn(&str) -> bool| -> Vec<Part<'a>> {
        parts.iter().copied().filter(|part| test(&path_name(part.route.name))).collect()
    };
    tests.into_iter().map(passing).find(|parts| !parts.is_empty())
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

impl<'a> PathChoice<'a> {
    /// A name that has a range itself means the route as it is, whose places count from its first base.
    pub(crate) fn new(nodes: &'a Nodes, name: &str) -> Result<Self, NoSuchPath> {
        let to_part = |route: NamedRoute<'a>| match route.name == name {
            true => Part::whole(route),
            false => Part::without_range(route, &nodes.segments),
        };
        let without_ranges: Vec<Part<'a>> = nodes.routes.all().map(to_part).collect();
        let with_ranges = || nodes.routes.all().map(Part::whole).collect::<Vec<_>>();
        let parts = named(&without_ranges, name).or_else(|| named(&with_ranges(), name));
        let parts = parts.ok_or_else(|| no_such_path(nodes))?;

        // The map keeps the last entry for each name. Parts with no range come last, so that a sequence that
        // has one is shown under its whole name.
        let (with_range, without): (Vec<&Part<'a>>, Vec<_>) =
            parts.iter().partition(|part| part.had_range);
        let short_names: BTreeMap<&str, &str> = with_range
            .into_iter()
            .chain(without)
            .map(|part| (part.route.name, part.short_name()))
            .collect();
        let are_clear = short_names.values().collect::<BTreeSet<_>>().len() == short_names.len();
        Ok(Self { short_names: are_clear.then_some(short_names), parts })
    }

    pub(crate) fn routes(&self) -> impl Iterator<Item = NamedRoute<'a>> {
        self.parts.iter().map(|part| part.route)
    }

    /// The name that places have on the sequence of one of the routes.
    pub(crate) fn shown_name(&self, route_name: &'a str) -> Cow<'a, str> {
        match &self.short_names {
            Some(short_names) => short_names[route_name].into(),
            None => path_name(route_name),
        }
    }
}
