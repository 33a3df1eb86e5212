//! Many searches in step, so that their cache misses overlap.

use multiversion::multiversion;
use wdfa_automaton::{Letter, Span};

use crate::{Contig, Matches};

/// Enough searches to cover one trip to memory with the steps of the others.
const LANES: usize = 32;

struct Lane<'a> {
    span: Span,
    unread: &'a [u8],
    index: usize,
}

impl Contig {
    /// The matches of each pattern.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Matches> {
        match &self.byte_letters {
            Some(letters) => in_lanes(self, letters, patterns),
            None => patterns.iter().map(|pattern| self.find(pattern)).collect(),
        }
    }
}

#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn in_lanes(contig: &Contig, letters: &[Letter; 256], patterns: &[&[u8]]) -> Vec<Matches> {
    let (automaton, span) = (contig.automaton(), contig.everything);
    let reversed = automaton.is_reversed();
    let unfinished = |pattern: &&[u8]| Matches { span, pattern_len: pattern.len() as u64 };
    let mut results: Vec<Matches> = patterns.iter().map(unfinished).collect();
    let mut waiting =
        patterns.iter().enumerate().map(|(index, &unread)| Lane { span, unread, index });
    let mut lanes: Vec<Lane<'_>> = waiting.by_ref().take(LANES).collect();
    let mut turn = 0;
    while !lanes.is_empty() {
        turn = if turn + 1 < lanes.len() { turn + 1 } else { 0 };
        let lane = &mut lanes[turn];
        let next =
            if reversed { lane.unread.split_off_last() } else { lane.unread.split_off_first() };
        match next {
            Some(&byte) if !lane.span.is_empty() => {
                lane.span = automaton.follow(lane.span, letters[usize::from(byte)]);
                automaton.prefetch(lane.span);
            }
            _ => {
                results[lane.index].span = lane.span;
                match waiting.next() {
                    Some(fresh) => *lane = fresh,
                    None => drop(lanes.swap_remove(turn)),
                }
            }
        }
    }
    results
}
