//! A graph as its lines give it, in which a line may use a name that a later line defines.

use wdfa_automaton::MAX_STATES;
use wdfa_graph::Side;
use wdfa_io::{Cause, InputError, quote};

use super::Link;
use super::graph::{GfaGraph, Mark, Route};
use super::irregularities::Irregularities;
use super::mention::{Mention, NameTable, Texts};
use super::overlaps::{self, OverlappingLink};
use super::parser::{Block, Record};
use super::paths::{PathHead, UnresolvedPath, add_paths};
use super::rules::{Rule, RuleExpander};
use super::segments::Segments;
use crate::names::decode;

/// The most names in a file. A [`Side`] has 31 bits for the number.
const MAX_NAMES: usize = 1 << 31;

/// The lines that have been read so far.
///
/// Here [`Side::segment`] is the number of a *name*, which may turn out to be that of a segment or
/// of a rule. Names are numbered in order of first mention. [`UnresolvedGraph::finish`] converts the
/// sides to those of segments.
#[derive(Default)]
pub(super) struct UnresolvedGraph {
    names: NameTable,
    /// By name.
    definitions: Vec<Option<Definition>>,
    /// The names that were used before any line defined them, each with the line of that use.
    early_uses: Vec<(u32, u64)>,
    /// In the order of the S lines.
    segments: Segments,
    rules: Vec<Rule>,
    /// The blunt links.
    links: Vec<Link<Side>>,
    overlapping: Vec<OverlappingLink>,
    marked: Vec<(Side, Mark)>,
    copied_steps: Vec<(Side, String)>,
    paths: Vec<UnresolvedPath>,
    stable: Vec<Route>,
    irregularities: Irregularities,
}

/// The meaning that a line gives to a name.
#[derive(Clone, Copy)]
enum Definition {
    /// An S line, with the number of S lines before it.
    Segment(u32),
    /// A Q line.
    Rule,
}

/// The line whose record is being added.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u64,
    /// The names of the line's block.
    texts: &'a Texts,
}

impl UnresolvedGraph {
    /// Adds the next lines of `file`, and fails at the first that is wrong.
    pub(super) fn add_block(&mut self, block: Block, file: &str) -> Result<(), InputError> {
        let mut segment_count = self.segments.len() as u32;
        for (number, record) in block.records {
            let line = Line { number, texts: &block.texts };
            let added = self.add_record(record, line, &mut segment_count);
            added.map_err(|cause| InputError::new(file, Some(number), cause))?;
        }
        self.segments.append(&block.segments);
        self.irregularities.append(block.irregularities);
        block.failure.map_or(Ok(()), Err)
    }

    /// Adds one record. `segment_count` counts the S lines so far.
    #[inline]
    fn add_record(
        &mut self,
        record: Record,
        line: Line<'_>,
        segment_count: &mut u32,
    ) -> Result<(), Cause> {
        match record {
            Record::Segment(name) => {
                self.define(name, Definition::Segment(*segment_count), line)?;
                *segment_count += 1;
            }
            Record::Link(Link { from, to }) => {
                let link = Link { from: self.side(from, line)?, to: self.side(to, line)? };
                self.links.push(link);
            }
            Record::Overlap(overlap) => {
                let (Link { from, to }, len) = *overlap;
                let link = Link { from: self.side(from, line)?, to: self.side(to, line)? };
                self.overlapping.push(OverlappingLink { link, len, line: line.number });
            }
            Record::Marked(segment, mark) => {
                let side = self.side(segment, line)?;
                self.marked.push((side, mark));
            }
            Record::Copy(copy) => {
                let (segment, step) = *copy;
                let side = self.side(segment, line)?;
                self.copied_steps.push((side, step));
            }
            Record::Path(path) => {
                let (head, steps) = *path;
                let steps = self.sides(steps, line)?;
                self.paths.push(UnresolvedPath { head, steps, line: line.number });
            }
            Record::Stable(stable) => {
                let (PathHead { name, start, .. }, segment) = *stable;
                let steps = vec![self.side(segment, line)?];
                self.stable.push(Route { name, start, steps });
            }
            Record::Rule(rule) => {
                let (name, steps) = *rule;
                let steps = self.sides(steps, line)?;
                let name = self.define(name, Definition::Rule, line)?;
                self.rules.push(Rule { name, steps });
            }
        }
        Ok(())
    }

