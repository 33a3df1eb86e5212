//! A graph whose lines may still name what later lines define.

use hashbrown::{HashMap, HashSet};
use wdfa_automaton::MAX_STATES;
use wdfa_io::{Cause, InputError, quote};

use super::graph::{Graph, Route, Segment, Side, is_forward, segment_of};
use super::{Link, steps};
use crate::names::{counted, decode};

/// So many names leave a bit of a side for the direction.
const MAX_NAMES: usize = 1 << 31;
/// Rules within rules may stand for this many steps and rules in all. A small file could ask for any.
const MAX_EXPANDED: u64 = 1 << 30;

/// Here a side is of a name, which may turn out to be a rule's.
#[derive(Default)]
pub(super) struct Draft {
    numbers: HashMap<Vec<u8>, u32>,
    /// In order of first mention.
    entries: Vec<Entry>,
    pub(super) links: Vec<Link>,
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
    Segment(Vec<u8>),
    /// The steps that it stands for.
    Rule(Vec<Side>),
}

pub(super) struct DraftPath {
    pub(super) route: Route,
    /// What stands in place of its overlaps, unless those are all zero.
    pub(super) listed_lens: Vec<u64>,
    pub(super) line: u64,
}

/// What a name has turned out to be.
enum Meaning {
    /// Its forward side in the finished graph.
    Segment(Side),
    Rule(Vec<Side>),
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
        Ok(2 * *number)
    }

    pub(super) fn define(
        &mut self,
        name: &[u8],
        definition: Definition,
        line: u64,
    ) -> Result<Side, Cause> {
        let side = self.mention(name, line)?;
        let entry = &mut self.entries[segment_of(side)];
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
                Some(Definition::Segment(letters)) => {
                    meanings.push(Meaning::Segment(graph.side_count() as Side));
                    graph.segments.push(Segment { name, letters });
                }
                Some(Definition::Rule(steps)) => meanings.push(Meaning::Rule(steps)),
                None => {
                    let message = format!("the segment {} has no S line", quote(name.as_bytes()));
                    return Err(error(Some(line), Cause::Invalid(message)));
                }
            }
        }
        check_segments(&graph).map_err(|cause| error(None, cause))?;

        let mut expander = Expander { meanings, expanded: 0 };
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
        for DraftPath { mut route, listed_lens, line } in self.paths {
            let at_line = |cause| error(Some(line), cause);
            route.steps = expander.expand(&route.steps).map_err(at_line)?;
            check_listed_lens(&graph, &route.steps, &listed_lens).map_err(at_line)?;
            with_lens += u64::from(!listed_lens.is_empty());
            graph.paths.push(route);
        }

        if with_lens > 0 {
            let paths = counted(with_lens, "P line");
            notes.push(format!("{file}: read the overlaps of {paths} as the lengths of the steps"));
        }
        if let added @ 1.. = add_links_of_paths(&mut graph) {
            let links = counted(added, "link");
            notes.push(format!("{file}: added {links} that a path takes and no L line has"));
        }
        Ok(graph)
    }
}

fn check_segments(graph: &Graph) -> Result<(), Cause> {
    match graph.segments.iter().map(|segment| segment.letters.len() as u64).sum() {
        0 => Err(Cause::Invalid("it has no segment".into())),
        MAX_STATES.. => Err(Cause::TooLarge(format!("it has more than {MAX_STATES} bases"))),
        _ => Ok(()),
    }
}

/// Older vg and odgi list each step's own length where the overlaps belong.
///
/// Real overlaps are one fewer than the steps, and shorter than they are. vg may list less for the
/// first and the last step, where a path takes only a part of the segment.
fn check_listed_lens(graph: &Graph, sides: &[Side], listed_lens: &[u64]) -> Result<(), Cause> {
    let has_one_for_each = listed_lens.len() == sides.len();
    for (number, &listed) in listed_lens.iter().enumerate() {
        let own = sides.get(number).map(|&side| graph.letters(side).len() as u64);
        let is_outer = has_one_for_each && (number == 0 || number + 1 == sides.len());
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

/// Turns the sides of names into those of segments.
struct Expander {
    meanings: Vec<Meaning>,
    /// The steps that rules have stood for so far.
    expanded: u64,
}

impl Expander {
    fn link(&self, from: Side, to: Side) -> Result<Link, Cause> {
        let of_segment = |side: Side| match self.meanings[segment_of(side)] {
            Meaning::Segment(forward) => Ok(forward + side % 2),
            Meaning::Rule(_) => Err(Cause::Invalid("an L line names the rule of a Q line".into())),
        };
        Ok(Link { from: of_segment(from)?, to: of_segment(to)? })
    }

    fn expand(&mut self, steps: &[Side]) -> Result<Vec<Side>, Cause> {
        /// A step, and the number of rules that it stands within.
        struct Open {
            side: Side,
            depth: usize,
        }
        let mut sides = Vec::with_capacity(steps.len());
        // The next step is on top.
        let mut stack: Vec<Open> =
            steps.iter().rev().map(|&side| Open { side, depth: 0 }).collect();
        while let Some(Open { side, depth }) = stack.pop() {
            let rule = match &self.meanings[segment_of(side)] {
                Meaning::Segment(forward) => {
                    sides.push(forward + side % 2);
                    continue;
                }
                Meaning::Rule(rule) => rule,
            };
            if rule.is_empty() || depth >= self.meanings.len() {
                return Err(Cause::Invalid("a rule of a Q line is empty, or names itself".into()));
            }
            self.expanded += rule.len() as u64;
            if self.expanded > MAX_EXPANDED {
                let limit = format!("its Q lines stand for more than {MAX_EXPANDED} steps");
                return Err(Cause::TooLarge(limit));
            }
            let within = |side: Side| Open { side, depth: depth + 1 };
            if is_forward(side) {
                stack.extend(rule.iter().rev().map(|&side| within(side)));
            } else {
                stack.extend(rule.iter().map(|&side| within(side ^ 1)));
            }
        }
        Ok(sides)
    }
}
