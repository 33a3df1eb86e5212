//! The spanning tree with which a run to a depth starts.
//!
//! The depth is counted from a tree that gives each class a state. If it were counted from the seed,
//! a long branch that the seed lacks would use it up.

use std::collections::VecDeque;
use std::ops::Range;

use wdfa_automaton::{ClassSet, Edge, Letter, MinDfa, State};
use wdfa_seq::{Insertion, Leaf, LeafEditor, Word};

use super::marking::Marking;
use super::partial::{Partial, is_separator, stretch_starts};

/// A part of a path from the source, within one block.
pub(super) struct TreeLeg {
    pub(super) classes: Range<State>,
    /// The junction and the letter that lead to its first class, unless that is the source.
    pub(super) entrance: Option<(State, Letter)>,
}

/// Which edges of the minimum DFA are in the tree. `M` holds a set of letters.
pub(super) struct SpanningTree<M> {
    /// The classes that have an edge outside the tree.
    with_other_edges: ClassSet,
    /// By block, the letters of the junction's edges that are in the tree.
    marks_by_block: Vec<M>,
    /// If the marks have room, a state with an edge outside the tree has this one too. That spares a lookup for
    /// every state when those edges are added.
    flag: Option<M>,
}

/// A tree while it grows.
struct Grower<'a> {
    dfa: &'a MinDfa,
    /// For each block, its first class in the tree. All its later classes are in the tree too.
    reached_from: Vec<State>,
    /// For each edge of a junction.
    is_in_tree: Vec<bool>,
    with_other_edges: ClassSet,
}

impl Grower<'_> {
    /// Adds `classes`, which end where the reached part of their block starts.
    fn add(&mut self, classes: Range<State>) {
        let block = self.dfa.block_of(classes.start);
        self.reached_from[block] = self.reached_from[block].min(classes.start);
        if classes.end <= self.dfa.junction(block) {
            self.with_other_edges.insert(classes.end - 1);
        }
    }

    fn add_leg(&mut self, leg: TreeLeg) {
        self.add(leg.classes);
        if let Some((junction, letter)) = leg.entrance {
            let block = self.dfa.block_of(junction);
            let earlier = self.dfa.block_edges(block).partition_point(|edge| edge.letter < letter);
            self.is_in_tree[self.dfa.edge_indexes(block).start + earlier] = true;
        }
    }

    /// Adds all the other classes, breadth first so that few rounds are needed to make their states.
    fn complete(&mut self) {
        let dfa = self.dfa;
        let has_junction = |&block: &usize| self.reached_from[block] <= dfa.junction(block);
        let mut unvisited: VecDeque<usize> = (0..dfa.block_count()).filter(has_junction).collect();
        while let Some(block) = unvisited.pop_front() {
            for (index, edge) in dfa.edge_indexes(block).zip(dfa.block_edges(block)) {
                let target_block = dfa.block_of(edge.target);
                let new_classes = edge.target..self.reached_from[target_block];
                if new_classes.is_empty() {
                    continue;
                }
                if new_classes.contains(&dfa.junction(target_block)) {
                    unvisited.push_back(target_block);
                }
                self.is_in_tree[index] = true;
                self.add(new_classes);
            }
        }
    }
}

impl<M: Word> SpanningTree<M> {
    /// A tree that has all the `seed`'s legs. `marking` learns the sets of letters that it needs.
    pub(super) fn new<K: Marking<Marks = M>>(
        dfa: &MinDfa,
        seed: impl Iterator<Item = TreeLeg>,
        marking: &mut K,
    ) -> Self {
        let blocks = 0..dfa.block_count();
        let mut grower = Grower {
            dfa,
            reached_from: blocks.clone().map(|block| dfa.junction(block) + 1).collect(),
            is_in_tree: vec![false; dfa.edge_indexes(blocks.end - 1).end],
            with_other_edges: ClassSet::new(dfa.state_count()),
        };
        seed.for_each(|leg| grower.add_leg(leg));
        grower.complete();

        let Grower { is_in_tree, mut with_other_edges, .. } = grower;
        let mut marks_by_block = Vec::with_capacity(blocks.len());
        let mut letters = Vec::new();
        for block in blocks {
            let edges = dfa.block_edges(block).iter().zip(&is_in_tree[dfa.edge_indexes(block)]);
            letters.clear();
            letters
                .extend(edges.filter(|(_, in_tree)| **in_tree).map(|(edge, _)| edge.letter as u8));
            if letters.len() < dfa.block_edges(block).len() {
                with_other_edges.insert(dfa.junction(block));
            }
            marks_by_block.push(marking.of_letters(&letters));
        }
        Self { with_other_edges, marks_by_block, flag: K::spare_mark(dfa.alphabet().len()) }
    }

