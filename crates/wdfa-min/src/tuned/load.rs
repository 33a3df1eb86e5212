//! From the sorted seed to the sequence and the first round's edges, in parallel parts.

use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::{Letter, MinDfa, State};
use wdfa_seq::{Insertion, Piece, RunSequence, Shape, Word, prefetch};

use super::partial::{Partial, separator, stretch_starts};
use super::seed::{Anchor, DUPLICATE, IRREGULAR, LETTER, Seed, SortedSeed, Suffixes};
use crate::MAX_TUNED_LETTERS;

/// One thread loads this many suffixes at a time.
const PART_SUFFIXES: usize = 1 << 18;
/// After this many parts a thread, their suffixes are freed.
const WAVE_PARTS_PER_THREAD: usize = 16;
/// How many suffixes ahead the text is prefetched.
const LOOK_AHEAD: usize = 64;

/// Finds the class of a position, through a table of evenly spaced positions.
struct Classes<'a> {
    anchors: &'a [Anchor],
    /// The table has an entry every `1 << shift` positions.
    shift: u32,
    anchors_before: Vec<u32>,
}

impl<'a> Classes<'a> {
    fn new(seed: &'a Seed) -> Self {
        // With some four entries an anchor, most entries settle it without a search.
        let anchors = &seed.anchors[..];
        let shift = (seed.text.len() / anchors.len() / 4).max(4).ilog2();
        let mut anchors_before = Vec::new();
        let mut before = 0;
        for entry in 0..(seed.text.len() >> shift) + 2 {
            let is_before = |anchor: &&Anchor| anchor.position < entry << shift;
            before += anchors[before..].iter().take_while(is_before).count();
            anchors_before.push(before as u32);
        }
        Self { anchors, shift, anchors_before }
    }

    #[inline(always)]
    fn at(&self, position: usize) -> State {
        let entry = position >> self.shift;
        let first = self.anchors_before[entry] as usize;
        let end = self.anchors_before[entry + 1] as usize;
        let is_passed = |anchor: &Anchor| anchor.position <= position;
        let passed = if end - first <= 1 {
            let next = self.anchors.get(first).map_or(usize::MAX, |anchor| anchor.position);
            usize::from(next <= position)
        } else {
            self.anchors[first..end].partition_point(is_passed)
        };
        let anchor = self.anchors[first + passed - 1];
        anchor.class - (position - anchor.position) as State
    }
}

/// Consecutive suffixes, and the separator that follows them if they end a stretch.
struct Part<V> {
    suffixes: Range<usize>,
    separator: Option<V>,
}

/// The slots of a part, with their edges counted from the first of them.
struct Loaded<V: Word, M: Word> {
    piece: Piece<V, M>,
    /// By letter, the edges that the seed has.
    seed_edges: [u64; MAX_TUNED_LETTERS],
    missing: Vec<MissingEdge<V>>,
}

/// An edge that the seed does not have.
struct MissingEdge<V> {
    letter: Letter,
    /// The part's seed edges with that letter that come before it.
    rank: u64,
    target: V,
}

struct SlotWriter<'a> {
    dfa: &'a MinDfa,
    seed: &'a Seed,
    classes: Classes<'a>,
    shape: Shape,
}

