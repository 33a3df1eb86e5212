//! Comparing two suffixes letter by letter, 32 at a time.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use wdfa_automaton::packed::{PackedText, WORD_LETTERS};

/// A match is looked up, and remembered, once it is this long.
const LONG_MATCH: usize = 2048;
/// One that is this long may be the same as a recent long one, which is far quicker to look up.
const PROMISING_MATCH: usize = 64;
const RECENT_MATCHES: usize = 64;
/// What looking one up costs, in steps of one word.
const LOOKUP_STEPS: u64 = 32;
/// The memory of matches starts afresh when it has this many.
const MAX_REMEMBERED: usize = 1 << 16;

/// A place where the text differs from itself, shifted by a distance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mismatch {
    distance: usize,
    position: usize,
}

/// A stretch that the text has again, a distance further on. The letters after them differ.
#[derive(Clone, Copy, Default)]
struct Match {
    distance: usize,
    start: usize,
    end: usize,
}

pub(super) struct Comparer<'a> {
    text: &'a PackedText,
    /// The words that have been compared since this was last taken.
    pub(super) steps: u64,
    /// For the end of each long match, the earliest position known to lead up to it. Without this,
    /// each suffix of an exact copy would read the rest of the copy again.
    long_matches: BTreeMap<Mismatch, usize>,
    /// Some of those, by their distance.
    recent: [Match; RECENT_MATCHES],
}

/// The distances between copies are often multiples of one length, so they are mixed first.
fn recent_slot(distance: usize) -> usize {
    (distance.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % RECENT_MATCHES
}

impl<'a> Comparer<'a> {
    pub(super) fn new(text: &'a PackedText) -> Self {
        Self {
            text,
            steps: 0,
            long_matches: BTreeMap::new(),
            recent: [Match::default(); RECENT_MATCHES],
        }
    }

    /// The order of two suffixes, which must differ before either one's path ends.
    #[inline]
    pub(super) fn compare(&mut self, one: usize, other: usize) -> Ordering {
        if one == other {
            return Ordering::Equal;
        }
        let shared = self.shared_letters(one, other);
        self.text.get(one + shared).cmp(&self.text.get(other + shared))
    }

    /// The letters that two different suffixes start with alike, up to the end of a path.
    #[inline]
    pub(super) fn shared_letters(&mut self, one: usize, other: usize) -> usize {
        let mut shared = self.scan(one, other, PROMISING_MATCH);
        if shared < PROMISING_MATCH {
            return shared;
        }
        let start = one.min(other);
        let distance = one.abs_diff(other);
        let recent = self.recent[recent_slot(distance)];
        if recent.distance == distance && (recent.start..recent.end).contains(&start) {
            return recent.end - start;
        }
        shared += self.scan(one + shared, other + shared, LONG_MATCH);
        if shared < LONG_MATCH {
            return shared;
        }
        self.end_of_long_match(start, distance) - start
    }

    #[cold]
    fn end_of_long_match(&mut self, start: usize, distance: usize) -> usize {
        self.steps += LOOKUP_STEPS;
        let mut later = self.long_matches.range(Mismatch { distance, position: start }..);
        let known = later.next().filter(|(end, _)| end.distance == distance);
        let known = known.map(|(end, &known_start)| known_start..end.position);
        // The letters up to the next known match are read, and that one's are not.
        let unknown_len =
            known.as_ref().map_or(usize::MAX, |known| known.start.saturating_sub(start));
        let shared = self.scan(start, start + distance, unknown_len);
        let end = match known {
            Some(known) if shared >= unknown_len => known.end,
            _ => start + shared,
        };
        if self.long_matches.len() == MAX_REMEMBERED {
            self.long_matches.clear();
        }
        let earliest =
            self.long_matches.entry(Mismatch { distance, position: end }).or_insert(start);
        *earliest = start.min(*earliest);
        self.recent[recent_slot(distance)] = Match { distance, start: *earliest, end };
        end
    }

    /// As `shared_letters`, but it may stop once it has found `enough`.
    #[inline(always)]
    pub(super) fn scan(&mut self, one: usize, other: usize, enough: usize) -> usize {
        let mut shared = 0;
        while shared < enough {
            let common_len = self
                .text
                .common_letters_from(one + shared)
                .min(self.text.common_letters_from(other + shared));
            if common_len == 0 {
                match self.shared_rare_letters(one + shared, other + shared) {
                    0 => break,
                    more => shared += more,
                }
                continue;
            }
            let end = shared + common_len;
            while shared < end {
                self.steps += 1;
                let differences =
                    self.text.word_at(one + shared) ^ self.text.word_at(other + shared);
                let alike = differences.leading_zeros() as usize / 2;
                if alike < WORD_LETTERS && shared + alike < end {
                    return shared + alike;
                }
                shared = end.min(shared + WORD_LETTERS);
            }
        }
        shared
    }

    /// Where one of two positions has a rare letter: how many of it both have.
    #[cold]
    fn shared_rare_letters(&mut self, one: usize, other: usize) -> usize {
        self.steps += LOOKUP_STEPS;
        let letter = self.text.get(one);
        if letter == 0 || letter != self.text.get(other) {
            return 0;
        }
        let rest_of_run = |position: usize| self.text.rare_runs_from(position)[0].end - position;
        rest_of_run(one).min(rest_of_run(other))
    }
}