    /// The number of a name, and whether the name is new.
    #[inline]
    fn number(&mut self, name: Mention, line: Line<'_>) -> Result<(usize, bool), Cause> {
        let count = self.definitions.len();
        if count == MAX_NAMES {
            return Err(too_many_names());
        }
        let number = self.names.number(name, line.texts, count as u32) as usize;
        if number == count {
            self.definitions.push(None);
        }
        Ok((number, number == count))
    }

    /// The side of a step, whose name need not have been defined yet.
    #[inline(always)]
    fn side(&mut self, step: Mention, line: Line<'_>) -> Result<Side, Cause> {
        match self.names.known_number(step) {
            Some(number) => Ok(Side::new(number as usize, step.strand())),
            None => self.side_of_any_name(step, line),
        }
    }

    fn side_of_any_name(&mut self, step: Mention, line: Line<'_>) -> Result<Side, Cause> {
        let (number, is_new) = self.number(step, line)?;
        if is_new {
            self.early_uses.push((number as u32, line.number));
        }
        Ok(Side::new(number, step.strand()))
    }

    fn sides(&mut self, steps: Vec<Mention>, line: Line<'_>) -> Result<Vec<Side>, Cause> {
        // The sides take the place of the mentions, with no new memory.
        steps.into_iter().map(|step| self.side(step, line)).collect()
    }

    /// Defines `name`, and returns its number. A second definition is an error.
    fn define(
        &mut self,
        name: Mention,
        definition: Definition,
        line: Line<'_>,
    ) -> Result<usize, Cause> {
        let (number, _) = self.number(name, line)?;
        if self.definitions[number].replace(definition).is_some() {
            let name = quote(&name.spelling(line.texts));
            return Err(Cause::Invalid(format!("a second segment is named {name}")));
        }
        Ok(number)
    }

    /// Resolves the names, expands the rules and checks the paths. It appends to `notes` what was
    /// corrected.
    pub(super) fn finish(
        self,
        file: &str,
        notes: &mut Vec<String>,
    ) -> Result<GfaGraph, InputError> {
        notes.extend(self.irregularities.notes(file));
        let is_undefined = |&&(name, _): &&(u32, u64)| self.definitions[name as usize].is_none();
        if let Some(&(name, line)) = self.early_uses.iter().find(is_undefined) {
            let name = decode(&self.names.spelling(name));
            let message = format!("the segment {} has no S line", quote(name.as_bytes()));
            return Err(InputError::new(file, Some(line), Cause::Invalid(message)));
        }
        drop((self.names, self.early_uses));

        let in_file = |cause: Cause| InputError::new(file, None, cause);
        check_segments(&self.segments).map_err(in_file)?;
        let order = self.definitions.iter().filter_map(|&definition| match definition? {
            Definition::Segment(segment) => Some(segment as usize),
            Definition::Rule => None,
        });
        let segments = self.segments.in_order(order);

        let mut expander =
            RuleExpander::new(self.definitions.len(), self.rules).map_err(in_file)?;
        let mut links = self.links;
        let mut overlapping = self.overlapping;
        let all_links = links.iter_mut().chain(overlapping.iter_mut().map(|own| &mut own.link));
        expander.resolve_links(all_links).map_err(in_file)?;
        let mut graph = GfaGraph::new(segments, links);
        overlaps::add_links(&mut graph, &overlapping, file)?;
        for (side, mark) in self.marked {
            graph.marked.push((expander.expand(vec![side]).map_err(in_file)?[0], mark));
        }
        for (side, step) in self.copied_steps {
            let copy = expander.expand(vec![side]).map_err(in_file)?[0];
            graph.copied_steps.insert(copy.segment(), step);
        }
        for mut route in self.stable {
            route.steps = expander.expand(route.steps).map_err(in_file)?;
            graph.stable.push(route);
        }
        add_paths(&mut graph, self.paths, &mut expander, file, notes)?;
        Ok(graph)
    }
}

#[cold]
fn too_many_names() -> Cause {
    Cause::TooLarge(format!("it has more than {MAX_NAMES} segments"))
}

/// Refuses a graph with no bases, or with too many for an automaton.
fn check_segments(segments: &Segments) -> Result<(), Cause> {
    match segments.base_count() {
        0 => Err(Cause::Invalid("it has no segment".into())),
        MAX_STATES.. => Err(Cause::TooLarge(format!("it has more than {MAX_STATES} bases"))),
        _ => Ok(()),
    }
}
