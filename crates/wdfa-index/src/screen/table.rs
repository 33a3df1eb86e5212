//! From a k-mer to the automata that have it.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use wdfa_automaton::storage::huge_vec;
use wdfa_graph::{Base, Direction};

use super::kmers::Shape;
use crate::automaton::Automaton;

/// K-mers that differ only in this many low bits share a bucket, which then is about a cache line.
const LOW_BITS: u32 = 6;
const LOW_MASK: u32 = (1 << LOW_BITS) - 1;
pub(super) const MAX_AUTOMATA: usize = 1 << (32 - LOW_BITS);
/// A search in one more automaton costs as much as reading this many entries.
const ENTRIES_PER_SEARCH: usize = 256;
/// A k-mer with a fuller bucket tells too little about a read to be worth counting.
const MAX_COUNTED_BUCKET: usize = 256;

/// A table from k-mers to automata, in buckets.
#[derive(Debug)]
pub(crate) struct Screen {
    shape: Shape,
    direction: Direction,
    /// The automata that the screen covers, by their numbers in the index.
    automata: Vec<usize>,
    /// Where each bucket's entries start, and the last one's end.
    starts: Vec<usize>,
    /// A place in `automata`, and under it the low bits of a k-mer.
    entries: Vec<u32>,
}

/// The fewest differences that a read can have in each automaton of a screen.
pub(crate) struct Bounds {
    /// The automata that have some of the read's k-mers, in order.
    named: Vec<Bound>,
    /// The bound for all the other automata.
    otherwise: u32,
}

#[derive(Clone, Copy)]
struct Bound {
    automaton: usize,
    differences: u32,
}

impl Bounds {
    /// The bound of the automata that have none of the read's k-mers.
    pub(super) fn of_strangers(&self) -> u32 {
        self.otherwise
    }
}

impl Screen {
    pub(super) fn new(all: &[Arc<Automaton>], members: &[usize], trigger: &'static [Base]) -> Self {
        // K-mers must be so long that most strings of that length are in no automaton.
        let states: u64 = members.iter().map(|&automaton| all[automaton].dfa().state_count()).sum();
        let whole_len = states.ilog2().div_ceil(2) + 1;
        let len = whole_len.saturating_sub(trigger.len() as u32).clamp(LOW_BITS, 16);
        let shape = Shape { trigger, len };
        let with_kmers = |&automaton: &usize| Some((automaton, shape.kmers_of(&all[automaton])?));
        let (automata, lists): (Vec<usize>, Vec<Vec<u32>>) =
            members.par_iter().filter_map(with_kmers).unzip();

        // Each bucket is filled from its end, so its entry in `starts` counts down to its start.
        let mut starts = huge_vec(0, (1 << (2 * len - LOW_BITS)) + 1);
        lists.iter().flatten().for_each(|kmer| starts[(kmer >> LOW_BITS) as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = huge_vec(0, total);
        for (place, kmers) in lists.into_iter().enumerate() {
            for kmer in kmers {
                let start = &mut starts[(kmer >> LOW_BITS) as usize];
                *start -= 1;
                entries[*start] = (place as u32) << LOW_BITS | kmer & LOW_MASK;
            }
        }
        let direction = all[members[0]].direction();
        Self { shape, direction, automata, starts, entries }
    }

    pub(crate) fn automata(&self) -> &[usize] {
        &self.automata
    }

    /// Adds the automata that may hold `pattern`.
    pub(crate) fn add_candidates(&self, pattern: &[u8], candidates: &mut Vec<usize>) {
        let bases = self.in_direction(pattern).map(Base::of_read);
        let mut kmers = self.shape.kmers_in(bases, true);
        let Some(first) = kmers.next() else { return candidates.extend(&self.automata) };
        if self.owners(first).nth(1).is_none() {
            return candidates.extend(self.owners(first));
        }
        // The pattern may lie in a repeat, where only its rarest k-mers tell much.
        let mut kmers: Vec<u32> = kmers.chain([first]).collect();
        kmers.sort_by_cached_key(|&kmer| self.bucket(kmer).len());
        let mut left: Vec<usize> = self.owners(kmers[0]).collect();
        for &kmer in &kmers[1..] {
            if left.len() <= 1 || self.bucket(kmer).len() > left.len() * ENTRIES_PER_SEARCH {
                break;
            }
            let mut owners = self.owners(kmer).peekable();
            left.retain(|&automaton| {
                while owners.next_if(|&owner| owner > automaton).is_some() {}
                owners.peek() == Some(&automaton)
            });
        }
        candidates.append(&mut left);
    }

    /// Each k-mer of a read that an automaton lacks takes a difference, if the k-mers do not overlap.
    pub(crate) fn bounds(&self, read: &[Base]) -> Bounds {
        let kmers = self.shape.kmers_in(self.in_direction(read), false);
        let counted: Vec<u32> =
            kmers.filter(|&kmer| self.bucket(kmer).len() <= MAX_COUNTED_BUCKET).collect();
        let mut owners: Vec<usize> = counted.iter().flat_map(|&kmer| self.owners(kmer)).collect();
        owners.sort_unstable();
        let otherwise = counted.len() as u32;
        let bound = |same: &[usize]| Bound {
            automaton: same[0],
            differences: otherwise - same.len() as u32,
        };
        Bounds { named: owners.chunk_by(|a, b| a == b).map(bound).collect(), otherwise }
    }

    /// Reports the automata whose bounds are among `differences`.
    pub(crate) fn each_automaton_in(
        &self,
        bounds: &Bounds,
        differences: &Range<u32>,
        mut report: impl FnMut(usize),
    ) {
        let named = bounds.named.iter().filter(|bound| differences.contains(&bound.differences));
        named.for_each(|bound| report(bound.automaton));
        if differences.contains(&bounds.otherwise) {
            let is_named = |automaton: &usize| {
                bounds.named.binary_search_by_key(automaton, |bound| bound.automaton).is_ok()
            };
            self.automata.iter().copied().filter(|automaton| !is_named(automaton)).for_each(report);
        }
    }

    /// A pattern or a read, in the order in which the automata read it.
    fn in_direction<T: Copy>(&self, items: &[T]) -> impl Iterator<Item = T> {
        (0..items.len()).map(|offset| match self.direction {
            Direction::Forward => items[offset],
            Direction::Backward => items[items.len() - 1 - offset],
        })
    }

    fn bucket(&self, kmer: u32) -> &[u32] {
        let bucket = (kmer >> LOW_BITS) as usize;
        &self.entries[self.starts[bucket]..self.starts[bucket + 1]]
    }

    /// The automata that have a k-mer, from the last to the first.
    fn owners(&self, kmer: u32) -> impl Iterator<Item = usize> {
        let entries =
            self.bucket(kmer).iter().filter(move |&entry| entry & LOW_MASK == kmer & LOW_MASK);
        entries.map(|entry| self.automata[(entry >> LOW_BITS) as usize])
    }
}
