//! Searching for many patterns at once.

use multiversion::multiversion;
use wdfa_automaton::{Letter, Reach, WheelerDfa};

use super::lanes::{self, Lane};
use super::steps::Automaton;

/// A pattern to look for in one automaton.
#[derive(Clone, Copy)]
pub(crate) struct PatternSearch<'a> {
    pub(crate) automaton: &'a Automaton,
    pub(crate) pattern: &'a [u8],
}

struct PatternLane<'a> {
    dfa: &'a WheelerDfa,
    letters: &'a [Letter; 256],
    reach: Reach,
    unread: &'a [u8],
    /// The search's index among all.
    search: usize,
}

/// The states that each search reaches.
pub(crate) fn find_all(searches: &[PatternSearch<'_>]) -> Vec<Reach> {
    // Letters that are not single bytes must be parsed, and gain little from lanes.
    let unless_in_lane = |&PatternSearch { automaton, pattern }: &PatternSearch<'_>| match automaton
        .byte_letters()
    {
        Some(_) => Reach::EMPTY,
        None => automaton.read(automaton.start(), pattern),
    };
    let mut results: Vec<Reach> = searches.iter().map(unless_in_lane).collect();
    find_in_lanes(searches, &mut results);
    results
}

#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn find_in_lanes<'a>(searches: &[PatternSearch<'a>], results: &mut [Reach]) {
    let to_lane = |(search, &PatternSearch { automaton, pattern }): (usize, &PatternSearch<'a>)| {
        let letters = automaton.byte_letters()?;
        let reach = automaton.start();
        Some(PatternLane { dfa: automaton.dfa(), letters, reach, unread: pattern, search })
    };
    let waiting = searches.iter().enumerate().filter_map(to_lane);
    lanes::run(waiting, |lane| results[lane.search] = lane.reach);
}

impl Lane for PatternLane<'_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let next = match self.dfa.is_reversed() {
            true => self.unread.split_off_last(),
            false => self.unread.split_off_first(),
        };
        let Some(&byte) = next else { return false };
        self.reach.follow(self.dfa, self.letters[usize::from(byte)]);
        self.dfa.prefetch(self.reach.range());
        !self.reach.is_empty()
    }

    #[inline(always)]
    fn prefetch_more(&self) {
        self.dfa.prefetch_more(self.reach.range());
    }
}
