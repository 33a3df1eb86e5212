//! A round: insert all the pending edges, and make the edges of the new states pending.
//!
//! Inserting an edge's slot does all three of the paper's cases: it lengthens a run, starts one, or
//! cuts one in two. The sequence reports each new run, which is a new state, to an [`EdgeFinder`].

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;
use wdfa_automaton::{Edge, LimitError, Limits, MinDfa, State};
use wdfa_seq::{Insertion, RunObserver, Word};

use super::look_ahead::LookAhead;
use super::marking::Marking;
use super::partial::{Partial, stretch_starts};
use super::tree::SpanningTree;

/// A thread tells the allowance of its edges after this many new states.
const STATES_PER_REPORT: u64 = 1 << 10;

/// Room for this many edges is never worth giving back.
const SPARE_PENDING: usize = 1 << 16;

/// For each letter, the edges that some consecutive new states have.
type EdgeLists<V> = Vec<Vec<Insertion<V>>>;

/// What the rounds of one run reuse.
pub(super) struct Rounds<'a, V: Word, K: Marking> {
    finder: EdgeFinder<'a, V, K>,
}

/// The states that one round may make and the edges that it may find, shared between its threads.
///
/// A round can multiply the pending edges by the size of the alphabet, so one that started well
/// within a limit can pass it by far before it ends.
struct Allowance {
    limits: Limits,
    /// In all rounds so far, to within what has not been reported.
    states_made: AtomicU64,
    edges_allowed: AtomicU64,
    edges_found: AtomicU64,
    /// Once this is set, the round still makes its states but forgets their edges.
    is_spent: AtomicBool,
}

/// Lists the edges of the new states in one thread's part of a round.
struct EdgeFinder<'a, V: Word, K: Marking> {
    dfa: &'a MinDfa,
    marking: K,
    /// If there is one, a new state gets only its edges in this tree.
    tree: Option<&'a SpanningTree<K::Marks>>,
    look_ahead: LookAhead,
    /// Where each letter's stretch will start when this round is over.
    stretch_starts: Vec<u64>,
    new_states: u64,
    /// The lists of the parts that have been joined to this one, in order.
    earlier: Vec<EdgeLists<V>>,
    latest: EdgeLists<V>,
    allowance: Arc<Allowance>,
    /// The edges in `latest` that the allowance knows of.
    reported: usize,
}

impl<'a, V: Word, K: Marking> Rounds<'a, V, K> {
    pub(super) fn new(
        dfa: &'a MinDfa,
        marking: K,
        tree: Option<&'a SpanningTree<K::Marks>>,
        limits: &Limits,
    ) -> Self {
        let allowance = Allowance {
            limits: limits.clone(),
            states_made: AtomicU64::new(0),
            edges_allowed: AtomicU64::new(0),
            edges_found: AtomicU64::new(0),
            is_spent: AtomicBool::new(false),
        };
        Self { finder: EdgeFinder::new(dfa, marking, tree, Vec::new(), Arc::new(allowance)) }
    }

    /// After an error, `partial` has the states of this round but not their pending edges.
    pub(super) fn run_one(&mut self, partial: &mut Partial<V, K>) -> Result<(), LimitError> {
        let finder = &mut self.finder;
        let max_memory = finder.allowance.limits.max_memory().unwrap_or(u64::MAX);
        let spare_bytes =
            max_memory.saturating_sub(finder.dfa.heap_bytes() + partial.grown_bytes());
        let edges_allowed = spare_bytes / Partial::<V, K>::FOUND_EDGE_BYTES;
        finder.allowance.edges_allowed.store(edges_allowed, Ordering::Relaxed);
        finder.allowance.edges_found.store(0, Ordering::Relaxed);
        finder.allowance.states_made.store(partial.states, Ordering::Relaxed);

        // A state gets a mark for each of its letters when it is made, and the slots for those
        // edges one round later. So when this round is over, each mark that exists now has its
        // slot, and no other mark has. Counting the marks now therefore gives the positions that
        // the edges of this round's new states will have in the next round.
        let marks_by_letter = &partial.sequence.mark_counts()[..partial.letters];
        finder.stretch_starts.clear();
        finder.stretch_starts.extend(stretch_starts(marks_by_letter));

        partial.sequence.insert_sorted(&partial.pending, finder);
        partial.states += std::mem::take(&mut finder.new_states);
        if finder.allowance.is_spent.load(Ordering::Relaxed) {
            finder.allowance.limits.check_estimate(partial.states, 0)?;
            return Err(LimitError::Memory(max_memory));
        }
        finder.move_edges_to(&mut partial.pending);
        // As the rounds get smaller, the leaves need the memory more.
        if partial.pending.capacity() > 2 * partial.pending.len() + SPARE_PENDING {
            partial.pending.shrink_to_fit();
            finder.latest.fill_with(Vec::new);
        }
        Ok(())
    }
}

