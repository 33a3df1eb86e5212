//! Searching for many patterns at once.

use multiversion::multiversion;
use wdfa_automaton::{Letter, Span, WheelerDfa};

use crate::lanes::{self, Lane};
use crate::{Contig, Matches};

/// A pattern to look for in one contig.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) contig: &'a Contig,
    pub(crate) pattern: &'a [u8],
}

struct PatternLane<'a> {
    automaton: &'a WheelerDfa,
    letters: &'a [Letter; 256],
    span: Span,
    unread: &'a [u8],
    task: usize,
}

impl Contig {
    /// The matches of each pattern.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Matches> {
        let tasks: Vec<_> = patterns.iter().map(|pattern| Task { contig: self, pattern }).collect();
        find_all(&tasks)
    }
}

/// The matches of each task.
pub(crate) fn find_all(tasks: &[Task<'_>]) -> Vec<Matches> {
    // Letters that are not single bytes must be parsed, and gain little from lanes.
    let unless_in_lane = |&Task { contig, pattern }: &Task<'_>| match contig.byte_letters {
        Some(_) => Matches { span: Span::EMPTY, pattern_len: pattern.len() as u64 },
        None => contig.find(pattern),
    };
    let mut results: Vec<Matches> = tasks.iter().map(unless_in_lane).collect();
    in_lanes(tasks, &mut results);
    results
}

#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn in_lanes<'a>(tasks: &[Task<'a>], results: &mut [Matches]) {
    let waiting = tasks.iter().enumerate().filter_map(|(task, &Task { contig, pattern })| {
        let letters = contig.byte_letters.as_deref()?;
        let span = contig.everything;
        Some(PatternLane { automaton: contig.automaton(), letters, span, unread: pattern, task })
    });
    lanes::run(waiting, |lane| results[lane.task].span = lane.span);
}

impl Lane for PatternLane<'_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let next = match self.automaton.is_reversed() {
            true => self.unread.split_off_last(),
            false => self.unread.split_off_first(),
        };
        let Some(&byte) = next else { return false };
        self.span = self.automaton.follow(self.span, self.letters[usize::from(byte)]);
        self.automaton.prefetch(self.span);
        !self.span.is_empty()
    }

    #[inline(always)]
    fn prepare(&self) {
        self.automaton.prefetch_more(self.span);
    }
}
