//! From the states that patterns reach to the places where they start.

use std::collections::BTreeSet;

use crate::bases::{Base, N, base_or};
use crate::frame::Spot;
use crate::graph::{Direction, Graph, Layout, Query, Walker};
use crate::locate::{STATES_PER_TURN, values_of};
use crate::{Contig, Error, Frame, Matches, Strand};

/// This many occurrences take their turns together.
const GROUP: usize = 256;

/// One strand of a pattern, in a contig that has it.
pub(crate) struct Occurrence<'a> {
    /// The pattern's index in its batch.
    pub(crate) pattern: usize,
    pub(crate) strand: Strand,
    /// Those of this strand.
    pub(crate) letters: &'a [u8],
    pub(crate) contig: &'a Contig,
    pub(crate) contig_number: usize,
    pub(crate) matches: Matches,
}

/// Where a pattern starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    /// The number of a contig, or of a sequence of the frame if there is one.
    pub(crate) sequence: usize,
    /// From 1, or else a state of the minimum DFA.
    pub(crate) position: u64,
    pub(crate) strand: Strand,
}

/// The places of a batch of patterns, as they are found.
pub(crate) struct Locator<'a> {
    frame: Option<&'a Frame<'a>>,
    max_hits: usize,
    /// By pattern.
    places: Vec<BTreeSet<Place>>,
    bases: Vec<Base>,
    query: Query,
    walker: Walker,
}

/// Some states of one occurrence that are located together.
struct Turn<'a> {
    occurrence: &'a Occurrence<'a>,
    states: usize,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(patterns: usize, max_hits: usize, frame: Option<&'a Frame<'a>>) -> Self {
        Self {
            frame,
            max_hits,
            places: vec![BTreeSet::new(); patterns],
            bases: Vec::new(),
            query: Query::default(),
            walker: Walker::default(),
        }
    }

    /// The places of each pattern.
    pub(crate) fn find(
        mut self,
        occurrences: &[Occurrence<'_>],
    ) -> Result<Vec<BTreeSet<Place>>, Error> {
        for group in occurrences.chunks(GROUP) {
            self.find_group(group)?;
        }
        Ok(self.places)
    }

    fn find_group(&mut self, group: &[Occurrence<'_>]) -> Result<(), Error> {
        let mut unfinished: Vec<_> =
            group.iter().map(|own| (own, own.contig.probes(own.matches.span).peekable())).collect();
        loop {
            unfinished.retain_mut(|(occurrence, unlocated)| {
                self.places[occurrence.pattern].len() < self.max_hits && unlocated.peek().is_some()
            });
            if unfinished.is_empty() {
                return Ok(());
            }
            let mut probes = Vec::new();
            let mut turns = Vec::new();
            for (occurrence, unlocated) in &mut unfinished {
                let before = probes.len();
                probes.extend(unlocated.take(STATES_PER_TURN));
                turns.push(Turn { occurrence, states: probes.len() - before });
            }
            let mut values = values_of(&probes)?;
            let mut unchecked = &mut values[..];
            for Turn { occurrence, states } in turns {
                let (own_values, rest) = unchecked.split_at_mut(states);
                self.add_places(occurrence, own_values)?;
                unchecked = rest;
            }
        }
    }

    /// Adds the places that the states with these sample values stand for, while there is room.
    fn add_places(&mut self, occurrence: &Occurrence<'_>, values: &mut [u32]) -> Result<(), Error> {
        let &Occurrence { pattern, strand, letters, contig, contig_number, .. } = occurrence;
        let places = &mut self.places[pattern];
        let mut add = |place: Place| {
            if places.len() < self.max_hits {
                places.insert(place);
            }
        };
        let on_contig = |position: u64| Place { sequence: contig_number, position, strand };
        if !contig.has_reference() && self.frame.is_none() {
            for &value in &*values {
                add(on_contig(contig.estimate_place(value, letters.len() as u64)));
            }
            return Ok(());
        }

        let graph = contig.open_graph()?;
        self.bases.clear();
        self.bases.extend(letters.iter().map(|&letter| base_or(letter, N)));
        self.query.fill(&self.bases, graph.direction.opposite());
        each_walk(graph, &self.query, values, &mut self.walker, |Walk { first, last }| {
            match (&graph.layout, self.frame) {
                (Layout::Reference(edits), _) => {
                    add(on_contig(edits.position(edits.coordinate(first))))
                }
                (Layout::Graph(_), None) => {}
                (Layout::Graph(_), Some(frame)) => {
                    // A pattern starts where its reverse complement ends.
                    let start = if strand == Strand::Forward { first } else { last };
                    frame.each_spot(start, strand, |Spot { sequence, position, strand }| {
                        add(Place { sequence: sequence as usize, position, strand });
                    });
                }
            }
        });
        Ok(())
    }
}

/// The first and last letter of a walk, as the text numbers them.
struct Walk {
    first: u32,
    last: u32,
}

/// Reports the walks that spell `query` and lead to states with these sample values.
fn each_walk(
    graph: &Graph,
    query: &Query,
    values: &mut [u32],
    walker: &mut Walker,
    mut report: impl FnMut(Walk),
) {
    // The automaton tells where it stopped reading, so the walk goes back from there.
    let direction = graph.direction.opposite();
    let view = graph.view(direction);
    // Copies of one class have the same value.
    values.sort_unstable();
    let distinct = values.chunk_by(|a, b| a == b).map(|same| same[0]);
    for letter in distinct.flat_map(|value| graph.letters_of(value)) {
        let origin = view.mirror(letter);
        walker.each_exact_end(&view, query, origin, |end| {
            report(match direction {
                Direction::Forward => Walk { first: origin, last: end },
                Direction::Backward => {
                    Walk { first: view.in_text(end), last: view.in_text(origin) }
                }
            });
        });
    }
}
