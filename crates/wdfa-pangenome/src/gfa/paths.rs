//! Adds the P and W lines to a graph, and checks them against its segments and links.

use hashbrown::HashSet;
use rayon::prelude::*;
use wdfa_graph::Side;
use wdfa_io::{Cause, InputError};

use super::Link;
use super::graph::{GfaGraph, Route};
use super::rules::RuleExpander;
use crate::names::{counted, list_some, path_name};

/// The steps of a path that a thread checks at a time.
const STEPS_PER_TASK: usize = 1 << 14;

/// What a line says of a path besides its steps.
pub(super) struct PathHead {
    /// As [`Route::name`].
    pub(super) name: String,
    /// As [`Route::start`].
    pub(super) start: u64,
    /// The end coordinate that a W line states.
    pub(super) stated_end: Option<u64>,
    /// The lengths in a P line's field of overlaps. The list is empty if all overlaps are blunt.
    pub(super) listed_lens: Vec<u64>,
}

impl PathHead {
    pub(super) fn new(name: String, start: u64) -> Self {
        Self { name, start, stated_end: None, listed_lens: Vec::new() }
    }
}

/// A P or W line whose steps are still the sides of names.
pub(super) struct UnresolvedPath {
    pub(super) head: PathHead,
    pub(super) steps: Vec<Side>,
    pub(super) line: u64,
}

/// Adds `paths` to a graph that has all its segments and links, and appends to `notes` what was
/// irregular about them.
pub(super) fn add_paths(
    graph: &mut GfaGraph,
    paths: Vec<UnresolvedPath>,
    expander: &mut RuleExpander,
    file: &str,
    notes: &mut Vec<String>,
) -> Result<(), InputError> {
    let mut with_listed_lens = 0;
    let mut stated_ends = Vec::with_capacity(paths.len());
    for UnresolvedPath { head, steps, line } in paths {
        let at_line = |cause| InputError::new(file, Some(line), cause);
        let steps = expander.expand(steps).map_err(at_line)?;
        if !head.listed_lens.is_empty() && !are_overlaps_of_links(graph, &steps, &head.listed_lens)
        {
            check_listed_lens(graph, &steps, &head.listed_lens).map_err(at_line)?;
            with_listed_lens += 1;
        }
        stated_ends.push(head.stated_end);
        graph.paths.push(Route { name: head.name, start: head.start, steps });
    }

    if with_listed_lens > 0 {
        let paths = counted(with_listed_lens, "P line");
        notes.push(format!("{file}: read the overlaps of {paths} as the lengths of the steps"));
    }
    let with_wrong_len = names_with_wrong_end(graph, &stated_ends);
    if !with_wrong_len.is_empty() {
        let walks = counted(with_wrong_len.len() as u64, "walk");
        notes.push(format!(
            "{file}: the coordinates of {walks} do not fit the steps, which may be cut short; \
                 places count from the start: {}",
            list_some(&with_wrong_len)
        ));
    }
    notes.extend(note_on_repeated_names(graph, file));
    if let added @ 1.. = add_links_of_paths(graph) {
        let links = counted(added, "link");
        notes.push(format!("{file}: added {links} that a path takes and no L line has"));
    }
    Ok(())
}

/// The names of the paths whose bases do not reach just to their `stated_ends`.
fn names_with_wrong_end(graph: &GfaGraph, stated_ends: &[Option<u64>]) -> Vec<String> {
    let name_if_wrong = |(path, stated_end): (&Route, &Option<u64>)| {
        let stated_len = (*stated_end)?.checked_sub(path.start);
        let steps = path.steps.par_iter().with_min_len(STEPS_PER_TASK);
        let len: u64 = steps.map(|&side| graph.bases(side).len() as u64).sum();
        let len = len - overlaps_along(graph, &path.steps).sum::<u64>();
        (stated_len != Some(len)).then(|| path_name(&path.name).into_owned())
    };
    graph.paths.par_iter().zip(stated_ends).filter_map(name_if_wrong).collect()
}

/// The overlap of each link that a path takes. In a blunt graph the list is empty.
fn overlaps_along(graph: &GfaGraph, sides: &[Side]) -> impl Iterator<Item = u64> {
    let sides = if graph.overlaps.is_empty() { &[] } else { sides };
    sides.windows(2).map(|pair| graph.overlap(pair[0], pair[1]).into())
}

/// Whether the `listed_lens` of a path only repeat what its L lines say.
fn are_overlaps_of_links(graph: &GfaGraph, sides: &[Side], listed_lens: &[u64]) -> bool {
    overlaps_along(graph, sides).eq(listed_lens.iter().copied())
}

/// Refuses the `listed_lens` of a path, unless they are the lengths of its steps. Older releases of
/// vg and odgi list those where the overlaps belong.
///
/// Real overlaps are one fewer than the steps, and shorter than they are. vg may list less for the
/// first and the last step, where a path takes only a part of the segment. That is accepted only if
/// L lines join all the steps, and so say that they do not overlap.
fn check_listed_lens(graph: &GfaGraph, sides: &[Side], listed_lens: &[u64]) -> Result<(), Cause> {
    let is_linked = |pair: &[Side]| graph.has_link(pair[0], pair[1]);
    let may_be_partial = listed_lens.len() == sides.len() && sides.windows(2).all(is_linked);
    for (number, &listed) in listed_lens.iter().enumerate() {
        let step_len = sides.get(number).map(|&side| graph.bases(side).len() as u64);
        let is_outer = number == 0 || number + 1 == sides.len();
        let may_be_shorter = may_be_partial && is_outer;
        let fits = |step_len: u64| listed == step_len || (may_be_shorter && listed < step_len);
        if !step_len.is_some_and(fits) {
            return Err(Cause::Unsupported(format!(
                "this path's overlaps, such as '{listed}M', are not those that the L lines of its steps have"
            )));
        }
    }
    Ok(())
}

/// A note on the paths that have the name and the start of an earlier one, if there are any.
fn note_on_repeated_names(graph: &GfaGraph, file: &str) -> Option<String> {
    let mut seen = HashSet::new();
    let repeats = graph.paths.iter().filter(|path| !seen.insert((&path.name, path.start)));
    let names: Vec<_> = repeats.map(|path| path_name(&path.name)).collect();
    let paths = counted(names.len() as u64, "path");
    let note = format!("{file}: {paths} with the name of an earlier one, and so with its places");
    (!names.is_empty()).then(|| format!("{note}: {}", list_some(&names)))
}

/// Adds the links that a path takes and no L line has, since a haplotype must be in the language.
/// Returns their number.
fn add_links_of_paths(graph: &mut GfaGraph) -> u64 {
    let missing_in = |steps: &[Side]| {
        let links = steps.windows(2).map(|pair| Link { from: pair[0], to: pair[1] });
        let missing = links.filter(|link| !graph.has_link(link.from, link.to));
        missing.map(|link| link.min(link.on_other_strand())).collect::<HashSet<_>>()
    };
    // Each task also has the first step of the next, so that no link falls between two.
    let mut tasks: Vec<&[Side]> = Vec::new();
    for Route { steps, .. } in &graph.paths {
        let firsts = (0..steps.len()).step_by(STEPS_PER_TASK);
        tasks
            .extend(firsts.map(|first| &steps[first..steps.len().min(first + STEPS_PER_TASK + 1)]));
    }
    let mut missing: Vec<Link<Side>> = tasks.into_par_iter().flat_map_iter(missing_in).collect();
    missing.sort_unstable();
    missing.dedup();
    if !missing.is_empty() {
        graph.add_links(&missing);
    }
    missing.len() as u64
}