impl SlotWriter<'_> {
    fn load<V: Word, M: Word, P: Copy + Into<i64>>(
        &self,
        positions: &[P],
        separator: Option<V>,
    ) -> Loaded<V, M> {
        let piece = Piece::new(self.shape);
        let mut loaded = Loaded { piece, seed_edges: [0; MAX_TUNED_LETTERS], missing: Vec::new() };
        let text = &self.seed.text[..];
        let mut ahead = positions.iter().skip(LOOK_AHEAD);
        for &position in positions {
            if let Some(&later) = ahead.next() {
                let later = later.into() as usize;
                prefetch(text, later - 1);
                prefetch(&self.classes.anchors_before, later >> self.classes.shift);
            }
            let position = position.into() as usize;
            let byte = text[position - 1];
            if byte & DUPLICATE != 0 {
                continue;
            }
            let class = self.classes.at(position);
            let letters = if byte & IRREGULAR == 0 {
                let only_letter = byte - 1;
                loaded.seed_edges[usize::from(only_letter)] += 1;
                1 << only_letter
            } else {
                self.sort_out_edges(class, (byte & LETTER).checked_sub(1), &mut loaded)
            };
            loaded.piece.push(V::narrow(class), M::narrow(letters));
        }
        if let Some(separator) = separator {
            loaded.piece.push(separator, M::default());
        }
        loaded
    }

    /// Counts the edges of `class` that the seed has, notes the others, and returns all the letters.
    #[cold]
    fn sort_out_edges<V: Word, M: Word>(
        &self,
        class: State,
        onward: Option<u8>,
        loaded: &mut Loaded<V, M>,
    ) -> u32 {
        let mut letters = 0;
        for edge in self.dfa.edges(class) {
            letters |= 1 << edge.letter;
            let rank = &mut loaded.seed_edges[edge.letter as usize];
            let goes_on = onward == Some(edge.letter as u8);
            if goes_on || self.seed.forks.contains(&(class, edge.letter)) {
                *rank += 1;
            } else {
                let target = V::narrow(edge.target);
                loaded.missing.push(MissingEdge { letter: edge.letter, rank: *rank, target });
            }
        }
        letters
    }

    fn load_all<V: Word, M: Word, P: Copy + Into<i64> + Sync>(
        &self,
        mut suffixes: Vec<P>,
    ) -> Vec<Loaded<V, M>> {
        // A suffix's first byte is the letter into its state, plus one.
        let count_up_to = |byte: u8| {
            suffixes.partition_point(|&at| self.seed.text[at.into() as usize] & LETTER <= byte)
        };
        let mut parts = Vec::new();
        for byte in 1..=self.dfa.alphabet().len() as u8 {
            let mut rest = count_up_to(byte - 1)..count_up_to(byte);
            while rest.len() > PART_SUFFIXES {
                let suffixes = rest.start..rest.start + PART_SUFFIXES;
                rest.start = suffixes.end;
                parts.push(Part { suffixes, separator: None });
            }
            parts.push(Part { suffixes: rest, separator: Some(separator(byte.into())) });
        }

        // From the end, so that the suffixes give their memory back as the leaves take it.
        let mut loaded = Vec::new();
        for wave in parts.rchunks(WAVE_PARTS_PER_THREAD * rayon::current_num_threads()) {
            let load = |part: &Part<V>| self.load(&suffixes[part.suffixes.clone()], part.separator);
            loaded.par_extend(wave.par_iter().rev().map(load));
            suffixes.truncate(wave[0].suffixes.start);
            suffixes.shrink_to_fit();
        }
        loaded.push(self.load(&[self.seed.source_position as i64], Some(separator(0))));
        loaded.reverse();
        loaded
    }
}

pub(super) fn load<V: Word, M: Word>(
    dfa: &MinDfa,
    sorted: SortedSeed,
    shape: Shape,
) -> Partial<V, M> {
    let SortedSeed { seed, suffixes } = sorted;
    let writer = SlotWriter { dfa, classes: Classes::new(&seed), seed: &seed, shape };
    let loaded = match suffixes {
        Suffixes::Short(suffixes) => writer.load_all::<V, M, _>(suffixes),
        Suffixes::Long(suffixes) => writer.load_all(suffixes),
    };

    // A missing edge goes after the seed edges with its letter that leave earlier states.
    let letters = dfa.alphabet().len();
    let total = |letter: usize| loaded.iter().map(|part| part.seed_edges[letter]).sum();
    let seed_edges: Vec<u64> = (0..letters).map(total).collect();
    let mut part_starts: Vec<u64> = stretch_starts(&seed_edges).collect();
    let mut pending_by_letter = vec![Vec::new(); letters];
    for part in &loaded {
        for edge in &part.missing {
            let letter = edge.letter as usize;
            let position = part_starts[letter] + edge.rank;
            pending_by_letter[letter].push(Insertion::new(position, edge.target));
        }
        for (start, edges) in part_starts.iter_mut().zip(part.seed_edges) {
            *start += edges;
        }
    }
    Partial {
        sequence: RunSequence::from_pieces(loaded.into_iter().map(|part| part.piece), shape),
        pending: pending_by_letter.concat(),
        // The seed is a tree, so each edge leads to a state of its own.
        states: 1 + seed_edges.iter().sum::<u64>(),
        letters,
    }
}
