//! From a k-mer to the contigs that have it.

use rayon::prelude::*;
use wdfa_automaton::storage::huge_vec;

use super::kmers::Shape;
use crate::Contig;
use crate::bases::{Base, NO_BASE, base_or};

/// K-mers that differ only in this many low bits share a bucket, which then is about a cache line.
const LOW_BITS: u32 = 6;
const LOW_MASK: u32 = (1 << LOW_BITS) - 1;
pub(super) const MAX_CONTIGS: usize = 1 << (32 - LOW_BITS);
/// A search in one more contig costs as much as reading this many entries.
const ENTRIES_PER_SEARCH: usize = 256;
/// A k-mer with a fuller bucket tells too little about a read to be worth counting.
const MAX_COUNTED_BUCKET: usize = 256;

#[derive(Debug)]
pub(crate) struct Screen {
    shape: Shape,
    is_reversed: bool,
    /// Those that it covers, by their numbers in the index.
    contigs: Vec<usize>,
    /// Where each bucket's entries start, and the last one's end.
    starts: Vec<usize>,
    /// A place in `contigs`, and under it the low bits of a k-mer.
    entries: Vec<u32>,
}

/// The fewest differences that a read can have in each contig of a screen.
pub(crate) struct Bounds {
    /// The contigs that have some of the read's k-mers, in order.
    named: Vec<Bound>,
    /// For all the others.
    otherwise: u32,
}

#[derive(Clone, Copy)]
struct Bound {
    contig: usize,
    differences: u32,
}

impl Screen {
    pub(super) fn new(all: &[Contig], members: &[usize], trigger: &'static [Base]) -> Self {
        // Long enough that most strings of that length are in no contig.
        let states: u64 = members.iter().map(|&contig| all[contig].automaton().state_count()).sum();
        let whole_len = states.ilog2().div_ceil(2) + 1;
        let len = whole_len.saturating_sub(trigger.len() as u32).clamp(LOW_BITS, 16);
        let shape = Shape { trigger, len };
        let with_kmers = |&contig: &usize| Some((contig, shape.kmers_of(&all[contig])?));
        let (contigs, lists): (Vec<usize>, Vec<Vec<u32>>) =
            members.par_iter().filter_map(with_kmers).unzip();

        // Each bucket is filled from its end, which so becomes its start.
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
        let is_reversed = all[members[0]].automaton().is_reversed();
        Self { shape, is_reversed, contigs, starts, entries }
    }

    pub(crate) fn contigs(&self) -> &[usize] {
        &self.contigs
    }

    /// Adds the contigs that may hold `pattern`.
    pub(crate) fn add_candidates(&self, pattern: &[u8], candidates: &mut Vec<usize>) {
        let bases = self.in_direction(pattern, |letter| base_or(letter, NO_BASE));
        let mut kmers = self.shape.kmers_in(bases, true);
        let Some(first) = kmers.next() else { return candidates.extend(&self.contigs) };
        if self.owners(first).nth(1).is_none() {
            return candidates.extend(self.owners(first));
        }
        // It may lie in a repeat, where only its rarest k-mers tell much.
        let mut kmers: Vec<u32> = kmers.chain([first]).collect();
        kmers.sort_by_cached_key(|&kmer| self.bucket(kmer).len());
        let mut left: Vec<usize> = self.owners(kmers[0]).collect();
        for &kmer in &kmers[1..] {
            if left.len() <= 1 || self.bucket(kmer).len() > left.len() * ENTRIES_PER_SEARCH {
                break;
            }
            let mut owners = self.owners(kmer).peekable();
            left.retain(|&contig| {
                while owners.next_if(|&owner| owner > contig).is_some() {}
                owners.peek() == Some(&contig)
            });
        }
        candidates.append(&mut left);
    }

    /// Each k-mer of a read that a contig lacks takes a difference, if the k-mers do not overlap.
    pub(crate) fn bounds(&self, read: &[Base]) -> Bounds {
        let kmers = self.shape.kmers_in(self.in_direction(read, |base| base), false);
        let telling: Vec<u32> =
            kmers.filter(|&kmer| self.bucket(kmer).len() <= MAX_COUNTED_BUCKET).collect();
        let mut owners: Vec<usize> = telling.iter().flat_map(|&kmer| self.owners(kmer)).collect();
        owners.sort_unstable();
        let otherwise = telling.len() as u32;
        let bound =
            |same: &[usize]| Bound { contig: same[0], differences: otherwise - same.len() as u32 };
        Bounds { named: owners.chunk_by(|a, b| a == b).map(bound).collect(), otherwise }
    }

    /// Reports the contigs whose bound is `differences`.
    pub(crate) fn each_contig_at(
        &self,
        bounds: &Bounds,
        differences: u32,
        report: impl FnMut(usize),
    ) {
        if differences == bounds.otherwise {
            let is_named = |contig: &usize| {
                bounds.named.binary_search_by_key(contig, |bound| bound.contig).is_ok()
            };
            self.contigs.iter().copied().filter(|contig| !is_named(contig)).for_each(report);
        } else {
            let named = bounds.named.iter().filter(|bound| bound.differences == differences);
            named.map(|bound| bound.contig).for_each(report);
        }
    }

    fn in_direction(
        &self,
        letters: &[u8],
        to_base: impl Fn(u8) -> Base,
    ) -> impl Iterator<Item = Base> {
        let index = |row: usize| if self.is_reversed { letters.len() - 1 - row } else { row };
        (0..letters.len()).map(index).map(move |index| to_base(letters[index]))
    }

    fn bucket(&self, kmer: u32) -> &[u32] {
        let bucket = (kmer >> LOW_BITS) as usize;
        &self.entries[self.starts[bucket]..self.starts[bucket + 1]]
    }

    /// The contigs that have a k-mer, from the last to the first.
    fn owners(&self, kmer: u32) -> impl Iterator<Item = usize> {
        let own =
            self.bucket(kmer).iter().filter(move |&entry| entry & LOW_MASK == kmer & LOW_MASK);
        own.map(|entry| self.contigs[(entry >> LOW_BITS) as usize])
    }
}
