//! A graph whose lines may still name what later lines define.

use hashbrown::{HashMap, HashSet};
use wdfa_automaton::MAX_STATES;
use wdfa_graph::{Base, Side, Strand};
use wdfa_io::{Cause, InputError, quote};

use super::graph::{Graph, Route, Segment};
use super::rules::{Expander, Meaning};
use super::{Link, steps};
use crate::names::{counted, decode, list_some, path_name};

/// So many names leave a bit of a side for the direction.
const MAX_NAMES: usize = 1 << 31;

/// Here a side is of a name, which may turn out to be a rule's.
#[derive(Default)]
pub(super) struct Draft {
    numbers: HashMap<Vec<u8>, u32>,
    /// In order of first mention.
    entries: Vec<Entry>,
    pub(super) links: Vec<Link<Side>>,
    pub(super) paths: Vec<DraftPath>,
    pub(super) stable: Vec<Route>,
}

struct Entry {
    name: String,
    /// Where it is defined, or else where it was first named.
    line: u64,
    definition: Option<Definition>,
}

pub(super) enum Definition {
    /// Its letters.
    Segment(Vec<Base>),
    /// The steps that it stands for.
    Rule(Vec<Side>),
}

pub(super) struct DraftPath {
    pub(super) route: Route,
    /// The coordinate at which a W line says that it ends.
    pub(super) stated_end: Option<u64>,
    /// What stands in place of its overlaps, unless those are all zero.
    pub(super) listed_lens: Vec<u64>,
    pub(super) line: u64,
}

impl Draft {
    /// The forward side of a name.
    pub(super) fn mention(&mut self, name: &[u8], line: u64) -> Result<Side, Cause> {
        if self.entries.len() == MAX_NAMES {
            return Err(Cause::TooLarge(format!("it has more than {MAX_NAMES} segments")));
        }
        let number = self.numbers.entry_ref(name).or_insert_with(|| {
            self.entries.push(Entry { name: decode(name), line, definition: None });
            self.entries.len() as u32 - 1
        });
        Ok(Side::new(*number as usize, Strand::Forward))
    }

    pub(super) fn define(
        &mut self,
        name: &[u8],
        definition: Definition,
        line: u64,
    ) -> Result<Side, Cause> {
        let side = self.mention(name, line)?;
        let entry = &mut self.entries[side.segment()];
        entry.line = line;
        match entry.definition.replace(definition) {
            Some(_) => Err(Cause::Invalid(format!("a second segment is named {}", quote(name)))),
            None => Ok(side),
        }
    }

    pub(super) fn finish(self, file: &str, notes: &mut Vec<String>) -> Result<Graph, InputError> {
        let error = |line: Option<u64>, cause: Cause| InputError::new(file, line, cause);
        let mut graph = Graph::default();
        let mut meanings = Vec::with_capacity(self.entries.len());
        for Entry { name, line, definition } in self.entries {
            match definition {
                Some(Definition::Segment(bases)) => {
                    meanings.push(Meaning::Segment(graph.segments.len()));
                    graph.segments.push(Segment { name, bases });
                }
                Some(Definition::Rule(steps)) => meanings.push(Meaning::Rule(steps)),
                None => {
                    let message = format!("the segment {} has no S line", quote(name.as_bytes()));
                    return Err(error(Some(line), Cause::Invalid(message)));
                }
            }
        }
        check_segments(&graph).map_err(|cause| error(None, cause))?;

        let mut expander = Expander::new(meanings).map_err(|cause| error(None, cause))?;
        for Link { from, to } in self.links {
            let link = expander.link(from, to).map_err(|cause| error(None, cause))?;
            graph.links.extend([link, link.on_other_strand()]);
        }
        graph.links.sort_unstable();
        graph.links.dedup();
        for mut route in self.stable {
            route.steps = expander.expand(&route.steps).map_err(|cause| error(None, cause))?;
            graph.stable.push(route);
        }
        let mut with_lens = 0;
        let mut with_wrong_len = Vec::new();
        for DraftPath { mut route, stated_end, listed_lens, line } in self.paths {
            let at_line = |cause| error(Some(line), cause);
            route.steps = expander.expand(&route.steps).map_err(at_line)?;
            check_listed_lens(&graph, &route.steps, &listed_lens).map_err(at_line)?;
            with_lens += u64::from(!listed_lens.is_empty());
            let len: u64 = route.steps.iter().map(|&side| graph.bases(side).len() as u64).sum();
            if stated_end.is_some_and(|end| end.checked_sub(route.start) != Some(len)) {
                with_wrong_len.push(path_name(&route.name).into_owned());
            }
            graph.paths.push(route);
        }

        if with_lens > 0 {
            let paths = counted(with_lens, "P line");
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
        notes.extend(note_on_repeated_names(&graph, file));
        if let added @ 1.. = add_links_of_paths(&mut graph) {
            let links = counted(added, "link");
            notes.push(format!("{file}: added {links} that a path takes and no L line has"));
        }
        Ok(graph)
    }
}

fn check_segments(graph: &Graph) -> Result<(), Cause> {
    match graph.segments.iter().map(|segment| segment.bases.len() as u64).sum() {
        0 => Err(Cause::Invalid("it has no segment".into())),
        MAX_STATES.. => Err(Cause::TooLarge(format!("it has more than {MAX_STATES} bases"))),
        _ => Ok(()),
    }
}

fn note_on_repeated_names(graph: &Graph, file: &str) -> Option<String> {
    let mut seen = HashSet::new();
    let repeats = graph.paths.iter().filter(|path| !seen.insert((&path.name, path.start)));
    let names: Vec<_> = repeats.map(|path| path_name(&path.name)).collect();
    let paths = counted(names.len() as u64, "path");
    let note = format!("{file}: {paths} with the name of an earlier one, and so with its places");
    (!names.is_empty()).then(|| format!("{note}: {}", list_some(&names)))
}

/// Older vg and odgi list each step's own length where the overlaps belong.
///
/// Real overlaps are one fewer than the steps, and shorter than they are. vg may list less for the
/// first and the last step, where a path takes only a part of the segment. Then L lines must
/// say that the steps do not overlap.
fn check_listed_lens(graph: &Graph, sides: &[Side], listed_lens: &[u64]) -> Result<(), Cause> {
    let is_linked = |pair: &[Side]| graph.successors(pair[0]).any(|next| next == pair[1]);
    let may_be_partial = listed_lens.len() == sides.len() && sides.windows(2).all(is_linked);
    for (number, &listed) in listed_lens.iter().enumerate() {
        let own = sides.get(number).map(|&side| graph.bases(side).len() as u64);
        let is_outer = may_be_partial && (number == 0 || number + 1 == sides.len());
        if !own.is_some_and(|own| listed == own || (is_outer && listed < own)) {
            return Err(steps::overlap_refusal(format!("{listed}M").as_bytes()));
        }
    }
    Ok(())
}

/// A haplotype must be in the language even where the file leaves its links out. Returns how many.
fn add_links_of_paths(graph: &mut Graph) -> u64 {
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
