//! From the states that patterns reach to the places where they start.

use std::collections::BTreeSet;
use std::ops::Range;

use wdfa_automaton::Reach;
use wdfa_graph::{Base, ExactMatcher, Frame, FramePlace, Strand, WalkEnd};

use crate::automaton::{
    Automaton, ContigValue, Probe, STATES_PER_TURN, values_by_contig, values_of,
};
use crate::contig::Contig;
use crate::error::Error;

/// This many occurrences take their turns together.
const GROUP: usize = 256;

/// One strand of a pattern, in an automaton that has it.
pub(super) struct Occurrence<'a> {
    /// The pattern's index in its batch.
    pub(super) pattern: usize,
    pub(super) strand: Strand,
    /// The pattern's letters on that strand.
    pub(super) letters: &'a [u8],
    pub(super) automaton: &'a Automaton,
    pub(super) reach: Reach,
}

impl Occurrence<'_> {
    /// The number of states that the pattern reaches.
    pub(super) fn state_count(&self) -> u64 {
        let states = self.reach.spans().map(|span| self.automaton.dfa().states(span));
        states.map(|states| states.end - states.start).sum()
    }
}

/// Where a pattern starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PatternStart {
    /// The number of a contig, or of a sequence of the frame if there is one.
    pub(super) sequence: usize,
    /// From 1, or else a state of the minimum DFA.
    pub(super) position: u64,
    pub(super) strand: Strand,
}

/// The starts of a batch of patterns, as they are found.
pub(super) struct Locator<'a> {
    contigs: &'a [Contig],
    frame: Option<&'a Frame<'a>>,
    max_hits: usize,
    /// By pattern.
    starts: Vec<BTreeSet<PatternStart>>,
    bases: Vec<Base>,
    matcher: ExactMatcher,
}

/// Some states of one occurrence that are located together.
struct Turn<'a> {
    occurrence: &'a Occurrence<'a>,
    /// Their indexes among the probes of all the turns.
    states: Range<usize>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(
        contigs: &'a [Contig],
        frame: Option<&'a Frame<'a>>,
        pattern_count: usize,
        max_hits: usize,
    ) -> Self {
        let starts = vec![BTreeSet::new(); pattern_count];
        Self {
            contigs,
            frame,
            max_hits,
            starts,
            bases: Vec::new(),
            matcher: ExactMatcher::default(),
        }
    }

    /// The starts of each pattern.
    pub(super) fn locate(
        mut self,
        occurrences: &[Occurrence<'_>],
    ) -> Result<Vec<BTreeSet<PatternStart>>, Error> {
        for group in occurrences.chunks(GROUP) {
            self.locate_group(group)?;
        }
        Ok(self.starts)
    }

    /// The occurrences take turns, so that one with millions of states stops at the most hits.
    fn locate_group(&mut self, group: &[Occurrence<'_>]) -> Result<(), Error> {
        let mut unfinished = Vec::with_capacity(group.len());
        for occurrence in group {
            let probes = Probe::each_in(occurrence.automaton, &occurrence.reach);
            unfinished.push((occurrence, probes.peekable()));
        }
        loop {
            unfinished.retain_mut(|(occurrence, unlocated)| {
                self.starts[occurrence.pattern].len() < self.max_hits && unlocated.peek().is_some()
            });
            if unfinished.is_empty() {
                return Ok(());
            }
            let mut probes = Vec::new();
            let mut turns = Vec::new();
            for (occurrence, unlocated) in &mut unfinished {
                let before = probes.len();
                probes.extend(unlocated.take(STATES_PER_TURN));
                turns.push(Turn { occurrence, states: before..probes.len() });
            }
            let values = values_of(&probes)?;
            for Turn { occurrence, states } in turns {
                let by_contig = values_by_contig(&probes[states.clone()], &values[states])?;
                for in_contig in by_contig.chunk_by(|a, b| a.contig == b.contig) {
                    self.add_starts(occurrence, in_contig)?;
                }
            }
        }
    }

    /// Adds the starts that some sample values of one contig stand for, while there is room.
    fn add_starts(
        &mut self,
        occurrence: &Occurrence<'_>,
        values: &[ContigValue],
    ) -> Result<(), Error> {
        let contig = values[0].contig;
        let &Occurrence { pattern, strand, letters, automaton, .. } = occurrence;
        let starts = &mut self.starts[pattern];
        let mut add = |start: PatternStart| {
            if starts.len() < self.max_hits {
                starts.insert(start);
            }
        };
        let on_contig = |position: u64| PatternStart { sequence: contig, position, strand };
        let values = values.iter().map(|in_contig| in_contig.value);

        if !self.contigs[contig].has_reference() && self.frame.is_none() {
            let samples = automaton.samples().ok_or(Error::NoSamples)?;
            let pattern_len = letters.len() as u64;
            for value in values {
                add(on_contig(samples.estimate_place(value, pattern_len, automaton.direction())));
            }
            return Ok(());
        }

        let graph = self.contigs[contig].graph()?;
        self.bases.clear();
        self.bases.extend(letters.iter().map(|&letter| Base::of(letter)));
        let stops = values.flat_map(|value| graph.positions_of(value));
        let Some(frame) = self.frame else {
            self.matcher.each_match(graph, &self.bases, stops, |first, _| {
                graph.layout().on_contig(first).map(on_contig).into_iter().for_each(&mut add);
            });
            return Ok(());
        };
        let mut ends = Vec::new();
        // A pattern starts where its reverse complement ends.
        self.matcher.each_match(graph, &self.bases, stops, |first, last| {
            ends.push(if strand == Strand::Forward {
                WalkEnd::First(first)
            } else {
                WalkEnd::Last(last)
            });
        });
        for end in ends {
            self.matcher.each_place(graph, frame, &self.bases, end, |place| {
                let FramePlace { sequence, position, strand, .. } = place;
                add(PatternStart { sequence, position, strand });
            });
        }
        Ok(())
    }
}
