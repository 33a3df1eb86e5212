//! Adds the P and W lines to a graph, and checks them against its segments and links.

use hashbrown::HashSet;
use wdfa_graph::Side;
use wdfa_io::{Cause, InputError};

use super::graph::{GfaGraph, Route};
use super::rules::RuleExpander;
use super::{Link, steps};
use crate::names::{counted, list_some, path_name};

/// A P or W line whose steps are still the sides of names.
pub(super) struct UnresolvedPath {
    pub(super) route: Route,
    /// The end coordinate that a W line states.
    pub(super) stated_end: Option<u64>,
    /// The lengths in a P line's field of overlaps. The list is empty if all overlaps are blunt.
    pub(super) listed_lens: Vec<u64>,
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
    let mut with_wrong_len = Vec::new();
    for UnresolvedPath { mut route, stated_end, listed_lens, line } in paths {
        let at_line = |cause| InputError::new(file, Some(line), cause);
        route.steps = expander.expand(&route.steps).map_err(at_line)?;
        check_listed_lens(graph, &route.steps, &listed_lens).map_err(at_line)?;
        with_listed_lens += u64::from(!listed_lens.is_empty());
        let len: u64 = route.steps.iter().map(|&side| graph.bases(side).len() as u64).sum();
        if stated_end.is_some_and(|end| end.checked_sub(route.start) != Some(len)) {
            with_wrong_len.push(path_name(&route.name).into_owned());
        }
        graph.paths.push(route);
    }

    if with_listed_lens > 0 {
        let paths = counted(with_listed_lens, "P line");
        notes.push(format!("{file}: read the overlaps of {paths} as the lengths of the steps"));
    }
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

/// Refuses the `listed_lens` of a path, unless they are the lengths of its steps. Older releases of
/// vg and odgi list those where the overlaps belong.
///
/// Real overlaps are one fewer than the steps, and shorter than they are. vg may list less for the
/// first and the last step, where a path takes only a part of the segment. That is accepted only if
/// L lines join all the steps, and so say that they do not overlap.
fn check_listed_lens(graph: &GfaGraph, sides: &[Side], listed_lens: &[u64]) -> Result<(), Cause> {
    let is_linked = |pair: &[Side]| graph.successors(pair[0]).any(|next| next == pair[1]);
    let may_be_partial = listed_lens.len() == sides.len() && sides.windows(2).all(is_linked);
    for (number, &listed) in listed_lens.iter().enumerate() {
        let step_len = sides.get(number).map(|&side| graph.bases(side).len() as u64);
        let is_outer = number == 0 || number + 1 == sides.len();
        let may_be_shorter = may_be_partial && is_outer;
        let fits = |step_len: u64| listed == step_len || (may_be_shorter && listed < step_len);
        if !step_len.is_some_and(fits) {
            return Err(steps::unsupported_overlap(format!("{listed}M").as_bytes()));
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
    let mut missing = HashSet::new();
    for step in graph.paths.iter().flat_map(|path| path.steps.windows(2)) {
        let link = Link { from: step[0], to: step[1] };
        if graph.links.binary_search(&link).is_err() {
            missing.insert(link.min(link.on_other_strand()));
        }
    }
    graph.links.extend(missing.iter().flat_map(|&link| [link, link.on_other_strand()]));
    graph.links.sort();
    graph.links.dedup();
    missing.len() as u64
}
