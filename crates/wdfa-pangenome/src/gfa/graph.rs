//! The segments, links and paths of a GFA file.

use hashbrown::HashMap;
use wdfa_automaton::Lists;
use wdfa_graph::{Base, NamedRoute, Side, Strand};
use wdfa_io::number;

use super::Link;
use super::segments::Segments;

/// A GFA file with all its names resolved to the numbers of segments.
#[derive(Debug)]
pub(super) struct GfaGraph {
    pub(super) segments: Segments,
    /// The sides that links lead to, by the [index](Side::index) of the side that they leave. Each
    /// link is listed on both strands.
    successors: Lists<Side>,
    /// The bases that the two sides of a link share, on both strands. A blunt link has no entry.
    pub(super) overlaps: HashMap<Link<Side>, u32>,
    /// The P and W lines that have any steps.
    pub(super) paths: Vec<Route>,
    /// A route of one step for each segment that lies on an rGFA stable sequence.
    pub(super) stable: Vec<Route>,
    /// The segments whose tags say that walks start or end with them.
    pub(super) marked: Vec<(Side, Mark)>,
    /// By segment, the step of another graph that its tag `os` names. Pruning writes that tag on each copy.
    pub(super) copied_steps: HashMap<usize, String>,
}

/// What the tag `wd` says of a segment. Pruning writes it where paths and tips would not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    pub(super) starts_walks: bool,
    pub(super) ends_walks: bool,
}

impl Mark {
    const TAGS: [(&str, Self); 3] = [
        ("wd:Z:start", Self { starts_walks: true, ends_walks: false }),
        ("wd:Z:end", Self { starts_walks: false, ends_walks: true }),
        ("wd:Z:both", Self { starts_walks: true, ends_walks: true }),
    ];

    pub(super) fn of_tag(tag: &[u8]) -> Option<Self> {
        Self::TAGS.iter().find(|entry| entry.0.as_bytes() == tag).map(|entry| entry.1)
    }

    /// The tag, unless the mark says nothing.
    pub(super) fn tag(self) -> Option<&'static str> {
        Self::TAGS.iter().find(|entry| entry.1 == self).map(|entry| entry.0)
    }
}

/// Sides that follow each other along a named sequence. A route is a P line, a W line, or one
/// segment of an rGFA stable sequence.
#[derive(Debug)]
#[non_exhaustive]
pub struct Route {
    /// The name of the sequence. For a W line, this is the sample, the haplotype and the sequence
    /// with tabs between them, which [`wdfa_io::path_name`] spells for a user.
    pub name: String,
    /// The coordinate of the route's first base on that sequence, from 0.
    pub start: u64,
    /// The sides in the order of reading. There is at least one.
    pub steps: Vec<Side>,
}

impl Route {
    pub(super) fn as_named(&self) -> NamedRoute<'_> {
        NamedRoute { name: &self.name, start: self.start, steps: &self.steps }
    }
}

/// What to put before the numbers from 1 to `segment_count`, so that none is among `path_names`. Segments and
/// paths share their names in GFA. As a rule the result is empty.
pub(super) fn free_prefix<'a>(
    path_names: impl Iterator<Item = &'a str> + Clone,
    segment_count: usize,
) -> String {
    let is_segment_number = |rest: &str| {
        number(rest.as_bytes()).is_some_and(|number| (1..=segment_count as u64).contains(&number))
    };
    let mut prefix = String::new();
    while path_names.clone().any(|name| name.strip_prefix(&prefix).is_some_and(is_segment_number)) {
        prefix.push('s');
    }
    prefix
}

/// `link` on both strands, as entries of [`GfaGraph::successors`].
fn entries_of(link: &Link<Side>) -> [(u32, Side); 2] {
    [*link, link.on_other_strand()].map(|Link { from, to }| (from.index() as u32, to))
}

impl GfaGraph {
    /// A graph with no routes yet. Each of the `links` may be given on either strand, or on both.
    pub(super) fn new(segments: Segments, links: Vec<Link<Side>>) -> Self {
        let successors = Lists::of_sets(2 * segments.len(), links.iter().flat_map(entries_of));
        Self {
            segments,
            successors,
            overlaps: HashMap::new(),
            paths: Vec::new(),
            stable: Vec::new(),
            marked: Vec::new(),
            copied_steps: HashMap::new(),
        }
    }

    /// Adds some more links, in time linear in the whole graph.
    pub(super) fn add_links(&mut self, links: &[Link<Side>]) {
        let entries = self.successors.entries().chain(links.iter().flat_map(entries_of));
        self.successors = Lists::of_sets(self.side_count(), entries);
    }

    #[inline]
    pub(super) fn has_link(&self, from: Side, to: Side) -> bool {
        self.successors.of(from.index() as u32).binary_search(&to).is_ok()
    }

    /// The bases at the start of `to` that are those at the end of `from`.
    #[inline]
    pub(super) fn overlap(&self, from: Side, to: Side) -> u32 {
        if self.overlaps.is_empty() {
            return 0;
        }
        self.overlaps.get(&Link { from, to }).copied().unwrap_or(0)
    }

    /// What `steps` spell, with the bases of each overlap once.
    pub(super) fn spell(&self, steps: &[Side]) -> impl Iterator<Item = Base> {
        let overlaps = steps.windows(2).map(|pair| self.overlap(pair[0], pair[1]));
        let skips = std::iter::once(0).chain(overlaps);
        steps.iter().zip(skips).flat_map(|(&side, skip)| self.bases(side).skip(skip as usize))
    }

    pub(super) fn side_count(&self) -> usize {
        self.segments.len() * 2
    }

    /// The bases of `side` in the order of reading.
    #[inline]
    pub(super) fn bases(&self, side: Side) -> impl ExactSizeIterator<Item = Base> {
        let bases = self.segments.bases(side.segment());
        let base_at = move |offset: usize| match side.is_forward() {
            true => bases[offset],
            false => bases[bases.len() - 1 - offset].complement(),
        };
        (0..bases.len()).map(base_at)
    }

    /// The sides that a link leads to from `side`, in increasing order.
    #[inline]
    pub(super) fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        self.successors.of(side.index() as u32).iter().copied()
    }

    /// Every link, on one of its strands.
    pub(super) fn links(&self) -> impl Iterator<Item = Link<Side>> {
        let sides = (0..self.segments.len())
            .flat_map(|segment| Strand::BOTH.map(|strand| Side::new(segment, strand)));
        let links = sides.flat_map(|from| self.successors(from).map(move |to| Link { from, to }));
        links.filter(|&link| link <= link.on_other_strand())
    }

    /// Calls `visit` with each side that links lead to from `origins`, depth first. It leaves out the sides
    /// that `is_visited` has by their [index](Side::index), and adds the others to that.
    pub(super) fn search_depth_first(
        &self,
        origins: &[Side],
        is_visited: &mut [bool],
        mut visit: impl FnMut(Side),
    ) {
        let mut stack = origins.to_vec();
        while let Some(side) = stack.pop() {
            if !std::mem::replace(&mut is_visited[side.index()], true) {
                visit(side);
                self.successors(side).for_each(|next| stack.push(next));
            }
        }
    }

    /// Spells `side` as a P line does: the segment's name, and `+` or `-`.
    pub(super) fn step_name(&self, side: Side) -> String {
        format!("{}{}", self.segments.name(side.segment()), side.strand())
    }
}
