//! Short exact matches of a read within some distance of a place, found without an automaton.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use hashbrown::HashSet;

use super::query::Query;
use crate::graph::Graph;
use crate::layout::Heading;
use crate::position::{BasePlace, ReadOffset, TextPosition};
use crate::stored::exits::Successors;
use crate::stored::view::View;
use crate::strand::Direction;

/// The length of the k-mers. A window of 1,000 bases shares one with a read of 150 by chance once in
/// seven times.
const KMER_LEN: u32 = 10;
/// The table of a read's k-mers has 2^this slots.
const SLOT_BITS: u32 = 11;
/// A k-mer of the window is tried at so many places of the read at most, which bounds the work in a
/// tandem repeat.
const MAX_PLACES_PER_KMER: usize = 16;
/// A window has at most so many stretches, however tangled the graph is.
const MAX_STRETCHES: usize = 1 << 10;

/// The buffers of the search, for one thread.
#[derive(Debug, Default)]
pub(super) struct WindowSearch {
    /// By slot, the first base whose k-mer has that slot.
    first_in_slot: Vec<Option<u16>>,
    /// By base, the next base whose k-mer has the same slot.
    next_in_slot: Vec<Option<u16>>,
    successors: Successors,
}

/// The slot of the k-mer that a word starts with.
#[inline(always)]
fn slot_of(word: u64) -> usize {
    const ODD_MIXER: u32 = 0x9e37_79b1;
    let kmer = (word >> (64 - 2 * KMER_LEN)) as u32;
    (kmer.wrapping_mul(ODD_MIXER) >> (32 - SLOT_BITS)) as usize
}

impl WindowSearch {
    /// The middle of each exact match of at least a k-mer, the longest first. `query` runs forwards.
    ///
    /// The matches are with the bare text, so one ends at a SNP, and may run past the end of a part.
    /// They are only hints, which an extension must confirm.
    pub(super) fn matches(
        &mut self,
        graph: &Graph,
        query: &Query,
        origin: Heading,
        reach: u32,
    ) -> Vec<BasePlace> {
        self.list_kmers(query);
        let view = graph.view(Direction::Forward);
        let mut matches = Vec::new();
        for window in self.windows(graph, origin, reach) {
            for number in window.start.get()..window.end.get() {
                let position = TextPosition::new(number);
                let word = view.word_at(view.directed(position));
                let next = |&base: &u16| self.next_in_slot[usize::from(base)];
                let bases = std::iter::successors(self.first_in_slot[slot_of(word)], next);
                for base in bases.take(MAX_PLACES_PER_KMER).map(u32::from) {
                    if query.shared_with(word, ReadOffset::new(base)) >= KMER_LEN {
                        let start = BasePlace::new(base, position);
                        matches.extend(match_from(&view, query, start, &window));
                    }
                }
            }
        }
        matches.sort_unstable();
        matches.into_iter().map(|(_, middle)| middle).collect()
    }

    fn list_kmers(&mut self, query: &Query) {
        let kmers = (query.end().get() + 1).saturating_sub(KMER_LEN);
        let kmers = u16::try_from(kmers).unwrap_or(u16::MAX);
        self.first_in_slot.clear();
        self.first_in_slot.resize(1 << SLOT_BITS, None);
        self.next_in_slot.resize(kmers.into(), None);
        for base in (0..kmers).rev() {
            let slot = slot_of(query.word_at(ReadOffset::new(base.into())));
            self.next_in_slot[usize::from(base)] = self.first_in_slot[slot].replace(base);
        }
    }

    /// The positions that a walk of `reach` bases from `origin` can read, as ranges that do not touch.
    /// This is Dijkstra's search over stretches.
    fn windows(&mut self, graph: &Graph, origin: Heading, reach: u32) -> Vec<Range<TextPosition>> {
        let view = graph.view(origin.direction());
        let mut waiting = BinaryHeap::from([(Reverse(0), view.directed(origin.position()))]);
        let mut visited = HashSet::new();
        let mut windows = Vec::new();
        while let Some((Reverse(distance), first)) = waiting.pop() {
            if distance >= reach || windows.len() == MAX_STRETCHES {
                break;
            }
            if !visited.insert(first) {
                continue;
            }
            let len = (view.stretch_at(first).end - first).min(reach - distance);
            let last = first + (len - 1);
            windows.push(view.range_in_text(first, last));
            let successors = view.positions_after(last, &mut self.successors);
            waiting.extend(successors.iter().map(|&next| (Reverse(distance + len), next)));
        }
        windows.sort_unstable_by_key(|window| window.start);
        windows.dedup_by(|later, kept| {
            let touches = later.start <= kept.end;
            if touches {
                kept.end = kept.end.max(later.end);
            }
            touches
        });
        windows
    }
}

/// The length and the middle of the match that starts with the pair `start`, as far as it lies in
/// `window`. There is none if the match starts earlier.
fn match_from(
    view: &View<'_>,
    query: &Query,
    start: BasePlace,
    window: &Range<TextPosition>,
) -> Option<(Reverse<u32>, BasePlace)> {
    let (offset, position) = (ReadOffset::new(start.base()), view.directed(start.position()));
    let is_at_edge = start.base() == 0 || start.position() == window.start;
    if !is_at_edge && query.shared_with(view.word_at(position - 1), offset - 1) > 0 {
        return None;
    }
    let room = (query.end() - offset).min(window.end - start.position());
    let len = query.shared_with_text(view, position, offset, room);
    Some((Reverse(len), BasePlace::new(start.base() + len / 2, start.position() + len / 2)))
}
