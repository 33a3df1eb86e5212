//! A round: insert all the pending edges, and make the edges of the new states pending.

use rayon::prelude::*;
use wdfa_automaton::MinDfa;
use wdfa_seq::{Insertion, RunObserver, Word};

use super::{Partial, stretch_starts};

/// For each letter, the edges that some consecutive new states have.
type EdgeLists<V> = Vec<Vec<Insertion<V>>>;

pub(super) struct Round<'a, V: Word> {
    dfa: &'a MinDfa,
    /// Where each letter's stretch will start when this round is over.
    starts: Vec<u64>,
    new_states: u64,
    earlier: Vec<EdgeLists<V>>,
    latest: EdgeLists<V>,
}

impl<'a, V: Word> Round<'a, V> {
    pub(super) fn new(dfa: &'a MinDfa) -> Self {
        let latest = vec![Vec::new(); dfa.alphabet().len()];
        Self { dfa, starts: Vec::new(), new_states: 0, earlier: Vec::new(), latest }
    }

    pub(super) fn run<M: Word>(&mut self, partial: &mut Partial<V, M>) {
        // A state is marked with all its letters from birth, and after this round every marked
        // letter has its edge. So today's marks give tomorrow's positions.
        self.starts.clear();
        self.starts.extend(stretch_starts(&partial.sequence.mark_counts()[..partial.letters]));
        partial.sequence.insert_sorted(&partial.pending, self);
        partial.states += std::mem::take(&mut self.new_states);
        self.gather(&mut partial.pending);
    }

    /// Moves the lists into one batch. Letter by letter, they are already sorted.
    fn gather(&mut self, pending: &mut Vec<Insertion<V>>) {
        if self.earlier.is_empty() {
            pending.clear();
            self.latest.iter_mut().for_each(|list| pending.append(list));
            return;
        }
        let parts = || self.earlier.iter().chain([&self.latest]);
        pending.resize(parts().flatten().map(Vec::len).sum(), Insertion::default());
        let (mut rest, mut copies) = (&mut pending[..], Vec::new());
        for list in (0..self.latest.len()).flat_map(|letter| parts().map(move |part| &part[letter]))
        {
            let place;
            (place, rest) = rest.split_at_mut(list.len());
            copies.push((place, list));
        }
        copies.into_par_iter().for_each(|(place, list)| place.copy_from_slice(list));
        self.earlier.clear();
        self.latest.iter_mut().for_each(Vec::clear);
    }
}

impl<V: Word, M: Word> RunObserver<V, M> for Round<'_, V> {
    #[inline(always)]
    fn open(&mut self, class: V, mut rank: impl FnMut(usize) -> u64) -> M {
        self.new_states += 1;
        let mut letters = 0;
        for edge in self.dfa.edges(class.widen()) {
            let letter = edge.letter as usize;
            letters |= 1 << letter;
            let slot = self.starts[letter] + rank(letter);
            self.latest[letter].push(Insertion::new(slot, V::narrow(edge.target)));
        }
        M::narrow(letters)
    }

    #[inline(always)]
    fn anticipate(&self, class: V) {
        self.dfa.prefetch(class.widen());
    }

    fn fork(&self) -> Self {
        Self { starts: self.starts.clone(), ..Self::new(self.dfa) }
    }

    fn join(&mut self, later: Self) {
        self.earlier.push(std::mem::replace(&mut self.latest, later.latest));
        self.earlier.extend(later.earlier);
        self.new_states += later.new_states;
    }
}
