//! Trimming, reversing and relabelling.

use std::collections::VecDeque;
use std::ops::Range;

use crate::lists::Lists;
use crate::nfa::JUNCTION;
use crate::storage::huge_capacity;
use crate::{EPSILON, Edge, Letter, Nfa, NfaBuilder, OrderError, State};

/// An automaton with fewer blocks is searched on one thread.
const MIN_BLOCKS_FOR_THREADS: usize = 1 << 14;

impl Nfa {
    /// Drops the states that lie on no path from a source to an accepting state, in linear time.
    /// The empty language becomes one rejecting state.
    #[must_use]
    pub fn trim(self) -> Self {
        let useful = self.useful_states();
        self.keep_only(&useful)
    }

    /// The states that [`Nfa::trim`] keeps, as ranges that are in order and do not overlap.
    pub fn useful_states(&self) -> Vec<Range<State>> {
        let forwards = || self.reachable_states();
        let backwards = || self.blocks_that_reach_acceptance();
        let (mut stretches, reaches_acceptance) = match self.block_count() {
            ..MIN_BLOCKS_FOR_THREADS => (forwards(), backwards()),
            _ => rayon::join(forwards, backwards),
        };
        let mut reaches_acceptance = reaches_acceptance.into_iter();
        stretches.retain(|stretch| reaches_acceptance.next() == Some(true) && !stretch.is_empty());
        stretches
    }

    pub(crate) fn reachable_state_count(&self) -> u64 {
        self.reachable_states().iter().map(|states| states.len() as u64).sum()
    }

    /// The same automaton, in which the state `order[i]` has the number `i`.
    ///
    /// # Panics
    /// `order` must list each state once. If it does not, this panics or gives another automaton.
    #[must_use]
    pub fn renumber(&self, order: &[State]) -> Self {
        let mut numbers = vec![0; order.len()];
        (0..).zip(order).for_each(|(number, &state)| numbers[state as usize] = number);
        let mut builder = NfaBuilder { reversed: self.reversed, ..NfaBuilder::new() };
        builder.add_states(order.len());
        for (from, &state) in (0..).zip(order) {
            for Edge { letter, target } in self.edges(state) {
                builder.add_edge(from, letter, numbers[target as usize]);
            }
        }
        builder.sources.extend(self.sources.iter().map(|&state| numbers[state as usize]));
        builder.accepting.extend(self.accepting_states().map(|state| numbers[state as usize]));
        builder.assemble(self.alphabet.clone())
    }

    /// For each block, those of its states that the sources lead to.
    fn reachable_states(&self) -> Vec<Range<State>> {
        let mut reached: Vec<Range<State>> = huge_capacity(self.block_count());
        reached.extend(self.junctions.iter().map(|&last| last + 1..last + 1));
        // Level by level, so that no cache miss waits for the one before.
        let mut level = self.sources.clone();
        let mut new_blocks = Vec::new();
        while !level.is_empty() {
            for state in level.drain(..) {
                let block = self.block_of(state);
                if reached[block].is_empty() {
                    new_blocks.push(block);
                }
                reached[block].start = reached[block].start.min(state);
            }
            new_blocks.sort_unstable();
            for block in new_blocks.drain(..) {
                level.extend(self.block_edges(block).iter().map(|edge| edge.target));
            }
        }
        reached
    }

    pub(crate) fn keep_only(self, stretches: &[Range<State>]) -> Self {
        if stretches.is_empty() {
            let mut empty = NfaBuilder { reversed: self.reversed, ..NfaBuilder::new() };
            let source = empty.add_states(1);
            empty.add_source(source);
            return empty.assemble(self.alphabet);
        }
        if stretches.iter().map(|stretch| stretch.len()).sum::<usize>() == self.text.len() {
            return self;
        }
        self.compact(stretches, |state| state)
    }

    /// The automaton of the reversed language, in which state `i` becomes `n - 1 - i`.
    #[must_use]
    pub fn reverse(self) -> Self {
        let (mut builder, alphabet) = self.into_builder();
        builder.reverse();
        builder.assemble(alphabet)
    }

    /// The same automaton with its labels in the order that `text` lists them, with or without
    /// commas between characters. Every label of an edge must be listed.
    ///
    /// # Errors
    /// If a label is missing, repeated, or not spelled as the alphabet is.
    pub fn order_alphabet(self, text: &[u8]) -> Result<Self, OrderError> {
        let mut used = vec![false; self.alphabet.len()];
        let in_chains = self.text.iter().filter(|&&byte| byte != JUNCTION).map(|&byte| byte.into());
        let listed = self.edges.iter().map(|edge| edge.letter).filter(|&letter| letter != EPSILON);
        in_chains.chain(listed).for_each(|letter: Letter| used[letter as usize] = true);
        let alphabet = self.alphabet.ordered_as(text, &used)?;
        let (mut builder, old) = self.into_builder();
        // The new order has every old label.
        let letters: Vec<Letter> =
            old.labels().iter().filter_map(|&label| alphabet.letter(label)).collect();
        builder.rename_letters(&letters);
        Ok(builder.assemble(alphabet))
    }

    fn blocks_that_reach_acceptance(&self) -> Vec<bool> {
        let targets = |block: u32| {
            let edges = self.block_edges(block as usize).iter();
            edges.map(|edge| self.block_of(edge.target))
        };
        // Where edges lead forwards, as they mostly do, one sweep from the end settles everything.
        let mut useful = self.accepting.clone();
        let mut open = Vec::new();
        for block in (0..self.block_count() as u32).rev() {
            if useful[block as usize] || targets(block).any(|target| useful[target]) {
                useful[block as usize] = true;
            } else {
                open.push(block);
            }
        }
        // A second sweep settles the detours that are numbered after the path that they rejoin.
        open.retain(|&block| {
            useful[block as usize] = targets(block).any(|target| useful[target]);
            !useful[block as usize]
        });
        if open.is_empty() {
            return useful;
        }

        let edges = open.iter().flat_map(|&block| targets(block).map(move |to| (to as u32, block)));
        let origins = Lists::new(useful.len(), edges);
        let blocks = 0..useful.len() as u32;
        let mut queue: VecDeque<u32> = blocks.filter(|&block| useful[block as usize]).collect();
        while let Some(block) = queue.pop_front() {
            for &origin in origins.of(block) {
                if !std::mem::replace(&mut useful[origin as usize], true) {
                    queue.push_back(origin);
                }
            }
        }
        useful
    }
}

impl NfaBuilder {
    /// Turns every edge around and swaps the sources with the accepting states, as [`Nfa::reverse`]
    /// does. Of `n` states, state `i` becomes `n - 1 - i`.
    pub fn reverse(&mut self) {
        self.turn_edges_around();
        self.reversed ^= true;
    }

    pub(crate) fn turn_edges_around(&mut self) {
        let Some(last) = self.text.len().checked_sub(1) else { return };
        self.text[..last].reverse();
        let mirror = |state: State| last as State - state;
        for (from, edge) in &mut self.listed {
            (*from, *edge) = (mirror(edge.target), Edge { target: mirror(*from), ..*edge });
        }
        self.listed.reverse();
        std::mem::swap(&mut self.sources, &mut self.accepting);
        self.sources
            .iter_mut()
            .chain(&mut self.accepting)
            .for_each(|state| *state = mirror(*state));
    }
}
