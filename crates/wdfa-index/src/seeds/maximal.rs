//! The maximal exact matches of one strand of a read in one automaton.
//!
//! An automaton extends a match in one direction only, and searching from every start would take the
//! square of the read's length. But the next match must reach a known *goal*: it has the least length, and it ends
//! beyond the match before. So a short *probe* runs up to the goal first. If the probe fails, no match
//! starts at or before the probe's own start. If it arrives, the next probe starts further back, until one
//! starts where the match must.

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
    /// The read's index among all.
    index: usize,
    read: DirectedRead<'a>,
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
    /// `read` must have at least `min_len` bases.
    #[inline(always)]
    fn new(index: usize, read: DirectedRead<'a>, min_len: u32) -> Self {
        let probe_len = read.rare_len() - 1;
        let goal = ReadOffset::new(min_len);
        let probe_start = ReadOffset::new(min_len.saturating_sub(probe_len));
        Self {
            index,
            read,
            min_len,
            probe_len,
            earliest_start: ReadOffset::new(0),
            goal,
            arrived_from: None,
            probe: Probe::new(read, probe_start, goal),
            found: Vec::new(),
        }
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

    /// Rules out the starts up to the probe's, and the ends before `least_goal`.
    #[inline(always)]
    fn move_past_probe(&mut self, least_goal: ReadOffset) {
        self.earliest_start = self.probe.start + 1;
        let goal = least_goal.max(self.earliest_start + self.min_len);
        if goal != self.goal {
            self.goal = goal;
            self.arrived_from = None;
        }
    }

    /// Keeps the probe's bases as a match. They have led to `reach`.
    #[inline(always)]
    fn finish_match(&mut self, reach: Reach) {
        self.found.push(ExactMatch { offsets: self.probe.start..self.probe.end, reach });
        self.move_past_probe(self.probe.end + 1);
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
            None => self.move_past_probe(self.goal),
        }
        self.begin_probe()
    }

    #[inline(always)]
    fn prefetch_more(&self) {
        self.read.automaton.dfa().prefetch_more(self.probe.reach.range());
    }
}

/// The matches of at least `min_len` bases, each after the index of its read. `min_len` must not be 0.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
pub(crate) fn find_all<'a>(reads: &[DirectedRead<'a>], min_len: u32) -> Vec<(usize, ExactMatch)> {
    let long_enough = reads.iter().enumerate().filter(|(_, read)| read.len() >= min_len);
    let waiting = long_enough.map(|(index, &read)| MatchLane::new(index, read, min_len));
    let mut all = Vec::new();
    lanes::run(waiting, |lane| all.extend(lane.found.into_iter().map(|found| (lane.index, found))));
    all
}