    /// An upper bound on the memory that [`SpanningTree::new`] takes.
    pub(super) fn peak_bytes(dfa: &MinDfa) -> u64 {
        let by_block = size_of::<State>() + size_of::<usize>() + size_of::<M>();
        let junction_edges = dfa.edge_indexes(dfa.block_count() - 1).end;
        dfa.state_count() / 8 + (dfa.block_count() * by_block + junction_edges) as u64
    }

    pub(super) fn heap_bytes(&self, dfa: &MinDfa) -> u64 {
        dfa.state_count() / 8 + size_of_val(&self.marks_by_block[..]) as u64
    }

    /// The marks of the tree's edges from `class`, unless those are all its edges.
    #[inline(always)]
    pub(super) fn partial_marks(&self, dfa: &MinDfa, class: State) -> Option<M> {
        if !self.with_other_edges.contains(class) {
            return None;
        }
        let letters = match dfa.chain_letter(class) {
            Some(_) => M::default(),
            None => self.marks_by_block[dfa.block_of(class)],
        };
        Some(M::narrow(letters.widen() | self.flag.unwrap_or_default().widen()))
    }

    /// Gives each state of the finished tree the marks of its other edges, and makes those pending.
    pub(super) fn add_other_edges<V: Word, K: Marking<Marks = M>>(
        &self,
        dfa: &MinDfa,
        partial: &mut Partial<V, K>,
    ) {
        let marking = partial.sequence.counter().clone();
        let tree_edges = &partial.sequence.mark_counts()[..partial.letters];
        let starts: Vec<u64> = stretch_starts(tree_edges).collect();
        let find_edges = |editor: &mut LeafEditor<'_, V, K>,
                          found: &mut Vec<(Letter, Insertion<V>)>| {
            let leaf = editor.leaf();
            let offsets = self.offsets_with_other_edges(leaf);
            let classes: Vec<State> = offsets.iter().map(|&at| leaf.values()[at].widen()).collect();
            dfa.prefetch_edges(&classes);
            for (offset, class) in offsets.into_iter().zip(classes) {
                let mut tree_letters = marking.letters(leaf.marks()[offset]).peekable();
                for Edge { letter, target } in dfa.edges(class) {
                    if tree_letters.next_if_eq(&letter).is_none() {
                        let position =
                            starts[letter as usize] + editor.rank(letter as usize, offset);
                        found.push((letter, Insertion::new(position, V::narrow(target))));
                    }
                }
                editor.set_marks(offset, marking.of_class(dfa, class, dfa.edges(class)));
            }
        };
        let mut by_letter = vec![Vec::new(); partial.letters];
        for (letter, edge) in partial.sequence.edit_marks(find_edges).into_iter().flatten() {
            by_letter[letter as usize].push(edge);
        }
        partial.pending = by_letter.concat();
    }

    /// In a tree, each slot but a separator is a state.
    fn offsets_with_other_edges<V: Word>(&self, leaf: &Leaf<V, M>) -> Vec<usize> {
        let offsets = 0..leaf.values().len();
        if let Some(flag) = self.flag {
            let is_flagged = |&offset: &usize| leaf.marks()[offset].widen() & flag.widen() != 0;
            return offsets.filter(is_flagged).collect();
        }
        let has_other_edges =
            |slot: V| !is_separator(slot) && self.with_other_edges.contains(slot.widen());
        offsets.filter(|&offset| has_other_edges(leaf.values()[offset])).collect()
    }
}
