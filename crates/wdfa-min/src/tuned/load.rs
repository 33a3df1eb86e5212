//! From the sorted seed to the sequence and the first round, in parallel stretches.

use rayon::prelude::*;
use wdfa_automaton::{Letter, MinDfa, State};
use wdfa_seq::{Insertion, Piece, RunSequence, Shape, Word, prefetch};

use super::seed::{DUPLICATE, IRREGULAR, LETTER, Seed, SortedSeed, Suffixes};
use super::{Partial, separator, stretch_starts};
use crate::MAX_TUNED_LETTERS;

const TASK_SUFFIXES: usize = 1 << 18;
const WAVE_TASKS_PER_THREAD: usize = 16;
const GROUP: usize = 64;

/// Finds the run of a position through a table of evenly spaced positions.
struct Classes<'a> {
    runs: &'a [(usize, State)],
    shift: u32,
    runs_before: Vec<u32>,
}

impl<'a> Classes<'a> {
    fn new(seed: &'a Seed) -> Self {
        // With some four entries a run, most entries settle it without a search.
        let shift = (seed.text.len() / seed.runs.len() / 4).max(4).ilog2();
        let mut before = 0;
        let runs_before = (0..(seed.text.len() >> shift) + 2).map(|entry| {
            before += seed.runs[before..].iter().take_while(|run| run.0 < entry << shift).count();
            before as u32
        });
        Self { runs_before: runs_before.collect(), runs: &seed.runs, shift }
    }

    #[inline(always)]
    fn at(&self, position: usize) -> State {
        let entry = position >> self.shift;
        let (first, end) = (self.runs_before[entry] as usize, self.runs_before[entry + 1] as usize);
        let started = if end - first <= 1 {
            let next = self.runs.get(first).map_or(usize::MAX, |run| run.0);
            first + usize::from(next <= position)
        } else {
            first + self.runs[first..end].partition_point(|run| run.0 <= position)
        };
        let (start, class) = self.runs[started - 1];
        class - (position - start) as State
    }
}

/// Consecutive slots, with their edges counted from the first of them.
struct Loaded<V: Word, M: Word> {
    piece: Piece<V, M>,
    seed_edges: [u64; MAX_TUNED_LETTERS],
    /// The letter, the rank among that letter's seed edges, and the target of each other edge.
    missing: Vec<(Letter, u64, V)>,
}

struct Loader<'a> {
    dfa: &'a MinDfa,
    seed: &'a Seed,
    classes: Classes<'a>,
    shape: Shape,
}

impl Loader<'_> {
    fn load<V: Word, M: Word, P: Copy + Into<i64>>(
        &self,
        positions: &[P],
        ends: Option<V>,
    ) -> Loaded<V, M> {
        let piece = Piece::new(self.shape);
        let mut loaded = Loaded { piece, seed_edges: [0; MAX_TUNED_LETTERS], missing: Vec::new() };
        let text = &self.seed.text[..];
        let mut ahead = positions.iter().skip(GROUP);
        for &position in positions {
            if let Some(&later) = ahead.next() {
                prefetch(text, later.into() as usize - 1);
                prefetch(&self.classes.runs_before, later.into() as usize >> self.classes.shift);
            }
            let position = position.into() as usize;
            let byte = text[position - 1];
            if byte & DUPLICATE != 0 {
                continue;
            }
            let class = self.classes.at(position);
            let letters = if byte & IRREGULAR == 0 {
                loaded.seed_edges[usize::from(byte - 1)] += 1;
                1 << (byte - 1)
            } else {
                self.sort_out_edges(class, (byte & LETTER).checked_sub(1), &mut loaded)
            };
            loaded.piece.push(V::narrow(class), M::narrow(letters));
        }
        if let Some(separator) = ends {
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
            if onward == Some(edge.letter as u8) || self.seed.forks.contains(&(class, edge.letter))
            {
                *rank += 1;
            } else {
                loaded.missing.push((edge.letter, *rank, V::narrow(edge.target)));
            }
        }
        letters
    }

    fn load_all<V: Word, M: Word, P: Copy + Into<i64> + Sync>(
        &self,
        mut suffixes: Vec<P>,
    ) -> Vec<Loaded<V, M>> {
        let up_to = |code: u8| {
            suffixes.partition_point(|&at| self.seed.text[at.into() as usize] & LETTER <= code)
        };
        let mut tasks = Vec::new();
        for code in 1..=self.dfa.alphabet().len() as u8 {
            let mut rest = up_to(code - 1)..up_to(code);
            while rest.len() > TASK_SUFFIXES {
                tasks.push((rest.start..rest.start + TASK_SUFFIXES, None));
                rest.start += TASK_SUFFIXES;
            }
            tasks.push((rest, Some(separator(code.into()))));
        }
        // From the end, so that the suffixes give their memory back as the leaves take it.
        let mut loaded = Vec::new();
        for wave in tasks.rchunks(WAVE_TASKS_PER_THREAD * rayon::current_num_threads()) {
            let load = |(range, ends): &(std::ops::Range<usize>, _)| {
                self.load(&suffixes[range.clone()], *ends)
            };
            loaded.par_extend(wave.par_iter().rev().map(load));
            suffixes.truncate(wave[0].0.start);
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
    let loader = Loader { dfa, classes: Classes::new(&seed), seed: &seed, shape };
    let loaded = match suffixes {
        Suffixes::Short(suffixes) => loader.load_all::<V, M, _>(suffixes),
        Suffixes::Long(suffixes) => loader.load_all(suffixes),
    };
    let letters = dfa.alphabet().len();
    let total = |letter| loaded.iter().map(|part| part.seed_edges[letter]).sum();
    let seed_edges: Vec<u64> = (0..letters).map(total).collect();
    let mut starts: Vec<u64> = stretch_starts(&seed_edges).collect();
    let mut pending = vec![Vec::new(); letters];
    for part in &loaded {
        for &(letter, rank, target) in &part.missing {
            pending[letter as usize].push(Insertion::new(starts[letter as usize] + rank, target));
        }
        starts.iter_mut().zip(part.seed_edges).for_each(|(start, edges)| *start += edges);
    }
    Partial {
        sequence: RunSequence::from_pieces(loaded.into_iter().map(|part| part.piece), shape),
        pending: pending.concat(),
        states: 1 + seed_edges.iter().sum::<u64>(),
        letters,
    }
}
