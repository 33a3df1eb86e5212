//! The maximal exact matches of one strand of a read in one automaton.
//!
//! An automaton extends a match in one direction only, and searching from every start would take the
//! square of the read's length. But the next match must reach a known *goal*: it has the least length, and it ends
//! beyond the match before. So a short *probe* runs up to the goal first. If the probe fails, no match
//! starts at or before the probe's own start. If it arrives, the next probe starts further back, until one
//! starts where the match must.
//!
//! Stretches that are known to match, on any strand and in any automaton, move the goal on in the same way.

use std::ops::Range;

use multiversion::multiversion;
use wdfa_automaton::Reach;
use wdfa_graph::ReadOffset;

use super::proposal::DirectedRead;
use crate::automaton::PrefixKey;
use crate::automaton::lanes::{self, Lane};

/// A stretch of a read that occurs in an automaton, and does not occur with one more base at either end.
pub(crate) struct ExactMatch {
    pub(crate) offsets: Range<ReadOffset>,
    pub(crate) reach: Reach,
}

/// One strand of a read, in which to find the matches that lie within none of some known stretches.
pub(crate) struct MatchSearch<'a> {
    pub(crate) read: DirectedRead<'a>,
    /// By start.
    pub(crate) known: Vec<Range<ReadOffset>>,
}

/// An exact search from some offset of a read.
struct Probe {
    start: ReadOffset,
    /// Where the bases end that have been read.
    end: ReadOffset,
    reach: Reach,
    /// The first bases, while their entry in the automaton's table is being loaded.
    prefix: Option<PrefixKey>,
}

struct MatchLane<'a> {
    /// The search's index among all.
    index: usize,
    read: DirectedRead<'a>,
    /// The known stretches that start after `earliest_start`.
    later_known: &'a [Range<ReadOffset>],
    min_len: u32,
    /// The bases of a first probe. Few strings of this length occur by chance.
    probe_len: u32,
    /// No further match starts before this offset.
    earliest_start: ReadOffset,
    /// The next match ends at this offset or later.
    goal: ReadOffset,
    /// The least offset from which a probe has arrived at the present goal.
    arrived_from: Option<ReadOffset>,
    probe: Probe,
    found: Vec<ExactMatch>,
}

impl Probe {
    #[inline(always)]
    fn new(read: DirectedRead<'_>, start: ReadOffset, goal: ReadOffset) -> Self {
        let prefix = read.prefix_key(start..goal);
        Self { start, end: start, reach: read.automaton.start(), prefix }
    }
}

impl<'a> MatchLane<'a> {
    /// The lane with its first probe, unless the read has no room for a match.
    #[inline(always)]
    fn new(index: usize, search: &'a MatchSearch<'a>, min_len: u32) -> Option<Self> {
        let origin = ReadOffset::new(0);
        let mut lane = Self {
            index,
            read: search.read,
            later_known: &search.known,
            min_len,
            probe_len: search.read.rare_len() - 1,
            earliest_start: origin,
            goal: origin,
            arrived_from: None,
            probe: Probe::new(search.read, origin, origin),
            found: Vec::new(),
        };
        lane.move_to(origin, origin);
        lane.begin_probe().then_some(lane)
    }

    /// Starts the next probe, and tells whether the read has room for another match.
    #[inline(always)]
    fn begin_probe(&mut self) -> bool {
        if self.goal > self.read.end() {
            return false;
        }
        let room = self.goal - self.earliest_start;
        let len = match self.arrived_from.map(|start| self.goal - start) {
            None => self.probe_len,
            Some(arrived_len) if room == self.min_len => arrived_len.saturating_mul(2),
            // The goal lies just beyond a match. It stays there while starts are ruled out, so they can be bisected.
            Some(arrived_len) => {
                arrived_len.saturating_mul(2).min((arrived_len + 1).midpoint(room))
            }
        };
        self.probe = Probe::new(self.read, self.goal - len.min(room), self.goal);
        true
    }

    /// Rules out the starts before `earliest_start`, and the ends before `least_goal`.
    #[inline(always)]
    fn move_to(&mut self, earliest_start: ReadOffset, least_goal: ReadOffset) {
        self.earliest_start = earliest_start;
        let mut goal = least_goal.max(earliest_start + self.min_len);
        while let [known, rest @ ..] = self.later_known
            && known.start <= earliest_start
        {
            goal = goal.max(known.end + 1);
            self.later_known = rest;
        }
        if goal != self.goal {
            self.goal = goal;
            self.arrived_from = None;
        }
    }

    /// Keeps the probe's bases as a match. They have led to `reach`.
    #[inline(always)]
    fn finish_match(&mut self, reach: Reach) {
        self.found.push(ExactMatch { offsets: self.probe.start..self.probe.end, reach });
        self.move_to(self.probe.start + 1, self.probe.end + 1);
    }
}

impl Lane for MatchLane<'_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let probe = &mut self.probe;
        if let Some(key) = probe.prefix.take()
            && let Some((reach, bases)) = self.read.follow_prefix(key)
        {
            probe.reach = reach;
            probe.end += bases;
            return true;
        }
        // Only the probe from the earliest start goes on beyond the goal, and it is then a match.
        let reach_of_match = (probe.end >= self.goal).then(|| probe.reach.clone());
        if probe.end < self.read.end() {
            self.read.follow(&mut probe.reach, probe.end);
            if !probe.reach.is_empty() {
                probe.end += 1;
                if probe.end < self.goal || probe.start == self.earliest_start {
                    return true;
                }
                self.arrived_from = Some(probe.start);
                return self.begin_probe();
            }
        }
        match reach_of_match {
            Some(reach) => self.finish_match(reach),
            None => self.move_to(self.probe.start + 1, self.goal),
        }
        self.begin_probe()
    }

    #[inline(always)]
    fn prefetch_more(&self) {
        self.read.automaton.dfa().prefetch_more(self.probe.reach.range());
    }
}

/// The matches of at least `min_len` bases, each after the index of its search. `min_len` must not be 0.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
pub(crate) fn find_all<'a>(
    searches: &'a [MatchSearch<'a>],
    min_len: u32,
) -> Vec<(usize, ExactMatch)> {
    let waiting = searches
        .iter()
        .enumerate()
        .filter_map(|(index, search)| MatchLane::new(index, search, min_len));
    let mut all = Vec::new();
    lanes::run(waiting, |lane| all.extend(lane.found.into_iter().map(|found| (lane.index, found))));
    all
}
