use rayon::slice::ParallelSliceMut;

use crate::nfa::JUNCTION;
use crate::storage::{huge_capacity, huge_vec};
use crate::{Alphabet, EPSILON, Edge, Letter, MAX_STATES, Nfa, State};

const MIN_EDGES_FOR_THREADS: usize = 1 << 16;

/// Collects the states and edges of an [`Nfa`] in any order.
///
/// Edges to the next state are nearly free, so number the states along long paths. A letter is an
/// index into the [`Alphabet`], not a label: over A, C, G and T, the letter of G is 2.
#[derive(Clone, Debug, Default)]
pub struct NfaBuilder {
    /// For each state, the letter of one edge to the next state, or `JUNCTION`.
    pub(crate) text: Vec<u8>,
    pub(crate) listed: Vec<(State, Edge)>,
    pub(crate) accepting: Vec<State>,
    pub(crate) sources: Vec<State>,
    pub(crate) reversed: bool,
}

/// An edge whose letter is no index into the alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "an edge has the letter {letter}, but the alphabet has only {alphabet_len} letters, from 0"
)]
#[non_exhaustive]
pub struct UnknownLetter {
    /// The largest letter of an edge.
    pub letter: Letter,
    /// The number of letters in the alphabet.
    pub alphabet_len: usize,
}

impl NfaBuilder {
    /// No states yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// No states yet, and room for this many.
    pub fn with_capacity(states: usize) -> Self {
        Self { text: huge_capacity(states), ..Self::default() }
    }

    /// The number of states so far.
    pub fn state_count(&self) -> u64 {
        self.text.len() as u64
    }

    /// Adds `count` states without edges, and returns the first.
    ///
    /// # Panics
    /// If that makes more than [`MAX_STATES`].
    pub fn add_states(&mut self, count: usize) -> State {
        let first = self.text.len();
        assert!(first.saturating_add(count) as u64 <= MAX_STATES, "too many states");
        self.text.resize(first + count, JUNCTION);
        first as State
    }

    /// Adds a path of new states that spells `letters`, and returns its first state.
    ///
    /// # Panics
    /// If that makes more than [`MAX_STATES`].
    pub fn add_path(&mut self, letters: impl IntoIterator<Item = u8>) -> State {
        self.add_path_in_parts([letters])
    }

    /// As [`NfaBuilder::add_path`], for letters that come in parts. Each part is copied at once,
    /// which is much faster than flattening them.
    ///
    /// # Panics
    /// If that makes more than [`MAX_STATES`].
    pub fn add_path_in_parts(
        &mut self,
        parts: impl IntoIterator<Item: IntoIterator<Item = u8>>,
    ) -> State {
        let first = self.text.len();
        parts.into_iter().for_each(|letters| self.text.extend(letters));
        let last = self.add_states(1) as usize;
        // The one letter that the text cannot hold needs a listed edge.
        for offset in memchr::memchr_iter(JUNCTION, &self.text[first..last]) {
            let from = (first + offset) as State;
            self.listed.push((from, Edge { letter: JUNCTION.into(), target: from + 1 }));
        }
        first as State
    }

    /// Adds an edge. One that is added twice counts once.
    ///
    /// # Panics
    /// If either state has not been added.
    #[inline]
    pub fn add_edge(&mut self, from: State, letter: Letter, target: State) {
        assert!((target as usize) < self.text.len(), "state {target} has not been added");
        let slot = &mut self.text[from as usize];
        if *slot == JUNCTION && is_chain_edge(from, Edge { letter, target }) {
            *slot = letter as u8;
        } else {
            self.listed.push((from, Edge { letter, target }));
        }
    }

    /// Makes `state` initial.
    ///
    /// # Panics
    /// If it has not been added.
    pub fn add_source(&mut self, state: State) {
        assert!((state as usize) < self.text.len(), "state {state} has not been added");
        self.sources.push(state);
    }

    /// Makes `state` accept.
    ///
    /// # Panics
    /// If it has not been added.
    pub fn add_accepting(&mut self, state: State) {
        assert!((state as usize) < self.text.len(), "state {state} has not been added");
        self.accepting.push(state);
    }

