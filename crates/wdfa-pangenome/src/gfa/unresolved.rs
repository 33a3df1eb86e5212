//! A graph as its lines give it, in which a line may use a name that a later line defines.

use hashbrown::HashMap;
use wdfa_automaton::MAX_STATES;
use wdfa_graph::{Base, Side, Strand};
use wdfa_io::{Cause, InputError, quote};

use super::Link;
use super::graph::{GfaGraph, Route, Segment};
use super::paths::{UnresolvedPath, add_paths};
use super::rules::{Referent, RuleExpander};
use crate::names::decode;

/// The most names in a file. A [`Side`] has 31 bits for the number.
const MAX_NAMES: usize = 1 << 31;

/// The lines that have been read so far.
///
/// Here [`Side::segment`] is the number of a *name*, which may turn out to be that of a segment or
/// of a rule. [`UnresolvedGraph::finish`] converts the sides to those of segments.
#[derive(Default)]
pub(super) struct UnresolvedGraph {
    /// The index of each name in `entries`.
    numbers: HashMap<Vec<u8>, u32>,
    /// The names, in order of first mention.
    entries: Vec<NameEntry>,
    pub(super) links: Vec<Link<Side>>,
    pub(super) paths: Vec<UnresolvedPath>,
    pub(super) stable: Vec<Route>,
}

struct NameEntry {
    name: String,
    /// The line that defines the name, or else the first line that uses it.
    line: u64,
    definition: Option<Definition>,
}

/// The meaning that a line gives to a name.
pub(super) enum Definition {
    /// An S line, with its bases.
    Segment(Vec<Base>),
    /// A Q line, with the steps that the name stands for.
    Rule(Vec<Side>),
}

impl UnresolvedGraph {
    /// The forward side of `name`. A name that is new gets the next number.
    pub(super) fn mention(&mut self, name: &[u8], line: u64) -> Result<Side, Cause> {
        if self.entries.len() == MAX_NAMES {
            return Err(Cause::TooLarge(format!("it has more than {MAX_NAMES} segments")));
        }
        let number = self.numbers.entry_ref(name).or_insert_with(|| {
            self.entries.push(NameEntry { name: decode(name), line, definition: None });
            self.entries.len() as u32 - 1
        });
        Ok(Side::new(*number as usize, Strand::Forward))
    }

    /// Defines `name`, and returns its forward side. A second definition is an error.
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

    /// Resolves the names, expands the rules and checks the paths. It appends to `notes` what was
    /// corrected.
    pub(super) fn finish(
        self,
        file: &str,
        notes: &mut Vec<String>,
    ) -> Result<GfaGraph, InputError> {
        let error = |line: Option<u64>, cause: Cause| InputError::new(file, line, cause);
        let mut graph = GfaGraph::default();
        let mut referents = Vec::with_capacity(self.entries.len());
        for NameEntry { name, line, definition } in self.entries {
            match definition {
                Some(Definition::Segment(bases)) => {
                    referents.push(Referent::Segment(graph.segments.len()));
                    graph.segments.push(Segment { name, bases });
                }
                Some(Definition::Rule(steps)) => referents.push(Referent::Rule(steps)),
                None => {
                    let message = format!("the segment {} has no S line", quote(name.as_bytes()));
                    return Err(error(Some(line), Cause::Invalid(message)));
                }
            }
        }
        check_segments(&graph).map_err(|cause| error(None, cause))?;

        let mut expander = RuleExpander::new(referents).map_err(|cause| error(None, cause))?;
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
        add_paths(&mut graph, self.paths, &mut expander, file, notes)?;
        Ok(graph)
    }
}

/// Refuses a graph with no bases, or with too many for an automaton.
fn check_segments(graph: &GfaGraph) -> Result<(), Cause> {
    let base_count: u64 = graph.segments.iter().map(|segment| segment.bases.len() as u64).sum();
    match base_count {
        0 => Err(Cause::Invalid("it has no segment".into())),
        MAX_STATES.. => Err(Cause::TooLarge(format!("it has more than {MAX_STATES} bases"))),
        _ => Ok(()),
    }
}
