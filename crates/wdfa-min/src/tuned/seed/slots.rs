//! From the seed's sorted states to the sequence and the first round's edges, in parallel parts.

use wdfa_automaton::{Letter, State};
use wdfa_seq::{Insertion, Piece, RunSequence, Shape, Word};

use super::classes::Classes;
use super::text::Seed;
use crate::tuned::marking::Marking;
use crate::tuned::partial::{Partial, separator, stretch_starts};
use crate::tuned::tree::SpanningTree;

/// States are written this many at a time, once their classes and edges are in the cache.
const GROUP_STATES: usize = 1024;

/// A state of the seed, as a sort hands it over.
#[derive(Clone, Copy)]
pub(super) struct SeedState {
    pub(super) position: usize,
    /// The byte before its position: the letter that its path goes on by plus one, or zero.
    pub(super) onward: u8,
    /// If not, that is its only edge.
    pub(super) is_irregular: bool,
}

/// Consecutive slots of one stretch, with their edges counted from the first of them.
pub(super) struct Part<V: Word, K: Marking> {
    /// The byte of the text that leads to its states: the stretch's letter plus one.
    byte: u8,
    piece: Piece<V, K::Marks, K>,
    /// By letter, the edges that the seed has.
    seed_edges: Vec<u64>,
    missing: Vec<MissingEdge<V>>,
}

/// An edge that the seed does not have.
struct MissingEdge<V> {
    letter: Letter,
    /// The part's seed edges with that letter that come before it.
    rank: u32,
    target: V,
}

pub(super) struct SlotWriter<'a, K: Marking> {
    seed: &'a Seed<'a>,
    classes: Classes<'a>,
    marking: K,
    /// If there is one, a state gets only its edges in this tree.
    tree: Option<&'a SpanningTree<K::Marks>>,
    shape: Shape,
}

impl<'a, K: Marking> SlotWriter<'a, K> {
    pub(super) fn new(
        seed: &'a Seed<'a>,
        marking: K,
        tree: Option<&'a SpanningTree<K::Marks>>,
        shape: Shape,
    ) -> Self {
        Self { seed, classes: Classes::new(seed), marking, tree, shape }
    }

    /// An empty part of the stretch whose states have `byte`, with room for `states` of them. It
    /// takes fewer than 2^32.
    pub(super) fn start<V: Word>(&self, byte: u8, states: usize) -> Part<V, K> {
        let mut piece = Piece::counted_by(self.marking.clone(), self.shape);
        piece.reserve_exact(states);
        Part {
            byte,
            piece,
            seed_edges: vec![0; self.seed.dfa.alphabet().len()],
            missing: Vec::new(),
        }
    }

    /// Appends a slot for each of `sorted`, which `decode` tells of.
    #[inline(always)]
    pub(super) fn write<V: Word, T: Copy>(
        &self,
        sorted: &[T],
        decode: impl Fn(T) -> SeedState,
        part: &mut Part<V, K>,
    ) {
        let mut classes = [V::default(); GROUP_STATES];
        let mut marks = [K::Marks::default(); GROUP_STATES];
        let mut irregular = [0; GROUP_STATES];
        for group in sorted.chunks(GROUP_STATES) {
            // The classes come first, in a loop whose cache misses overlap.
            let mut irregular_count = 0;
            for (class, &entry) in classes.iter_mut().zip(group) {
                let state = decode(entry);
                irregular[irregular_count] = self.classes.at(state.position);
                *class = V::narrow(irregular[irregular_count]);
                irregular_count += usize::from(state.is_irregular);
            }
            self.seed.dfa.prefetch_edges(&irregular[..irregular_count]);

            for ((marks, class), &entry) in marks.iter_mut().zip(&classes).zip(group) {
                let state = decode(entry);
                *marks = if state.is_irregular {
                    self.sort_out_edges(class.widen(), state.onward, part)
                } else {
                    part.seed_edges[usize::from(state.onward - 1)] += 1;
                    K::of_one(state.onward - 1)
                };
            }
            part.piece.extend(&classes[..group.len()], &marks[..group.len()]);
        }
    }

    /// Counts the edges of `class` that the seed has, notes the others, and returns its marks.
    #[inline(never)]
    fn sort_out_edges<V: Word>(&self, class: State, onward: u8, part: &mut Part<V, K>) -> K::Marks {
        let dfa = self.seed.dfa;
        let edges = dfa.edges(class);
        let tree_marks = self.tree.and_then(|tree| tree.partial_marks(dfa, class));
        for edge in edges.clone() {
            let rank = &mut part.seed_edges[edge.letter as usize];
            let goes_on = edge.letter + 1 == onward.into();
            if goes_on || self.seed.forks.contains(&(class, edge.letter)) {
                *rank += 1;
            } else if tree_marks.is_none_or(|marks| self.marking.has(marks, edge.letter)) {
                let target = V::narrow(edge.target);
                part.missing.push(MissingEdge { letter: edge.letter, rank: *rank as u32, target });
            }
        }
        tree_marks.unwrap_or_else(|| self.marking.of_class(dfa, class, edges))
    }

    /// The whole automaton. Within each stretch, `parts` must be in order. The source is added here.
    pub(super) fn join<V: Word>(&self, mut parts: Vec<Part<V, K>>) -> Partial<V, K> {
        let letters = self.seed.dfa.alphabet().len();
        parts.push(self.source_part());
        parts.sort_by_key(|part| part.byte);

        // A missing edge goes after the seed edges with its letter that leave earlier states.
        let total = |letter: usize| parts.iter().map(|part| part.seed_edges[letter]).sum();
        let seed_edges: Vec<u64> = (0..letters).map(total).collect();
        let mut part_starts: Vec<u64> = stretch_starts(&seed_edges).collect();
        let mut pending_by_letter = vec![Vec::new(); letters];
        for part in &mut parts {
            for edge in std::mem::take(&mut part.missing) {
                let letter = edge.letter as usize;
                let position = part_starts[letter] + u64::from(edge.rank);
                pending_by_letter[letter].push(Insertion::new(position, edge.target));
            }
            for (start, edges) in part_starts.iter_mut().zip(&part.seed_edges) {
                *start += edges;
            }
        }

        let mut parts = parts.into_iter().peekable();
        let mut pieces = Vec::new();
        for stretch in 0..=letters {
            let first_piece = pieces.len();
            while let Some(part) = parts.next_if(|part| usize::from(part.byte) == stretch) {
                pieces.push(part.piece);
            }
            if pieces.len() == first_piece {
                pieces.push(Piece::counted_by(self.marking.clone(), self.shape));
            }
            let last_piece = pieces.len() - 1;
            pieces[last_piece].push(separator(stretch), K::Marks::default());
        }
        Partial {
            sequence: RunSequence::counted_by(self.marking.clone(), pieces, self.shape),
            pending: pending_by_letter.concat(),
            // The seed is a tree, so each edge leads to a state of its own.
            states: 1 + seed_edges.iter().sum::<u64>(),
            letters,
        }
    }

    fn source_part<V: Word>(&self) -> Part<V, K> {
        let position = self.seed.source_position;
        let source = SeedState { position, onward: self.seed.source_onward, is_irregular: true };
        let mut part = self.start(0, 1);
        self.write(&[source], |state| state, &mut part);
        part
    }
}