    /// The automaton, for letters that are known to be right.
    ///
    /// # Panics
    /// If an edge has a letter outside `alphabet`. [`NfaBuilder::try_finish`] returns an error.
    pub fn finish(self, alphabet: Alphabet) -> Nfa {
        self.try_finish(alphabet).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The automaton.
    ///
    /// # Errors
    /// If an edge has a letter outside `alphabet`.
    pub fn try_finish(self, alphabet: Alphabet) -> Result<Nfa, UnknownLetter> {
        // Adding one wraps `JUNCTION` and `EPSILON` to zero, so neither counts as the largest.
        let in_chains = self.text.iter().fold(0, |most, byte| byte.wrapping_add(1).max(most));
        let listed = self.listed.iter().map(|(_, edge)| edge.letter.wrapping_add(1));
        let letters_needed = listed.fold(Letter::from(in_chains), Letter::max);
        if letters_needed as usize > alphabet.len() {
            return Err(UnknownLetter { letter: letters_needed - 1, alphabet_len: alphabet.len() });
        }
        Ok(self.assemble(alphabet))
    }

    /// The automaton, for letters that come from another one over `alphabet`.
    pub(crate) fn assemble(self, alphabet: Alphabet) -> Nfa {
        let Self { mut text, mut listed, mut accepting, mut sources, reversed } = self;
        let mut displaced = Vec::new();
        for state in listed.iter().map(|edge| edge.0).chain(accepting.iter().copied()) {
            let letter = std::mem::replace(&mut text[state as usize], JUNCTION);
            if letter != JUNCTION {
                displaced.push((state, Edge { letter: letter.into(), target: state + 1 }));
            }
        }
        listed.append(&mut displaced);
        // The list is mostly a few long sorted runs, which a merge sort finds.
        let key = |&(from, edge): &(State, Edge)| {
            u128::from(from) << 64 | u128::from(edge.letter) << 32 | u128::from(edge.target)
        };
        if listed.len() < MIN_EDGES_FOR_THREADS {
            listed.sort_by_key(key);
        } else {
            listed.par_sort_by_key(key);
        }
        listed.dedup();
        for states in [&mut accepting, &mut sources] {
            states.sort_unstable();
            states.dedup();
        }

        let mut nfa = Nfa {
            alphabet,
            sources,
            reversed,
            junction_bits: Vec::new(),
            junction_ranks: Vec::new(),
            junctions: Vec::new(),
            accepting: Vec::new(),
            offsets: huge_capacity(1 + memchr::memchr_iter(JUNCTION, &text).count()),
            edges: huge_capacity(listed.len()),
            text,
        };
        nfa.index_junctions(&listed, &accepting);
        nfa
    }
}

#[inline]
pub(crate) fn is_chain_edge(from: State, edge: Edge) -> bool {
    edge.target == from + 1 && edge.letter < JUNCTION.into()
}

impl Nfa {
    fn index_junctions(&mut self, mut listed: &[(State, Edge)], mut accepting: &[State]) {
        self.offsets.push(0);
        let mut next = 0;
        while let Some(skipped) = memchr::memchr(JUNCTION, &self.text[next..]) {
            let state = (next + skipped) as State;
            next = state as usize + 1;
            let own;
            (own, listed) = listed.split_at(listed.iter().take_while(|e| e.0 == state).count());
            let accepts = accepting.first() == Some(&state);
            accepting = &accepting[accepts.into()..];
            if let &[(_, edge)] = own
                && !accepts
                && is_chain_edge(state, edge)
            {
                self.text[state as usize] = edge.letter as u8;
                continue;
            }
            self.junctions.push(state);
            self.accepting.push(accepts);
            self.edges.extend(own.iter().map(|edge| edge.1));
            self.offsets.push(self.edges.len());
        }
        self.rank_junctions();
    }

    /// Makes the tables that find a state's block.
    pub(crate) fn rank_junctions(&mut self) {
        self.junction_bits = huge_vec(0, self.text.len().div_ceil(64));
        for &state in &self.junctions {
            self.junction_bits[state as usize / 64] |= 1 << (state % 64);
        }
        self.junction_ranks = huge_capacity(self.junction_bits.len());
        let mut before = 0;
        self.junction_ranks.extend(self.junction_bits.iter().map(|word| {
            before += word.count_ones();
            before - word.count_ones()
        }));
    }

    /// Takes the automaton apart without copying its text.
    pub(crate) fn into_builder(self) -> (NfaBuilder, Alphabet) {
        let mut listed = Vec::with_capacity(self.edges.len());
        for (block, &state) in self.junctions.iter().enumerate() {
            listed.extend(self.block_edges(block).iter().map(|&edge| (state, edge)));
        }
        let accepting = self.accepting_states().collect();
        let Self { text, sources, reversed, alphabet, .. } = self;
        (NfaBuilder { text, listed, accepting, sources, reversed }, alphabet)
    }
}

impl NfaBuilder {
    /// Replaces each letter by its entry in `letters`.
    pub(crate) fn rename_letters(&mut self, letters: &[Letter]) {
        for (_, edge) in self.listed.iter_mut().filter(|(_, edge)| edge.letter != EPSILON) {
            edge.letter = letters[edge.letter as usize];
        }
        for (state, byte) in (0..).zip(&mut self.text).filter(|(_, byte)| **byte != JUNCTION) {
            let letter = letters[usize::from(*byte)];
            *byte = letter.min(JUNCTION.into()) as u8;
            if *byte == JUNCTION {
                self.listed.push((state, Edge { letter, target: state + 1 }));
            }
        }
    }
}