impl<'a, V: Word, K: Marking> EdgeFinder<'a, V, K> {
    fn new(
        dfa: &'a MinDfa,
        marking: K,
        tree: Option<&'a SpanningTree<K::Marks>>,
        stretch_starts: Vec<u64>,
        allowance: Arc<Allowance>,
    ) -> Self {
        let latest = vec![Vec::new(); dfa.alphabet().len()];
        Self {
            dfa,
            marking,
            tree,
            look_ahead: LookAhead::new(dfa),
            stretch_starts,
            new_states: 0,
            earlier: Vec::new(),
            latest,
            allowance,
            reported: 0,
        }
    }

    /// Makes an edge of a new state pending. `rank` earlier states have its letter, and their edges
    /// go before it.
    #[inline(always)]
    fn add_edge(&mut self, edge: Edge, rank: u64) {
        let letter = edge.letter as usize;
        let position = self.stretch_starts[letter] + rank;
        self.latest[letter].push(Insertion::new(position, V::narrow(edge.target)));
    }

    /// Makes those edges of a new state of `class` pending that `marks` has.
    #[inline(never)]
    fn add_some_edges(
        &mut self,
        class: State,
        marks: K::Marks,
        mut rank: impl FnMut(usize) -> u64,
    ) {
        for edge in self.dfa.edges(class) {
            if self.marking.has(marks, edge.letter) {
                self.add_edge(edge, rank(edge.letter as usize));
            }
        }
    }

    /// Charges the latest edges to the allowance, and forgets them if it is spent.
    #[cold]
    fn report_edges(&mut self) {
        let Allowance { limits, states_made, edges_allowed, edges_found, is_spent } =
            &*self.allowance;
        let listed: usize = self.latest.iter().map(Vec::len).sum();
        let more = (listed - self.reported) as u64;
        let found = edges_found.fetch_add(more, Ordering::Relaxed) + more;
        self.reported = listed;
        let states = states_made.fetch_add(STATES_PER_REPORT, Ordering::Relaxed);
        let has_too_many_states = limits.max_states().is_some_and(|limit| states > limit);
        if has_too_many_states
            || found > edges_allowed.load(Ordering::Relaxed)
            || limits.is_memory_full()
        {
            is_spent.store(true, Ordering::Relaxed);
            self.latest.fill_with(Vec::new);
            self.reported = 0;
        }
    }

    /// Replaces `pending` by the edges that were found. Taken letter by letter, and within a letter
    /// part by part, they are already sorted.
    fn move_edges_to(&mut self, pending: &mut Vec<Insertion<V>>) {
        self.reported = 0;
        if self.earlier.is_empty() {
            pending.clear();
            self.latest.iter_mut().for_each(|list| pending.append(list));
            return;
        }
        let parts = || self.earlier.iter().chain([&self.latest]);
        pending.resize(parts().flatten().map(Vec::len).sum(), Insertion::default());
        let mut unassigned = &mut pending[..];
        let mut copies = Vec::new();
        for letter in 0..self.latest.len() {
            for list in parts().map(|part| &part[letter]) {
                let (place, rest) = unassigned.split_at_mut(list.len());
                copies.push((place, list));
                unassigned = rest;
            }
        }
        copies.into_par_iter().for_each(|(place, list)| place.copy_from_slice(list));
        self.earlier.clear();
        self.latest.iter_mut().for_each(Vec::clear);
    }
}

impl<V: Word, K: Marking> RunObserver<V, K::Marks> for EdgeFinder<'_, V, K> {
    #[inline(always)]
    fn open(&mut self, class: V, mut rank: impl FnMut(usize) -> u64) -> K::Marks {
        let class = class.widen();
        let marks = match self.tree.and_then(|tree| tree.partial_marks(self.dfa, class)) {
            Some(marks) => {
                self.add_some_edges(class, marks, rank);
                marks
            }
            None => {
                let edges = self.dfa.edges(class);
                for edge in edges.clone() {
                    self.add_edge(edge, rank(edge.letter as usize));
                }
                self.marking.of_class(self.dfa, class, edges)
            }
        };
        self.new_states += 1;
        if self.new_states.is_multiple_of(STATES_PER_REPORT) {
            self.report_edges();
        }
        marks
    }

    #[inline(always)]
    fn anticipate(&self, class: V) {
        self.look_ahead.announce(self.dfa, &self.marking, class.widen());
    }

    fn fork(&self) -> Self {
        Self::new(
            self.dfa,
            self.marking.clone(),
            self.tree,
            self.stretch_starts.clone(),
            Arc::clone(&self.allowance),
        )
    }

    fn join(&mut self, later: Self) {
        self.earlier.push(std::mem::replace(&mut self.latest, later.latest));
        self.earlier.extend(later.earlier);
        self.reported = later.reported;
        self.new_states += later.new_states;
    }
}
