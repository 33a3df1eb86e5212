//! The screens that are in use at one moment, and what they say of a read.

use std::ops::Range;

use wdfa_graph::{Base, Strand};

use super::table::{Bounds, Screen};

/// An automaton that has none of at least so many k-mers of a read is a *stranger* to it. The read is
/// hardly from there, even if it is clipped or has many errors.
const MIN_KMERS_FOR_STRANGERS: u32 = 5;

/// How to search all the automata of an index at one moment.
pub(crate) struct Screening<'a> {
    pub(crate) screens: Vec<&'a Screen>,
    /// The automata that no screen covers.
    pub(crate) others: Vec<usize>,
}

/// The fewest differences that a read can have in each automaton that a screen covers.
pub(crate) struct ReadScreening<'a>(Vec<ScreenedStrand<'a>>);

/// What one screen says of one strand of a read.
struct ScreenedStrand<'a> {
    screen: &'a Screen,
    strand: Strand,
    bounds: Bounds,
}

impl<'a> Screening<'a> {
    /// `bases` are the read's on the forward strand, and on the reverse one.
    pub(crate) fn of_read(&self, bases: [&[Base]; 2]) -> ReadScreening<'a> {
        let mut screened = Vec::new();
        for &screen in &self.screens {
            for (strand, bases) in Strand::BOTH.into_iter().zip(bases) {
                screened.push(ScreenedStrand { screen, strand, bounds: screen.bounds(bases) });
            }
        }
        ReadScreening(screened)
    }
}

impl ScreenedStrand<'_> {
    /// This is beyond any bound if the read has too few k-mers for an automaton to be a stranger.
    fn bound_of_strangers(&self) -> u32 {
        let bound = self.bounds.of_strangers();
        if bound >= MIN_KMERS_FOR_STRANGERS { bound } else { u32::MAX }
    }
}

impl ReadScreening<'_> {
    /// Whether no screen is in use.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The fewest differences that the read can have in an automaton that is a stranger to it.
    pub(crate) fn bound_of_strangers(&self) -> u32 {
        self.0.iter().map(ScreenedStrand::bound_of_strangers).fold(u32::MAX, u32::min)
    }

    /// As [`ReadScreening::each_track`], without the automata that are strangers to the read.
    pub(crate) fn each_likely_track(
        &self,
        differences: Range<u32>,
        mut report: impl FnMut(usize, Strand),
    ) {
        for screened @ ScreenedStrand { screen, strand, bounds } in &self.0 {
            let likely = differences.start..differences.end.min(screened.bound_of_strangers());
            screen.each_automaton_in(bounds, &likely, |automaton| report(automaton, *strand));
        }
    }

    /// Reports each automaton and strand whose fewest possible differences are among `differences`.
    pub(crate) fn each_track(
        &self,
        differences: Range<u32>,
        mut report: impl FnMut(usize, Strand),
    ) {
        for ScreenedStrand { screen, strand, bounds } in &self.0 {
            screen.each_automaton_in(bounds, &differences, |automaton| report(automaton, *strand));
        }
    }
}
