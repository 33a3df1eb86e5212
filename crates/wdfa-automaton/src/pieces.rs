//! Making an automaton whose states come in order, piece by piece and on all threads.
//!
//! A *piece* is a chain of states, and one last state that may have any edges. An
//! [`NfaBuilder`](crate::NfaBuilder) takes edges in any order, and so has to hold and sort them all.
//! Pieces go straight into the automaton's tables.

use std::ops::Range;

use rayon::prelude::*;

use crate::builder::is_chain_edge;
use crate::nfa::JUNCTION;
use crate::storage::{huge_capacity, prefer_huge_pages};
use crate::{Alphabet, Edge, Nfa, State};

/// The pieces that one thread writes at a time. Their junctions stay in the cache.
const PIECES_PER_TASK: usize = 1 << 12;
/// Each thread writes this many tasks of a batch, while the batch before is being appended.
const TASKS_PER_THREAD: usize = 8;

/// What must be known of an automaton before its pieces are written. It is hidden because it
/// follows the layout in memory.
#[doc(hidden)]
#[derive(Debug)]
pub struct Outline<'a> {
    /// The first state of each piece, and then the number of states. A piece may have no states.
    pub starts: &'a [State],
    /// The initial states, in any order.
    pub sources: Vec<State>,
    /// The labels of the letters.
    pub alphabet: Alphabet,
    /// Whether the language is the reverse of the one that was read.
    pub is_reversed: bool,
    /// How many edges the last states have in all. This only sets a capacity.
    pub expected_edges: usize,
}

/// Consecutive pieces, with the part of the text that they fill.
struct Task<'a> {
    pieces: Range<usize>,
    text: &'a mut [u8],
}

/// The junctions of some consecutive pieces, as [`Nfa`] lists them.
struct Junctions {
    states: Vec<State>,
    accepting: Vec<bool>,
    offsets: Vec<usize>,
    edges: Vec<Edge>,
}

impl Outline<'_> {
    /// Makes the automaton, by calling `write_piece` with the number of each piece that has states.
    ///
    /// That function fills in the letters of the piece's chain, and adds the edges of its last state
    /// to an empty list, in any order. It returns whether that state accepts.
    pub fn fill(
        mut self,
        write_piece: impl Fn(usize, &mut [u8], &mut Vec<Edge>) -> bool + Sync,
    ) -> Nfa {
        let piece_count = self.starts.len() - 1;
        // Zeros need no writing, so each page is first touched by the thread that fills it.
        let mut text = vec![0; self.starts[piece_count] as usize];
        prefer_huge_pages(&text);

        let mut junctions = Junctions::with_capacity(piece_count, self.expected_edges);
        if piece_count <= PIECES_PER_TASK {
            let mut task = Task { pieces: 0..piece_count, text: &mut text };
            task.run(self.starts, &write_piece, &mut junctions);
        } else {
            let run = |task: &mut Task<'_>| {
                let mut own = Junctions::with_capacity(PIECES_PER_TASK, 2 * PIECES_PER_TASK);
                task.run(self.starts, &write_piece, &mut own);
                own
            };
            let mut tasks = Task::divide(self.starts, &mut text);
            let mut ready = Vec::new();
            for batch in tasks.chunks_mut(TASKS_PER_THREAD * rayon::current_num_threads()) {
                let run_batch = || batch.par_iter_mut().map(run).collect();
                ((), ready) = rayon::join(|| junctions.append_all(ready), run_batch);
            }
            junctions.append_all(ready);
            junctions.shrink_to_fit();
        }

        self.sources.sort_unstable();
        self.sources.dedup();
        let mut nfa = Nfa {
            alphabet: self.alphabet,
            sources: self.sources,
            reversed: self.is_reversed,
            text,
            junction_bits: Vec::new(),
            junction_ranks: Vec::new(),
            junctions: junctions.states,
            accepting: junctions.accepting,
            offsets: junctions.offsets,
            edges: junctions.edges,
        };
        nfa.rank_junctions();
        nfa
    }

    /// The [starts](Outline::starts) of pieces that have these numbers of states.
    pub fn starts_of(state_counts: impl Iterator<Item = usize>) -> Vec<State> {
        let mut starts = huge_capacity(state_counts.size_hint().0 + 1);
        let mut end = 0;
        starts.push(end);
        starts.extend(state_counts.map(|count| {
            end += count as State;
            end
        }));
        starts
    }
}

impl<'a> Task<'a> {
    fn divide(starts: &[State], mut text: &'a mut [u8]) -> Vec<Self> {
        let piece_count = starts.len() - 1;
        let mut tasks = Vec::new();
        for first in (0..piece_count).step_by(PIECES_PER_TASK) {
            let end = piece_count.min(first + PIECES_PER_TASK);
            let own_text;
            (own_text, text) = text.split_at_mut((starts[end] - starts[first]) as usize);
            tasks.push(Self { pieces: first..end, text: own_text });
        }
        tasks
    }

    fn run(
        &mut self,
        starts: &[State],
        write_piece: &impl Fn(usize, &mut [u8], &mut Vec<Edge>) -> bool,
        junctions: &mut Junctions,
    ) {
        let first_state = starts[self.pieces.start];
        let offset_of = |piece: usize| (starts[piece] - first_state) as usize;
        let mut edges = Vec::new();
        for piece in self.pieces.clone() {
            let text = &mut self.text[offset_of(piece)..offset_of(piece + 1)];
            let Some((last_letter, chain)) = text.split_last_mut() else { continue };
            edges.clear();
            let accepts = write_piece(piece, chain, &mut edges);
            edges.sort_unstable();
            edges.dedup();
            let last_state = starts[piece + 1] - 1;
            match edges[..] {
                [edge] if !accepts && is_chain_edge(last_state, edge) => {
                    *last_letter = edge.letter as u8;
                }
                _ => {
                    *last_letter = JUNCTION;
                    junctions.push(last_state, accepts, &edges);
                }
            }
        }
    }
}

impl Junctions {
    fn with_capacity(junctions: usize, edges: usize) -> Self {
        let mut offsets = huge_capacity(junctions + 1);
        offsets.push(0);
        Self {
            states: huge_capacity(junctions),
            accepting: Vec::with_capacity(junctions),
            offsets,
            edges: huge_capacity(edges),
        }
    }

    #[inline]
    fn push(&mut self, state: State, accepts: bool, edges: &[Edge]) {
        self.states.push(state);
        self.accepting.push(accepts);
        self.edges.extend_from_slice(edges);
        self.offsets.push(self.edges.len());
    }

    fn append_all(&mut self, parts: Vec<Self>) {
        for part in parts {
            let edges_before = self.edges.len();
            self.states.extend(part.states);
            self.accepting.extend(part.accepting);
            self.offsets.extend(part.offsets[1..].iter().map(|offset| edges_before + offset));
            self.edges.extend(part.edges);
        }
    }

    /// Spare capacity in a huge page would take memory.
    fn shrink_to_fit(&mut self) {
        self.states.shrink_to_fit();
        self.accepting.shrink_to_fit();
        self.offsets.shrink_to_fit();
        self.edges.shrink_to_fit();
    }
}
